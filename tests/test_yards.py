import csv
import io
import zipfile
from datetime import datetime

import crp
import openpyxl
import pandas as pd
import polars as pl
import pytest
from conftest import run

HEADER = ["container", "block", "bay", "row", "tier", "departure"]
ROWS = [
    ["U1", "A", 1, 1, 1, datetime(2027, 3, 14, 8)],
    ["U2", "A", 1, 1, 2, datetime(2027, 4, 2, 13, 30)],
    ["U3", "A", 1, 2, 1, None],
    ["U4", "A", 3, 3, 1, datetime(2027, 3, 14, 9)],
]
EXPECTED = [
    ("A-1", ((1, 2), (None,), ()), (("U1", "U2"), ("U3",), ()), 2),
    ("A-3", ((), (), (1,)), ((), (), ("U4",)), 2),
]


def summary(bays):
    return [(bay.name, bay.stacks, bay.ids, bay.max_height) for bay in bays]


def table(header=HEADER, rows=ROWS, dates="%Y-%m-%d %H:%M", delimiter=","):
    text = io.StringIO()
    written = [[c.strftime(dates) if isinstance(c, datetime) else c for c in row] for row in rows]
    csv.writer(text, delimiter=delimiter).writerows([header, *written])
    return text.getvalue()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "yard.csv"


@pytest.fixture
def read(path):
    def read(text, saved_as="utf-8", **keywords):
        path.write_bytes(text.encode(saved_as))
        return crp.read(path, **keywords)

    return read


@pytest.mark.parametrize(
    "dates",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%dT%H:%M:%S.000+09:00",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %H:%M",
        "%d.%m.%Y %H.%M",
        "%d/%m/%y %H%M",
        "%m/%d/%Y %I:%M %p",
        "%d-%b-%y %H:%M",
        "%a, %d %B %Y %H:%M:%S GMT",
        "%b %d, %Y %I:%M%p",
        "%Y년 %m월 %d일 %H:%M",
        "%Y. %m. %d. %H:%M",
        "%Y%m%d%H%M",
        "%Y-%m-%d",
    ],
)
def test_date_spellings(read, dates):
    assert summary(read(table(dates=dates))) == EXPECTED


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_as_people_save_them(read, delimiter, encoding):
    header = [" Container No. ", "BLOCK", "Yard Bay", "Stack", "Level", "ETD (local)", "Größe"]
    rows = [
        [f" {id_} ", "a", f"0{bay}", f"{row}.0", tier, when, "40HC"]
        for id_, _, bay, row, tier, when in ROWS
    ]
    body = table(header, [[], *rows[::-1], [""] * 7, ["Total: 4"]], delimiter=delimiter)
    assert summary(read(f"2027\nYard list, block A\n\n{body}", encoding)) == EXPECTED


def test_korean_headers_and_ids(read):
    rows = [[f"부산{id_}", *rest] for id_, *rest in ROWS]
    bays = read(table(["컨테이너번호", "블록", "베이", "열", "단", "반출예정일시"], rows), "cp949")
    assert bays[0].ids[0] == ("부산U1", "부산U2")


def test_other_code_pages_and_stray_bytes(read, path):
    rows = [[f"コンテナ{id_}", *rest] for id_, *rest in ROWS]
    assert read(table(rows=rows), "cp932")[0].ids[1] == ("コンテナU3",)
    assert read(table().replace("U3", "Юг"), "cp1251", encoding="cp1251")[0].ids[1] == ("Юг",)
    path.write_bytes(table(rows=rows).encode().replace(b"U3", b"U\xeb"))
    with pytest.raises(crp.FormatError, match="not valid utf-8"):
        crp.read(path)


def test_a_row_of_totals_is_no_container(read):
    assert summary(read(table(rows=[*ROWS, ["Total", "", 5, 7, 5, ""]]))) == EXPECTED


def test_positions_and_mapped_columns(read):
    rows = [
        [id_, f"{block}-0{bay}-0{row}-{tier}", when] for id_, block, bay, row, tier, when in ROWS
    ]
    text = table(["Unit Nbr", "Where", "Cutoff"], rows)
    assert summary(read(text, columns={"position": "where", "departure": "Cutoff"})) == EXPECTED
    with pytest.raises(
        crp.FormatError, match=r"no row .* column among the headers 'Unit Nbr', 'Where'"
    ):
        read(text)


def test_date_and_time_in_two_columns(read):
    text = "id,row,tier,Pickup Time,Pickup Date\nA,1,1,09:00,2027-03-14\n"
    text += "B,2,1,08:00,2027-03-15\nC,3,1,08:30,2027-03-14\n"
    assert read(text)[0].stacks == ((2,), (3,), (1,))


def test_priorities_are_numbers_not_text(read):
    text = "id;row;tier;seq\nA;1;1;{}\nB;2;1;{}\nC;3;1;{}\n"
    assert read(text.format(10, "09", "-3.0"))[0].stacks == ((10,), (9,), (-3,))
    assert read(text.format("1.2E+01", 9, 3))[0].stacks == ((12,), (9,), (3,))
    assert read(text.format("2,5", 10, "2,25"))[0].stacks == ((2,), (3,), (1,))
    with pytest.raises(crp.FormatError, match=r"ambiguous .*'1\.200'"):
        read(text.format("1.200", 7, 900))


def test_day_and_month_order(read):
    text = "id,row,tier,etd\nA,1,1,{}\nB,2,1,{}\n"
    assert read(text.format("03/04/2027", "03/05/2027"))[0].stacks == ((1,), (2,))
    ambiguous = text.format("03/04/2027", "04/03/2027")
    with pytest.raises(crp.FormatError, match=r"line 3.*line 2.*--date-order"):
        read(ambiguous)
    assert read(ambiguous, date_order="dmy")[0].stacks == ((2,), (1,))
    assert read(ambiguous, date_order="mdy")[0].stacks == ((1,), (2,))
    with pytest.raises(crp.FormatError, match="not all written the same way"):
        read(text.format("13/04/2027", "04/13/2027"))


def test_time_zones_are_compared_as_instants(read):
    text = "id,row,tier,etd\nA,1,1,2027-03-14 08:00-05:00\nB,2,1,2027-03-14 12:00Z\n"
    assert read(text)[0].stacks == ((2,), (1,))


def test_overrides(read):
    [first, _] = read(table(), max_height=5, stacks=4)
    assert (len(first.stacks), first.max_height) == (4, 5)
    with pytest.raises(crp.InvalidBay, match=r"line 5: row '3' .* --stacks"):
        read(table(), stacks=2)
    with pytest.raises(crp.InvalidBay, match=r"line 3: .* over the height limit"):
        read(table(), max_height=1)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("U5,A,1,1,2,,20", "lines 3, 6: 2 containers share one slot"),
        ("U5,A,1,2,3,,20", "line 6: 'U5' is in mid-air"),
        ("U1,A,1,3,1,,20", "lines 2, 6: the id 'U1' is repeated"),
        ("U5,A,1,3,1,,42G1", "lines 2, 3, 4) and 40 ft boxes"),
        ("U5,A,1,3,top,,20", "line 6: the tier 'top'"),
        ("U5,A,1,3,1,soon,20", "line 6: 'soon' is neither"),
        ("U5,A,1,3,1,2027-02-30,20", "line 6: '2027-02-30' is neither"),
        ("U5,A,1,3,1,7,20", "line 6: '7' is a number"),
        ("U5,A,1,3,1,,20,x", "line 6: the row has more cells"),
        ("U5,A,,3,1,,20", "line 6: the bay is empty"),
        ("U5,A,NaN,3,1,,20", "line 6: the bay is 'NaN'"),
        ("U5,A,1,#N/A,1,,20", "line 6: the row is '#N/A'"),
        ("SUMU1,A,1,3,,,20", "line 6: the tier is empty"),
    ],
)
def test_a_faulty_bay_is_reported_and_the_others_are_solved(path, extra, message):
    path.write_text(table([*HEADER, "size"], [[*row, 20] for row in ROWS]) + extra, newline="")
    done = run("solve", path, "--format", "csv", status=1)
    assert message in done.stderr
    assert "A,3,1,retrieve,U4,3,1,,,2027-03-14 09:00\n" in done.stdout


def test_an_unclosed_quote_loses_no_rows_silently(read):
    with pytest.raises(crp.FormatError, match="line 2: a quotation mark"):
        read('id,row,tier,seq,note\nA,1,1,1,"open\nB,2,1,2,\n')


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


def workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Cover page"])
    sheet = book.create_sheet("Yard")
    for row in rows:
        sheet.append(row)
    book.save(path)
    return path


def test_xlsx(path):
    serial = [[*ROWS[0][:5], 46460.25], *ROWS[1:]]
    assert summary(crp.read(workbook(path, [[], ["Yard"], HEADER, *serial]))) == EXPECTED
    with pytest.raises(crp.InvalidBay, match="sheet 'Yard', lines 3, 7"):
        crp.read(workbook(path, [[], HEADER, *ROWS, ROWS[0]]))


def test_oversized_files_are_refused(path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "far"
    book.save(path)
    with pytest.raises(crp.FormatError, match="cells"):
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


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, *ROWS],
        [dict(zip(HEADER, row, strict=True)) for row in ROWS],
        pd.DataFrame(ROWS, columns=HEADER),
        pd.DataFrame(ROWS, columns=HEADER).convert_dtypes().set_index("container"),
        pl.DataFrame(ROWS, schema=HEADER, orient="row"),
    ],
)
def test_rows_from_python(rows):
    assert summary(crp.read(rows)) == EXPECTED
