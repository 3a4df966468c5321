"""`crp plan`, and what it writes."""

import csv
import json
import pickle

import crp
import openpyxl
import pytest
from support.commands import ROOT, run
from support.examples import QUICK, listed_blocks

EXPORT, LAYOUT = ROOT / "examples/terminal.csv", ROOT / "examples/terminal-layout.csv"


YARD = (EXPORT, "--layout", LAYOUT)


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_the_plan_is_the_same_from_python_and_on_any_threads(tmp_path):
    rows = list(csv.reader(EXPORT.read_text().splitlines()))
    plans = [crp.read_yard(rows, layout=LAYOUT).retrieve(effort=0.2, threads=n) for n in (1, 2)]
    assert plans[0].moves == plans[1].moves == pickle.loads(pickle.dumps(plans[0])).moves
    plans[0].write(tmp_path / "plan.csv")
    printed = run("plan", *YARD, "--effort", 0.2, "--format", "csv").stdout
    assert printed == (tmp_path / "plan.csv").read_text()
    assert plans[0].to_arrow().num_rows == len(plans[0].moves)


def test_a_faulty_row_freezes_only_its_stack(tmp_path):
    (path := tmp_path / "yard.csv").write_text(
        "container,bay,row,tier,priority\nA,1,1,1,1\nB,1,1,3,2\nC,1,2,1,3\n"
    )
    record = json.loads(run("plan", path, "--format", "json", status=1).stdout)
    assert (sorted(record["unplanned"]), len(record["moves"])) == (["A", "B"], 1)


def test_a_run_resumes_where_it_was_cut(tmp_path):
    blocks, output = listed_blocks(tmp_path, 6), tmp_path / "plans.jsonl"
    run("plan", blocks, *QUICK, "-o", output)
    whole = output.read_text()
    output.write_text(whole[: len(whole) // 2])
    run("plan", blocks, *QUICK, "-o", output, "--resume")
    assert output.read_text() == whole
    run("plan", blocks, *QUICK, "-o", output, "--resume", "--crane", "gantry=1", status=2)
    run("plan", blocks, *QUICK, "-o", f"{tmp_path}/parts/")
    run("verify", blocks, tmp_path / "parts")


def test_the_workbook_has_a_sheet_for_each_crane(tmp_path):
    run("plan", listed_blocks(tmp_path, 2), *QUICK, "-o", tmp_path / "work.xlsx")
    book = openpyxl.load_workbook(tmp_path / "work.xlsx")
    assert book.sheetnames[:2] == ["Crane K0", "Crane K1"]
    header, *rows = book["Crane K0"].values
    total = sum(row[header.index("seconds")] for row in rows)
    assert rows[-1][header.index("running_time")].total_seconds() == pytest.approx(total, abs=1)


def test_a_summary_says_how_to_get_the_moves(tmp_path):
    hint = "for the moves, give"
    assert hint in run("plan", listed_blocks(tmp_path, 2), *QUICK).stderr
    assert hint not in run("plan", listed_blocks(tmp_path, 1), *QUICK).stderr
