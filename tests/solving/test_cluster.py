"""A real Dask cluster on loopback."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import crp
import pytest
from crp._solving import tasks
from support.commands import command, run, until

distributed = pytest.importorskip("distributed")


dask = pytest.importorskip("dask")


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_command_line(client, tmp_path):
    path = tmp_path / "bays.jsonl"
    run(
        "generate", "--stacks", 5, "--max-height", 5, "--containers", 18, "--count", 200, "-o", path
    )
    printed = run("solve", path, "--format", "json", "--scheduler", client.scheduler.address).stdout
    found = [json.loads(line)["relocations"] for line in printed.splitlines()]
    assert found == crp.solve_many(crp.read(path)).relocations.tolist()


def test_no_wait_relies_on_the_timeouts_of_dask(client, monkeypatch):
    result = distributed.Future.result

    def untimed_result(future, timeout=None):
        assert timeout is None, "a result that arrives as the timeout ends raises UnboundLocalError"
        return result(future)

    monkeypatch.setattr(distributed.Future, "result", untimed_result)
    bays = crp.generate(8, 9, 56, count=10)
    assert list(crp.solve_many(bays, "glah", executor=client)) == list(crp.solve_many(bays, "glah"))


def test_killing_a_worker_mid_run_changes_nothing(client):
    bays = crp.generate(8, 9, 56, count=150)
    worker, process = next(iter(client.run(os.getpid).items()))
    with ThreadPoolExecutor(1) as caller:
        running = caller.submit(crp.solve_many, bays, "glah", executor=client)
        while not client.processing()[worker] and not running.done():
            time.sleep(0.005)
        os.kill(process, signal.SIGKILL)
        assert not running.done()
        assert list(running.result(timeout=120)) == list(crp.solve_many(bays, "glah"))


def write_bays(path, bays):
    lines = (json.dumps({"stacks": bay.stacks, "max_height": bay.max_height}) for bay in bays)
    path.write_text("\n".join(lines))
    return path


def busy_workers(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


@pytest.mark.parametrize("death", [signal.SIGINT, signal.SIGKILL])
def test_workers_are_freed_when_the_caller_goes(client, tmp_path, death):
    client.wait_for_workers(2)
    path = write_bays(tmp_path / "hard.jsonl", crp.generate(10, 12, 100, count=4))
    arguments = ["solve", path, "--method", "exact", "--scheduler", client.scheduler.address]
    with subprocess.Popen(command(*arguments), stderr=subprocess.PIPE, text=True) as caller:
        until(lambda: busy_workers(client))
        caller.send_signal(death)
        assert "Traceback" not in caller.stderr.read()
    until(lambda: not busy_workers(client))


def test_killing_a_worker_and_the_caller_then_resuming_gives_each_bay_once(client, tmp_path):
    client.wait_for_workers(2)
    bays, folder = crp.generate(8, 9, 56, count=300), tmp_path / "out"
    path = write_bays(tmp_path / "bays.jsonl", bays)
    arguments = ["solve", path, "--method", "glah", "-o", f"{folder}/", "--resume"]
    with subprocess.Popen(command(*arguments, "--scheduler", client.scheduler.address)) as caller:
        until(lambda: any(folder.glob("part-*")))
        os.kill(next(iter(client.run(os.getpid).values())), signal.SIGKILL)
        caller.kill()
    assert "resuming" in run(*arguments, "--scheduler", client.scheduler.address).stderr
    lines = [
        line for part in sorted(folder.glob("part-*")) for line in part.read_text().splitlines()
    ]
    assert [json.loads(line)["name"] for line in lines] == [f"bays-{n + 1}" for n in range(300)]
    assert "300 of 300" in run("verify", path, folder).stdout


def test_a_lost_scheduler_is_one_line_and_the_output_resumes(tmp_path):
    path = write_bays(tmp_path / "bays.jsonl", crp.generate(8, 9, 56, count=500))
    plans, address = tmp_path / "plans.jsonl", tmp_path / "address"
    serve = (
        "import distributed, pathlib, sys, time\n"
        "cluster = distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False,"
        " protocol='tcp', host='127.0.0.1', dashboard_address='127.0.0.1:0')\n"
        "pathlib.Path(sys.argv[1]).write_text(cluster.scheduler_address)\n"
        "time.sleep(120)"
    )
    arguments = ["solve", path, "--method", "glah", "-o", plans, "--resume"]
    with subprocess.Popen([sys.executable, "-c", serve, address]) as scheduler:
        try:
            until(lambda: address.exists() and address.read_text())
            on_cluster = command(*arguments, "--scheduler", address.read_text())
            caller = subprocess.Popen(on_cluster, stderr=subprocess.PIPE, text=True)
            until(lambda: plans.exists() and plans.stat().st_size)
        finally:
            scheduler.kill()
    assert caller.communicate(timeout=60)[1] == "crp: error: the Dask scheduler has gone away\n"
    assert caller.returncode == 2
    run(*arguments)
    assert "500 of 500" in run("verify", path, plans).stdout


@contextmanager
def one_worker():
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def refusal(client, tmp_path):
    path = write_bays(tmp_path / "bays.jsonl", crp.generate(3, 3, 5, count=4))
    on_cluster = ["--scheduler", client.scheduler.address]
    return run("solve", path, *on_cluster, "-o", tmp_path / "plans.jsonl", status=2).stderr


def test_workers_that_die_of_a_task_give_a_message(tmp_path):
    class Fatal(distributed.WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing":
                os._exit(1)

    with one_worker() as client:
        client.register_plugin(Fatal())
        assert "workers died" in refusal(client, tmp_path)


def test_a_cluster_that_loses_every_worker_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(tasks, "_DESERTED_SECONDS", 1)
    with one_worker() as client, ThreadPoolExecutor(1) as caller:
        bays = crp.generate(10, 12, 100, count=4)
        running = caller.submit(crp.solve_many, bays, "exact", executor=client)
        until(lambda: busy_workers(client))
        client.cluster.scale(0)
        with pytest.raises(crp.CrpError, match=r"workers (have )?died"):
            running.result(timeout=60)


@pytest.mark.parametrize("other", ["empty", "edited"])
def test_a_worker_with_another_crp_gives_a_message(tmp_path, other):
    package = tmp_path / "site/crp"
    shutil.copytree(Path(crp.__file__).parent, package)
    if other == "empty":
        shutil.rmtree(package)
        package.mkdir()
    with open(package / "__init__.py", "a") as file:
        file.write("# another version\n")
    with one_worker() as client:
        client.run(lambda folder: sys.path.insert(0, folder), str(package.parent))
        assert "version differs" in refusal(client, tmp_path)
