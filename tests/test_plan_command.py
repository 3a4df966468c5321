"""`crp plan`, and what it writes."""

import csv
import json
import pickle

import crp
import openpyxl
import pytest
from conftest import ROOT, run

EXPORT, LAYOUT = ROOT / "examples/terminal.csv", ROOT / "examples/terminal-layout.csv"
YARD = (EXPORT, "--layout", LAYOUT)
QUICK = ("--effort", 0.05)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def yard():
    return crp.read_yard(EXPORT, layout=LAYOUT)


def listed_blocks(folder, count):
    blocks = [
        {"name": f"K{seed}", "max_height": 4}
        | {"bays": [bay.stacks for bay in crp.generate(4, 4, 9, count=3, seed=seed)]}
        for seed in range(count)
    ]
    (folder / "blocks.jsonl").write_text("".join(json.dumps(block) + "\n" for block in blocks))
    return folder / "blocks.jsonl"


@pytest.mark.parametrize("name", ["plan.csv", "plan.jsonl"])
def test_verify_checks_both_forms(name, tmp_path):
    run("plan", *YARD, *QUICK, "-o", path := tmp_path / name)
    run("verify", EXPORT, path, "--layout", LAYOUT)
    if name.endswith("csv"):
        lines = path.read_text().splitlines(keepends=True)
        lines.remove(next(line for line in lines if "relocate" in line))
        path.write_text("".join(lines))
    else:
        record = json.loads(path.read_text())
        path.write_text(json.dumps(record | {"seconds": record["seconds"] - 60}))
    run("verify", EXPORT, path, "--layout", LAYOUT, status=1)


def test_the_plan_is_the_same_from_python_and_on_any_threads(tmp_path):
    rows = list(csv.reader(EXPORT.read_text().splitlines()))
    plans = [crp.read_yard(rows, layout=LAYOUT).retrieve(effort=0.2, threads=n) for n in (1, 2)]
    assert plans[0].moves == plans[1].moves == pickle.loads(pickle.dumps(plans[0])).moves
    plans[0].write(tmp_path / "plan.csv")
    printed = run("plan", *YARD, "--effort", 0.2, "--format", "csv").stdout
    assert printed == (tmp_path / "plan.csv").read_text()
    assert plans[0].to_arrow().num_rows == len(plans[0].moves)


def test_until(yard):
    plan = yard.retrieve(until=20, effort=0.05)
    served = {move.container for move in plan.moves if move.target is None}
    assert served == {box.id for box in yard if box.departure and box.departure <= 20}
    assert not plan.after.retrieve(effort=0.05).unplanned


@pytest.mark.parametrize("allowance", [{"budget": 12}, {"seconds": 900}])
def test_housekeeping_keeps_to_its_allowance_and_saves(yard, allowance):
    night = yard.premarshal(**allowance, effort=0.3)
    assert 0 < len(night.moves) == night.relocations <= allowance.get("budget", 30)
    assert night.seconds <= allowance.get("seconds", 10**6)
    before, after = (own.retrieve(effort=0.3).seconds for own in (yard, night.after))
    assert before - after > night.saved / 3 > 0


def test_a_box_that_cannot_be_dug_out_is_reported_and_the_rest_planned():
    yard = crp.Yard.from_stacks([[[1, None]], [[2]]], max_height=2)
    plan = yard.retrieve(between_bays="never")
    assert (list(plan.unplanned), [m.container for m in plan.moves]) == (["1-1-1"], ["2-1-1"])
    assert not yard.retrieve().unplanned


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
    assert rows[-1][-1].total_seconds() == pytest.approx(total, abs=1)


def test_verify_checks_every_sheet_of_a_workbook(tmp_path):
    blocks, path = listed_blocks(tmp_path, 2), tmp_path / "work.xlsx"
    run("plan", blocks, *QUICK, "-o", path)
    said = run("verify", blocks, path).stdout
    assert "2 of 2 plans are valid" in said
    assert "unplanned" not in said
    book = openpyxl.load_workbook(path)
    sheet = book["Crane K1"]
    sheet.delete_rows(next(n for n, row in enumerate(sheet.values, 1) if "relocate" in row))
    book.save(path)
    assert "K1: INVALID" in run("verify", blocks, path, status=1).stdout


def test_verify_takes_a_work_list_with_its_columns_in_any_order(tmp_path):
    rows = csv.reader(run("plan", *YARD, *QUICK, "--format", "csv").stdout.splitlines())
    (path := tmp_path / "plan.csv").write_text("".join(" ; ".join(r[::-1]) + "\n" for r in rows))
    assert "unplanned" not in run("verify", EXPORT, path, "--layout", LAYOUT).stdout


def test_verify_refuses_a_workbook_of_single_bays(tmp_path):
    yard = EXPORT.with_name("yard.csv")
    run("solve", yard, "-o", path := tmp_path / "work.xlsx")
    assert "verify their JSON" in run("verify", yard, path, status=2).stderr


def test_a_summary_says_how_to_get_the_moves(tmp_path):
    hint = "for the moves, give"
    assert hint in run("plan", listed_blocks(tmp_path, 2), *QUICK).stderr
    assert hint not in run("plan", listed_blocks(tmp_path, 1), *QUICK).stderr


def test_ids_stay_text_in_the_page():
    yard = crp.read_yard(
        [{"container": "</script><b>", "bay": 1, "row": 1, "tier": 1, "priority": 1}]
    )
    for page in (yard.to_html(), yard.retrieve().to_html()):
        assert "<b>" not in page
        assert "\\u003c/script>" in page
