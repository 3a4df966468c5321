"""An output is what its input said, and every run can be stopped."""

import json
import os
import pickle
import random
import signal
import subprocess
import time

import crp
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import command, run, until
from crp import _core
from crp._jobs.bays import BayJob
from crp._model.request import checked_request
from crp._read.folders import sources_under
from crp._read.options import ReadOptions
from crp._runs import inputs, pieces
from crp._write import workbook

SLOWLY = ["--threads", 1, "--time-limit", 0.2]


def hard_bays(path, seed=0, count=8):
    shape = ["--stacks", 10, "--max-height", 12, "--containers", 100]
    run("generate", *shape, "--count", count, "--seed", seed, "-o", path)
    return path.read_bytes()


@pytest.mark.parametrize("change", ["cut", "overwritten"])
def test_no_part_is_made_from_changed_input(tmp_path, change):
    bays, folder = tmp_path / "bays.jsonl", tmp_path / "plans"
    other, original = hard_bays(bays, seed=1), hard_bays(bays)
    assert len(other) == len(original)
    arguments = ["solve", bays, *SLOWLY, "-o", f"{folder}/", "--parts", 8]
    with subprocess.Popen(command(*arguments), stderr=subprocess.PIPE, text=True) as caller:
        until(lambda: any(folder.glob("part-*")))
        bays.write_bytes(b"".join(original.splitlines(True)[:4]) if change == "cut" else other)
        assert "changed while it was being read" in caller.stderr.read()
    assert caller.returncode == 2
    bays.write_bytes(original)
    run(*arguments, "--resume")
    assert "8 of 8" in run("verify", bays, folder).stdout


def save_as(kind, path, priority):
    stacks = [[[1, priority], [3]]] * 40
    if kind == "bays.parquet":
        pq.write_table(pa.table({"stacks": stacks}), path, row_group_size=10, compression="none")
    elif kind == "yard.parquet":
        pq.write_table(pa.table({"id": ["A"], "row": [1], "tier": [1], "seq": [priority]}), path)
    elif kind == "yard.csv":
        path.write_text(f"id,row,tier,seq\nA,1,1,{priority}\n")
    else:
        lines = [f'{{"name": "{"é" * (n == 39)}", "stacks": {s}}}\n' for n, s in enumerate(stacks)]
        path.write_text("".join(lines), kind)


@pytest.mark.parametrize("kind", ["bays.parquet", "yard.parquet", "yard.csv", "utf-16", "cp1252"])
def test_every_kind_of_piece_notices_other_bytes(tmp_path, kind):
    path, options, job = tmp_path / "input", ReadOptions(), BayJob(checked_request())
    save_as(kind, path, 5)
    cuts = pieces.cut(sources_under(path)[0], 200, options, True)
    surveyed = pieces.numbered(pieces.survey(cuts, _core.Cancel()))
    assert all(list(pieces.found_in(pickle.loads(pickle.dumps(p)), job, options)) for p in surveyed)
    before = path.stat()
    save_as(kind, path, 6)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size
    for piece in surveyed:
        with pytest.raises(crp.CrpError, match="changed while"):
            list(pieces.found_in(piece, job, options))


def test_a_stream_that_is_cut_short_is_no_shorter_input(tmp_path):
    path = tmp_path / "bays.jsonl"
    path.write_text('{"stacks": [[1], []]}\n' * 20_000)
    found = inputs.found_in(sources_under(path), ReadOptions())
    next(found)
    path.write_text("")
    with pytest.raises(crp.CrpError, match="changed while"):
        list(found)


@pytest.mark.parametrize("output", ["plans.jsonl", "plans/"])
def test_one_writer_at_a_time_and_a_killed_one_holds_no_lock(tmp_path, output):
    bays, plans = tmp_path / "bays.jsonl", tmp_path / output
    hard_bays(bays)
    arguments = ["solve", bays, *SLOWLY, "-o", f"{tmp_path}/{output}", "--resume"]
    with subprocess.Popen(command(*arguments)) as first:
        until(lambda: any(plans.glob("part-*")) or (plans.is_file() and plans.stat().st_size))
        first.send_signal(signal.SIGSTOP)
        try:
            assert "another crp is writing" in run(*arguments, status=2).stderr
        finally:
            first.kill()
    run(*arguments)
    assert "8 of 8" in run("verify", bays, plans).stdout
    assert not list(tmp_path.rglob(".crp-lock*"))


def test_there_are_no_more_parts_than_bays(tmp_path):
    bays = tmp_path / "bays.jsonl"
    hard_bays(bays, count=4)
    run("solve", bays, "--method", "greedy", "-o", f"{tmp_path}/plans/", "--parts", 1_000_000)
    parts = list((tmp_path / "plans").glob("part-*"))
    assert 2 <= len(parts) <= 4
    assert all(part.stat().st_size for part in parts)
    assert "4 of 4" in run("verify", bays, tmp_path / "plans").stdout


ODD_BAYS = [
    {"stacks": [[1, 2**63], []], "max_height": 2},
    {"stacks": [[1, 2], []], "max_height": 2**70},
    {"stacks": [[1, 2], []], "max_height": 2, "name": "\ud800"},
    {"stacks": [[1, 10**400], []], "max_height": 2, "ids": [["\udc00", 10**30], []]},
]


@pytest.fixture
def odd_file(tmp_path):
    good = {"stacks": [[1, 2], []], "max_height": 2, "name": "good"}
    lines = [good, *ODD_BAYS, good]
    (tmp_path / "bays.jsonl").write_text("\n".join(map(json.dumps, lines)))
    return tmp_path / "bays.jsonl"


@pytest.mark.parametrize("output", ["plans.parquet", "plans/"])
def test_a_row_that_parquet_cannot_hold_costs_one_row(odd_file, tmp_path, output):
    arguments = ["solve", odd_file, "--format", "parquet", "-o", f"{tmp_path}/{output}"]
    assert "4 of 6 bays have no plan" in run(*arguments, status=1).stderr
    rows = pq.read_table(tmp_path / output).to_pylist()
    assert [row["status"] for row in rows] == ["optimal", *["invalid"] * 4, "optimal"]
    assert "64 bits" in rows[1]["error"]
    if output.endswith("/"):
        assert "4 of 6 bays have no plan" in run(*arguments, "--resume", status=1).stderr


@pytest.mark.parametrize("suffix", ["txt", "jsonl", "csv", "xlsx"])
def test_the_other_formats_hold_those_rows(odd_file, tmp_path, suffix):
    output = tmp_path / f"plans.{suffix}"
    run("solve", odd_file, "-o", output, "--html", tmp_path / "page.html")
    if suffix == "xlsx":
        assert openpyxl.load_workbook(output)["By bay"].max_row == 1 + 6 * 3
    else:
        assert output.read_text().count("good") >= 2


def test_an_id_that_a_cell_cannot_hold_gets_a_warning(tmp_path):
    (tmp_path / "bay.json").write_text(json.dumps({"stacks": [[1]], "ids": [["x" * 40_000]]}))
    assert "cut to the 32,767" in run("solve", "bay.json", "-o", "w.xlsx", cwd=tmp_path).stderr
    notes = openpyxl.load_workbook(tmp_path / "w.xlsx")["Notes"]
    assert any("cut to the 32,767" in note for (note,) in notes.values)


def test_a_long_work_list_runs_on_to_more_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 2)
    plan = crp.solve(crp.Bay([[1, 3], [2, 4], []], 3))
    (tmp_path / "w.xlsx").write_bytes(workbook.workbook([plan], [], print))
    sheets = [s for s in openpyxl.load_workbook(tmp_path / "w.xlsx") if "bay" in s.title]
    assert [row[2] for s in sheets for row in list(s.values)[1:]] == [1, 2, 3, 4, 5, 6]


def test_ctrl_c_reaches_ilp(tmp_path):
    path = tmp_path / "bay.jsonl"
    run("generate", "--stacks", 6, "--max-height", 5, "--containers", 22, "-o", path)
    with subprocess.Popen(command("premarshal", path, "--method", "ilp", "--threads", 1)) as caller:
        time.sleep(3)
        caller.send_signal(signal.SIGINT)
        try:
            assert caller.wait(timeout=8) == 130
        finally:
            caller.kill()


def test_every_job_ends_on_a_bay_at_the_limits():
    order = random.Random(0).sample(range(1, 50_001), 50_000)
    bay = crp.Bay([order[stack::1000] for stack in range(1000)], 52)
    assert crp.verify(bay, crp.dig(bay, (0, 0)).moves, goal="any") == 49
    plan = crp.premarshal(bay, time_limit=0)
    assert crp.verify(bay, plan.moves, goal="sorted") == plan.relocations
    goal = crp.Bay([sorted(stack, reverse=True) for stack in bay.stacks], 52)
    assert crp.premarshal(bay, goal=goal, time_limit=0).after == goal
    assert crp.premarshal(bay, budget=500, time_limit=0).relocations <= 500
