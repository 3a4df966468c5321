import zipfile

import crp
import openpyxl
import pytest
import xlsxwriter
from support.exports import EXPECTED, HEADER, ROWS, stacks, summary, table, workbook


def test_formulas_that_were_never_calculated(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "yard.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "row", "tier", "seq"])
        sheet.write_row(1, 0, ["A", 1, 1, "=3+4"])
    with pytest.raises(crp.InvalidBay, match="cell D2"):
        crp.read(tmp_path / "yard.xlsx")


def test_sheets_that_repeat_a_bay_are_blocks(tmp_path):
    book = openpyxl.Workbook()
    for row, name in enumerate("AB", 1):
        sheet = book.create_sheet(name)
        sheet.append(["id", "bay", "row", "tier", "seq"])
        sheet.append([name, 1, row, 1, 1])
    book.save(tmp_path / "yard.xlsx")
    assert stacks(crp.read(tmp_path / "yard.xlsx")) == {"A-1": [[1]], "B-1": [[1]]}


def test_xlsx(path):
    serial = [[*ROWS[0][:5], 46460.25], *ROWS[1:]]
    assert summary(crp.read(workbook(path, [[], ["Yard"], HEADER, *serial]))) == EXPECTED
    with pytest.raises(crp.InvalidBay, match="sheet 'Yard', lines 3, 7"):
        crp.read(workbook(path, [[], HEADER, *ROWS, ROWS[0]]))


def test_oversized_files_are_refused(path):
    book = openpyxl.Workbook()
    for place in range(1, 10_002):
        book.active.cell(place, place, "diagonal")
    book.save(path)
    with pytest.raises(crp.FormatError, match="limit of 100,000,000 cells"):
        crp.read(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(200_000_001))
    with pytest.raises(crp.FormatError, match="unpacked: larger than the limit of 200 MB"):
        crp.read(path)
    with open(path, "w") as file:
        file.write(table() * 1000)
        file.truncate(200_000_001)
    with pytest.raises(crp.FormatError, match="200 MB"):
        crp.read(path)
