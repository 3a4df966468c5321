"""Python and the command line write a yard's plan alike, and `crp verify` accepts it."""

import json

import crp
import pyarrow.parquet as pq
import pytest
from support.commands import ROOT, run
from support.examples import QUICK, listed_blocks

EXPORT, LAYOUT = ROOT / "examples/terminal.csv", ROOT / "examples/terminal-layout.csv"
YARD = (EXPORT, "--layout", LAYOUT)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def yard():
    return crp.read_yard(EXPORT, layout=LAYOUT)


def verdict(path):
    return run("verify", EXPORT, path, "--layout", LAYOUT).stdout


@pytest.mark.parametrize("suffix", ["jsonl", "csv", "parquet", "xlsx"])
def test_a_plan_for_some_departures_verifies(yard, suffix, tmp_path):
    yard.retrieve(until=30, effort=0.05).write(tmp_path / f"plan.{suffix}")
    assert "1 of 1 plans are valid" in verdict(tmp_path / f"plan.{suffix}")


@pytest.mark.parametrize("suffix", ["jsonl", "csv", "parquet", "txt"])
@pytest.mark.parametrize(
    ("method", "keywords", "flags"),
    [
        ("retrieve", {"until": 30}, ["--until", 30]),
        ("retrieve", {"between_bays": "freely"}, ["--between-bays", "freely"]),
        ("premarshal", {"budget": 5}, ["--housekeeping", 5]),
    ],
)
def test_python_writes_the_bytes_that_the_command_does(
    yard, method, keywords, flags, suffix, tmp_path
):
    from_python, from_command = tmp_path / f"python.{suffix}", tmp_path / f"command.{suffix}"
    getattr(yard, method)(effort=0.05, **keywords).write(from_python)
    run("plan", *YARD, *QUICK, *flags, "-o", from_command)
    assert from_python.read_bytes() == from_command.read_bytes()


def test_the_command_resumes_from_what_python_wrote(yard, tmp_path):
    yard.retrieve(until=30, effort=0.05).write(path := tmp_path / "plan.jsonl")
    written = path.read_text()
    run("plan", *YARD, *QUICK, "--until", 30, "-o", path, "--resume")
    assert path.read_text() == written
    assert "cannot resume" in run("plan", *YARD, *QUICK, "-o", path, "--resume", status=2).stderr


@pytest.mark.parametrize("suffix", ["jsonl", "csv", "parquet"])
def test_advice_verifies(yard, suffix, tmp_path):
    buried = next(box for box in yard if box.slot.tier == 1 and len(yard.dig(box.id).moves) > 2)
    arrival = crp.Container("NEW", departure=7, size=40)
    for plan in (yard.dig(buried.id), yard.place(arrival)):
        plan.write(path := tmp_path / f"advice.{suffix}")
        if suffix == "jsonl":
            assert "1 of 1 plans are valid" in verdict(path)
        else:
            assert plan.moves[-1].container.encode() in path.read_bytes()


def test_a_plan_that_stops_before_its_until_is_invalid(yard, tmp_path):
    yard.retrieve(until=30, effort=0.05).write(path := tmp_path / "plan.jsonl")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"until": "40"}))
    assert "INVALID" in run("verify", EXPORT, path, "--layout", LAYOUT, status=1).stdout


def test_parquet_holds_the_work_list(yard, tmp_path):
    run("plan", *YARD, *QUICK, "-o", path := tmp_path / "plan.parquet")
    table = pq.read_table(path)
    assert table == yard.retrieve(effort=0.05).to_arrow()
    pq.write_table(table.slice(1), path)
    assert "INVALID" in run("verify", EXPORT, path, "--layout", LAYOUT, status=1).stdout


def test_parts_may_be_parquet(tmp_path):
    blocks, folder = listed_blocks(tmp_path, 4), tmp_path / "plans"
    arguments = ["plan", blocks, *QUICK, "-o", f"{folder}/", "--format", "parquet", "--parts", 2]
    run(*arguments)
    next(folder.glob("part-*")).unlink()
    run(*arguments, "--resume")
    assert set(pq.read_table(folder)["block"].to_pylist()) == {"K0", "K1", "K2", "K3"}
    assert "4 of 4 plans are valid" in run("verify", blocks, folder).stdout
