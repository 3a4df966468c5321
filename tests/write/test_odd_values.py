import json

import crp
import openpyxl
import pyarrow.parquet as pq
import pytest
from crp._write import workbook
from crp._write.bays.work_list import WorkListRow, jobs
from support.commands import run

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
    content = workbook.workbook_of({"By bay": jobs(plan)}, WorkListRow._fields, [], print)
    (tmp_path / "w.xlsx").write_bytes(content)
    sheets = [s for s in openpyxl.load_workbook(tmp_path / "w.xlsx") if "bay" in s.title]
    assert [row[2] for s in sheets for row in list(s.values)[1:]] == [1, 2, 3, 4, 5, 6]
