"""A real Dask cluster on loopback."""

import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import crp
import pytest
from conftest import run

distributed = pytest.importorskip("distributed")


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
