import json
import signal
import subprocess
import time

import crp
import pytest
from support.commands import ROOT, command, run

GOOD = '{"name": "good", "max_height": 3, "stacks": [[1, 2], [null]], "ids": [["a", "b"], [7]]}\n'


STUCK = '{"name": "stuck", "max_height": 2, "stacks": [[1, 2], [3, 4]]}\n'


def records(text):
    return [{**json.loads(line), "elapsed": 0} for line in text.splitlines()]


@pytest.fixture(scope="module")
def bays(tmp_path_factory):
    path = tmp_path_factory.mktemp("input") / "bays.jsonl"
    run(
        "generate", "--stacks", 7, "--max-height", 8, "--containers", 42, "--count", 300, "-o", path
    )
    return path


@pytest.fixture(scope="module")
def unbroken(bays):
    return run("solve", bays, "--method", "glah", "--format", "json").stdout


def test_generate_writes_what_the_function_makes(bays):
    assert crp.read(bays) == crp.generate(7, 8, 42, count=300)


def test_text_for_one_bay_says_what_it_assumed():
    done = run("solve", ROOT / "examples/small.dat")
    assert "[1] [2] [7]" in done.stdout
    assert "8 relocations (optimal)" in done.stdout
    assert "tallest stack + 2" in done.stderr


def test_text_for_many_bays_has_the_mean(bays):
    mean = crp.solve_many(crp.read(bays), "greedy").relocations.mean()
    assert f"{mean:.2f}" in run("solve", bays, "--method", "greedy").stdout.splitlines()[-1]


def test_json_lines_keep_order_and_bad_bays_cost_only_themselves():
    done = run("solve", "-", "--format", "json", input=GOOD + STUCK + "{oops\n" + GOOD, status=1)
    good, stuck, broken, last = records(done.stdout)
    assert good == last
    assert good["moves"] == [
        move._asdict()
        for move in crp.solve(crp.Bay([[1, 2], [None]], 3, ids=[["a", "b"], [7]])).moves
    ]
    expected = {"schema": 1, "name": "good", "status": "optimal", "max_height": 3, "relocations": 1}
    assert good.items() >= {**expected, "lower_bound": 1, "method": "auto"}.items()
    assert (stuck["status"], broken["status"]) == ("infeasible", "invalid")
    assert "stdin, line 3" in broken["error"]


def test_results_come_while_the_input_is_still_open():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command("solve", "-", "--format", "json"), **pipes) as process:
        for _ in range(3):
            process.stdin.write(GOOD)
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["relocations"] == 1
    assert process.returncode == 0


@pytest.mark.parametrize(
    "arguments",
    [
        ["--method", "best"],
        ["--max-height", "tall"],
        ["--time-limit", "nan"],
        ["--resume"],
        ["missing"],
        ["--column", "x"],
    ],
)
def test_wrong_usage(bays, arguments):
    done = run("solve", bays, *arguments, status=2)
    assert "crp: error" in done.stderr
    assert not done.stdout


def test_an_unreadable_file_spares_the_others_and_the_old_output(tmp_path):
    (tmp_path / "a.jsonl").write_text(GOOD)
    (tmp_path / "b.dat").write_text("2 2\n1 1\n")
    done = run("solve", tmp_path, "--format", "json", status=2)
    assert [record["status"] for record in records(done.stdout)] == ["optimal", "invalid"]
    assert "b.dat, line 1" in done.stderr
    run("solve", tmp_path / "b.dat", "-o", tmp_path / "a.jsonl", status=2)
    assert (tmp_path / "a.jsonl").read_text() == GOOD


def test_never_overwrites_its_input(tmp_path):
    path, link = tmp_path / "bays.jsonl", tmp_path / "link"
    path.write_text(GOOD)
    link.symlink_to(path)
    for arguments in ([path, "-o", link], [tmp_path, "-o", path], [path, "--html", path]):
        assert "also an input" in run("solve", *arguments, status=2).stderr
    with open(path) as stream:
        run("solve", "-", "-o", path, stdin=stream, status=2)
    assert path.read_text() == GOOD


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_resume_after_a_signal(bays, unbroken, tmp_path, stop, status):
    output = tmp_path / "plans.jsonl"
    arguments = ("solve", bays, "--method", "glah", "-o", output, "--resume")
    # Under a shell's `&`, children inherit an ignored SIGINT.
    listening = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command(*arguments), preexec_fn=listening) as process:
        while process.poll() is None and not (output.exists() and output.stat().st_size):
            time.sleep(0.002)
        process.send_signal(stop)
    assert process.returncode == status
    assert "resuming after" in run(*arguments).stderr
    assert records(output.read_text()) == records(unbroken)


def test_resume_after_a_full_disk_drops_the_torn_line(bays, unbroken, tmp_path):
    resource, output = pytest.importorskip("resource"), tmp_path / "plans.jsonl"
    arguments = ("solve", bays, "--method", "glah", "-o", output, "--resume")
    small_disk = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_001, 50_001))  # noqa: E731
    assert "cannot write" in run(*arguments, status=2, preexec_fn=small_disk).stderr
    finished, _, torn = output.read_text().rpartition("\n")
    assert torn
    run(*arguments)
    assert output.read_text().startswith(finished)
    assert records(output.read_text()) == records(unbroken)


def test_resume_refuses_other_input_settings_or_files(bays, unbroken, tmp_path):
    output = tmp_path / "plans.jsonl"
    for content, arguments in [
        (unbroken, [bays, "--method", "greedy"]),
        (unbroken, [bays, "--method", "glah", "--max-height", 9]),
        (unbroken, [ROOT / "examples/small.dat", "--method", "glah"]),
        (unbroken + unbroken, [bays, "--method", "glah"]),
        ("my notes", [bays]),
    ]:
        output.write_text(content)
        assert (
            "cannot resume" in run("solve", *arguments, "-o", output, "--resume", status=2).stderr
        )
        assert output.read_text() == content


def test_a_closed_pipe_ends_it_quietly(bays):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        command("solve", bays, "--method", "greedy", "--format", "json"), **pipes
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_verify(bays, unbroken, tmp_path):
    plans = tmp_path / "plans.jsonl"
    plans.write_text(unbroken)
    assert "300 of 300 plans are valid" in run("verify", bays, plans).stdout
    assert "under restricted rules" in run("verify", bays, plans, "--restricted", status=1).stdout
    first, second, *_ = records(unbroken)
    del first["moves"][-1]
    second["relocations"] -= 1
    plans.write_text(f"{json.dumps(first)}\n{json.dumps(second)}\n")
    verdicts = run("verify", bays, plans, status=1).stdout.splitlines()
    assert "the plan ends with 1 " in verdicts[0]
    assert "claims" in verdicts[1]
    assert "no plan" in verdicts[2]
    run("verify", bays, bays, status=2)
