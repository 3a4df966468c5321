import os

import openpyxl
from support.commands import run
from support.exports import (
    coded,
    saved,
)


def test_the_workbook_keeps_text_as_text(tmp_path):
    rows = coded("A-{b}-{r}-{t}")
    for row, id_ in zip(rows, ["=1+1", "007", "1E5", "<r>x</r>"], strict=False):
        row["id"] = id_
    run("solve", saved(rows, tmp_path), "-o", tmp_path / "work.xlsx")
    book = openpyxl.load_workbook(tmp_path / "work.xlsx")
    assert book.sheetnames == ["By bay", "By departure", "Notes"]
    cells = book["By departure"]["E"][1:]
    assert {cell.data_type for cell in cells} == {"s"}
    assert [cell.value.strip() for cell in cells[:5]] == ["007", "=1+1", "1E5", "007", "<r>x</r>"]
    assert book["By bay"].print_title_rows


def test_the_yards_order_needs_certain_dates(tmp_path):
    rows = [
        {"id": b, "bay": b, "row": 1, "tier": 1, "etd": d}
        for b, d in ((1, "03/04/2027"), (5, "04/03/2027"))
    ]
    arguments = ("solve", saved(rows, tmp_path), "--format", "csv", "--order", "departure")
    assert "--date-order" in run(*arguments, status=2).stderr
    assert run(*arguments, "--date-order", "dmy").stdout.splitlines()[1].startswith(",5,1,")


def test_csv_is_utf8_in_any_locale(tmp_path):
    path = saved([{"id": "부산", "row": 1, "tier": 1, "seq": 1}], tmp_path)
    env = {**os.environ, "PYTHONIOENCODING": "cp1252", "LC_ALL": "C"}
    assert "부산" in run("solve", path, "--format", "csv", env=env).stdout


def test_the_work_list_uses_the_yards_labels_and_keeps_text_as_text(path):
    path.write_text('id,row,tier,seq\n"=1+1",B,0,1\n\x1b[2J;@x,B,1,2\n<b>,D,0,3\n')
    done = run("solve", path, "--format", "csv")
    assert done.stdout.splitlines()[:3] == [
        "block,bay,step,action,container,from_row,from_tier,to_row,to_tier,priority",
        ",,1,relocate,\\x1b[2J;'@x,B,1,D,1,2",
        ",,2,retrieve,'=1+1,B,0,,,1",
    ]
    assert "height limit 2, the tallest stack" in done.stderr
    assert "\x1b" not in run("solve", path).stdout
