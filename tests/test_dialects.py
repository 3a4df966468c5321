"""Other ways to write positions, sizes, headers and departures."""

import os
from datetime import datetime

import crp
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from conftest import ROOT, run
from test_reported import stacks, suggested

# Bay, row, tier and priority.
SLOTS = [(5, 1, 1, 1), (5, 1, 2, 3), (5, 2, 1, 2), (9, 1, 1, 4), (9, 3, 1, 5), (9, 3, 2, 6)]
BAYS = [[[1, 3], [2], []], [[4], [], [5, 6]]]


def coded(code, slots=SLOTS, **extra):
    return [
        {"id": f"U{p}", "position": code.format(b=b, r=r, t=t, L=" ABC"[r]), "priority": p}
        | {header: cell.format(b=b, r=r, t=t) for header, cell in extra.items()}
        for b, r, t, p in slots
    ]


def saved(rows, folder):
    pd.DataFrame(rows).to_csv(folder / "yard.csv", index=False)
    return folder / "yard.csv"


@pytest.mark.parametrize(
    "code",
    [
        "A-{b:02}-{r:02}-{t}",
        "R{r:02}-B{b:02}-T{t}",
        "B2-R{r:02}-B{b:02}-T{t}",
        "B2-{b:02}-R{r}-T{t}",
        "A/T{t}/B{b}/R{r}",
        "A-R{r:02}B{b:02}T{t}",
        "Block A Row {r} Bay {b} Tier {t}",
        "A-{b:02}-{r:02}-T{t}",
        "A-R{b:02}-C{r}-T{t}",
        "Y-TRM-B{b:02}{L}.{t}",
        "Y-TRM-2B{b:02}{L}{t:02}",
        "Y-TRM-2B{b:02}{L}{t}",
        "Y-TRM-2B.{b:02}.{L}.{t}",
        "Y-TRM-2B{b:02}.{L}.{t}",
        "1C {b:02} {L}{t}",
        "C{b:02}{L}{t}",
        "A-{b:02}{L}-{t}",
        "Y-{b:02}-{r}-{t}",
        "A{b:02}-{r:02}-{t}",
    ],
)
def test_positions_that_need_no_option(code):
    assert list(stacks(crp.read(coded(code))).values()) == BAYS


@pytest.mark.parametrize(
    "code",
    [
        "A{b:02}{r:02}{t}",
        "A{b:02}{r:02}{t:02}",
        "Y-TRM-1A{b:02}{r:02}.{t}",
        "Y-TRM-A{b:03}{L}{t}",
        "A-{b:02}{r:02}-{t}",
        "A{b:02}{r:02}.{t}",
        "A-{b:02}-{t}-{L}",
    ],
)
def test_positions_that_ask_and_offer_the_right_pattern(code, tmp_path):
    path = saved(coded(code), tmp_path)
    with pytest.raises(crp.FormatError, match="--position") as refusal:
        crp.read(path)
    [_, pattern] = suggested(str(refusal.value))
    assert list(stacks(crp.read(path, position=pattern)).values()) == BAYS


@pytest.mark.parametrize(
    ("code", "extra"),
    [
        ("A-{b:02}-{r:02}", {"tier": "{t}"}),
        ("A-{b:02}", {"row": "{r}", "tier": "{t}"}),
        ("A{b:02}{r:02}{t}", {"row": "{r}", "tier": "{t}"}),
        ("A-{b}-{r}-{t}", {"row": "{r}", "tier": "{t}"}),
        ("{r}-{t}", {"bay": "{b}"}),
    ],
)
def test_columns_supply_what_a_position_lacks(code, extra):
    assert list(stacks(crp.read(coded(code, **extra))).values()) == BAYS


def test_patterns():
    rows = coded("Y-TRM-2B{b:02}{L}{t:02}")
    bays = crp.read(rows, position="Y-TRM-{block:2}{bay:2}{row:1}{tier:2}")
    assert list(stacks(bays)) == ["2B-5", "2B-9"]
    for pattern, message in [
        ("{bay}{x}", "'{x}' is not"),
        ("{bay", "brace"),
        ("Z{row}", "fits none"),
    ]:
        with pytest.raises(crp.CrpError, match=message):
            crp.read(rows, position=pattern)


def test_dozens_of_rows_are_bays(tmp_path):
    slots = [(bay, row, 1, 3 * bay + row) for bay in range(1, 60, 2) for row in (1, 2)]
    columns = [{"id": p, "bay": r, "row": b, "tier": t, "seq": p} for b, r, t, p in slots]
    for rows in (coded("A-{r:02}-{b:02}-{t}", slots), columns):
        path = saved(rows, tmp_path)
        options = suggested(run("show", path, status=2).stderr.rpartition(";")[2])
        assert "30 bays understood" in run("show", path, *options).stdout
    assert len(crp.read(path, stacks=60)) == 2


@pytest.mark.parametrize("header", ["Lane", "Section"])
def test_an_unused_place_is_asked_about(header, tmp_path):
    rows = [{"id": p, header: b, "row": r + b, "tier": t, "seq": p} for b, r, t, p in SLOTS]
    path = saved(rows, tmp_path)
    options = suggested(run("show", path, status=2).stderr)
    assert "2 bays understood" in run("show", path, *options).stdout
    assert len(crp.read(path, columns={"ignore": header})) == 1


def test_two_terminals_in_one_file(tmp_path):
    rows = [
        {"id": t, "terminal": t, "block": "A", "bay": 1, "row": 1, "tier": 1, "seq": 1}
        for t in "NS"
    ]
    options = suggested(run("show", saved(rows, tmp_path), status=2).stderr)
    assert "S-A-1: " in run("show", tmp_path / "yard.csv", *options).stdout


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("20", "48"),
        ("2EG1", "4EG1"),
        ("22G1", "M5G1"),
        ("20'", "P5G1"),
        ("2210", "53"),
        ("10", "30"),
    ],
)
def test_every_length_is_read(short, long):
    def read(*sizes):
        return crp.read(
            [{"id": i, "row": i, "tier": 1, "seq": 1, "size": s} for i, s in enumerate(sizes)]
        )

    assert read(short, short)
    assert read("40HC", "L5G1", "45", "LEG1")
    with pytest.raises(crp.InvalidBay, match="share the bay"):
        read(short, long)
    with pytest.raises(crp.InvalidBay, match="line 3: the size 'big'"):
        read(short, "big")
    with pytest.raises(crp.FormatError, match="--column ignore=size"):
        read("GP", "HC")


def test_numbering_without_sizes():
    def rows_of(*slots, **keywords):
        rows = [{"id": f"{b}{r}", "bay": b, "row": r, "tier": 1, "seq": 1} for b, r in slots]
        return [bay._site.rows for bay in crp.read(rows, **keywords)]

    with pytest.warns(UserWarning, match="--bay-numbering separate"):
        assert rows_of((1, 1), (2, 2)) == [("1",), ("2",)]
    assert rows_of((1, 1), (2, 2), bay_numbering="separate") == [("1", "2")] * 2
    assert rows_of((1, 1), (2, 1), (2, 2)) == [("1", "2")] * 2
    with pytest.raises(crp.InvalidBay, match="share the ground of row 1"):
        rows_of((1, 1), (2, 1), bay_numbering="odd-even")


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("櫃號,貝位,排號,層號,提櫃時間", "cp950"),
        ("集装箱号,贝,排,层,计划提箱时间", "gbk"),
        ("コンテナ番号,ベイ,列,段,搬出予定日時", "cp932"),
        ("コンテナNo.,ベイ,ロウ,ティア,搬出日", "euc-jp"),
        ("Số container,Bay,Hàng,Tầng,Ngày xuất", "utf-16"),
        ("箱号 Container,贝位 Bay,排 Row,层 Tier,提箱时间 Pickup", "utf-8"),
    ],
)
def test_headers_decide_the_code_page(header, encoding, tmp_path):
    text = f"{header}\nA,1,1,1,2027-03-14\nB,1,1,2,2027-03-15\n"
    (tmp_path / "yard.csv").write_bytes(text.encode(encoding))
    assert crp.read(tmp_path / "yard.csv")[0].stacks == ((1, 2),)


def departures(*cells, headers=("pickup",), **keywords):
    rows = [[i, i, 1, *([c] if isinstance(c, str) else c)] for i, c in enumerate(cells, 1)]
    [bay] = crp.read([["id", "row", "tier", *headers], *rows], **keywords)
    written = dict(bay._site.departures)
    return [written[stack[0]] for stack in bay.stacks]


@pytest.mark.parametrize(
    ("early", "late"),
    [
        ("2027-03-14 08:00-09:00", "2027-03-15 06:30-07:30"),
        ("2027-03-14 08:00 - 16:00", "2027-03-15 06:30 \u2013 07:00"),
        ("2027-03-14 0800-1000", "2027-03-15 0630-1430"),
        ("2027-03-14 8-10am", "2027-03-15 6:30-1:00 pm"),
        ("14/03/2027 08:00~09:00", "15/03/2027 06:30 to 07:00"),
        ("2027-03-14T08:00/2027-03-14T09:00", "2027-03-15 06:30 - 2027-03-15 08:00"),
        ("20270314T090000+0100", "20270315T063000Z"),
        ("2027-03-14 03:00-05:00", "2027-03-15 06:30Z"),
        ("27-Mar-14 0800", "27-Mar-15 0630"),
        ("14MAR2027 0800", "15MAR2027 0630"),
        ("2027年3月14日 8时", "2027年3月15日 上午6:30"),
    ],
)
def test_departure_spellings(early, late):
    read = departures(early, late, date_order="ymd" if early.startswith("27") else None)
    assert [text[:16] for text in read] == ["2027-03-14 08:00", "2027-03-15 06:30"]


@pytest.mark.parametrize(
    "clock",
    [
        "17:00",
        "17:00:00.0000000",
        "1899-12-30 17:00:00",
        "12/30/1899 5:00 PM",
        datetime(1900, 1, 1, 17),
        "1700",
        17 / 24,
        "17:00-18:00",
        "2027-03-14 17:00",
    ],
)
@pytest.mark.parametrize("day", ["2027-03-14", datetime(2027, 3, 14), "2027-03-14T00:00:00.000"])
def test_dates_and_times_join_by_what_they_are(day, clock):
    for headers in (("Pickup Date", "Pickup Time"), ("ETD", "Time")):
        assert departures([day, clock], headers=headers) == ["2027-03-14 17:00"]


def test_a_time_with_another_date_is_a_fault():
    with pytest.raises(crp.InvalidBay, match="2027-03-14 and 2027-03-15 17:00"):
        departures(["2027-03-14", "2027-03-15 17:00"], headers=("Pickup Date", "Pickup Time"))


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


def test_masked_arrays_and_indexed_frames():
    cells = np.array([[[1, 255], [9, 9]]], np.uint8)
    batch = crp.solve_many(np.ma.masked_equal(cells, 9), empty=-1)
    assert batch[0].bay.stacks == ((1, 255), ())
    frame = pd.DataFrame(coded("A-{b}-{r}-{t}")).set_index("id", drop=False)
    assert list(stacks(crp.read(frame)).values()) == BAYS


def test_options_kept_in_a_file(tmp_path):
    path, kept = saved(coded("A{b:02}{r:02}{t}"), tmp_path), tmp_path / "terminal.txt"
    options = ["--position", "{block:1}{bay:2}{row:2}{tier}", "--max-height", "A=4"]
    drawn = run("show", path, *options, "--save-options", kept).stdout
    assert run("show", path, "--options", kept).stdout == drawn
    assert "height limit 6" in run("show", path, "--options", kept, "--max-height", 6).stdout
    assert crp.read(path, options=kept)[0].max_height == 4
    kept.write_text("# ours\n--position '{block:1}{bay:2}{row:2}{tier}' --stacks 5\nheight = 3\n")
    assert "terminal.txt, line 3" in run("solve", path, "--options", kept, status=2).stderr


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


def test_show_solves_nothing_and_lists_assumptions():
    drawn = run("show", ROOT / "examples/yard.csv").stdout
    assert "assumed: height limit" in drawn
    assert "CRPU8589669" in drawn
    assert "relocat" not in drawn


def test_a_broken_position_stops_the_bay_that_it_starts_with(tmp_path):
    rows = [*coded("A-{b:02}-{r}-{t}"), {"id": "X", "position": "A-05-3", "priority": 9}]
    done = run("solve", saved(rows, tmp_path), "--format", "csv", status=1)
    assert "A-5: invalid" in done.stderr
    assert "A,5," not in done.stdout
