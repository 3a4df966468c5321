"""Each format stops at a limit, and states it. The benchmark `reading` times that."""

import crp
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
from crp._read import limits
from crp._read.files import all_contents
from crp._read.options import ReadOptions
from support.exports import EXPECTED, HEADER, ROWS, summary

RECORD = '{"id": "A", "row": 1, "tier": 1}'
QUERY_ROW = "<row><field>A</field></row>"


@pytest.fixture
def few_rows(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)


@pytest.mark.parametrize(
    "text",
    [
        "id,row,tier\n" + "A,1,1\n" * 200,
        (RECORD + "\n") * 200,
        "[" + ",\n".join([RECORD] * 200) + "]",
        "<snx>" + '<unit id="A"/>' * 200 + "</snx>",
        f"<data-table><columns><column>id</column></columns>{QUERY_ROW * 200}</data-table>",
        "UNH+1+CODECO'" + "EQD+CN+A'" * 200 + "UNT+1+1'",
    ],
    ids=["csv", "json lines", "json", "snx", "query", "edifact"],
)
def test_too_many_rows(few_rows, read, text):
    with pytest.raises(crp.FormatError, match="limit of 100 rows"):
        read(text)


def test_the_parts_of_a_parquet_folder_count_together(few_rows, tmp_path):
    for part in range(3):
        table = pa.table({"id": ["A"] * 40, "row": [1] * 40, "tier": [1] * 40})
        pq.write_table(table, tmp_path / f"part-{part}.parquet")
    with pytest.raises(crp.FormatError, match="limit of 100 rows"):
        crp.read_yard(tmp_path)


@pytest.mark.parametrize("cell", ["c", '"c"'])
def test_too_many_columns(read, cell):
    with pytest.raises(crp.FormatError, match="limit of 16,384 columns"):
        read("id,row,tier" + f",{cell}" * 20_000 + "\nA,1,1\n")


@pytest.mark.parametrize("place", ["XFD1048576", "XFD3", "H900000"])
def test_a_stray_cell_far_away_is_no_large_table(tmp_path, place):
    book = openpyxl.Workbook()
    for row in [HEADER, *ROWS]:
        book.active.append(row)
    book.active[place] = "x"
    book.save(path := tmp_path / "yard.xlsx")
    assert summary(crp.read(path)) == EXPECTED


@pytest.mark.parametrize("kind", ["xlsx", "parquet"])
def test_a_long_text_in_many_cells_is_held_once(tmp_path, kind):
    rows = [[f"C{row}", row, 1, "ship " * 6_000] for row in range(1, 4)]
    header, path = ["container", "row", "tier", "Vessel"], tmp_path / f"yard.{kind}"
    if kind == "parquet":
        pd.DataFrame(rows, columns=header).to_parquet(path, index=False)
    else:
        # This writer shares equal texts, as Excel does.
        with xlsxwriter.Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            for line, row in enumerate([header, *rows]):
                sheet.write_row(line, 0, row)
    [content] = all_contents(path, ReadOptions())
    _, *read = (cells for _, cells in content.sheets[0].rows)
    assert len({id(cells[-1]) for cells in read}) == 1
