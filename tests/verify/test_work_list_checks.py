import csv
import json

import openpyxl
import pytest
from support.commands import ROOT, run
from support.examples import QUICK, listed_blocks

EXPORT, LAYOUT = ROOT / "examples/terminal.csv", ROOT / "examples/terminal-layout.csv"


YARD = (EXPORT, "--layout", LAYOUT)


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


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
