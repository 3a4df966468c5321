"""How questions are asked and answered, on the command line and in Python."""

import pickle
from random import Random

import crp
import openpyxl
import pytest
from support.answers import pasted, questions_of, under_guesses
from support.commands import run
from support.exports import saved
from support.logs import SMALL_LAYOUT, log_of, may, random_visits, stays

PLAIN = [
    {"container": id_, "row": row, "tier": 1, "priority": row} for row, id_ in enumerate("ABCD", 1)
]
TURKISH = {
    "Tehlikeli": ["Hayır", "Evet", "Hayır", "Hayır"],
    "Durum": ["Dolu", "Dolu", "Boş", "Dolu"],
}


def rows_with(extra):
    return [row | {h: cells[at] for h, cells in extra.items()} for at, row in enumerate(PLAIN)]


def having(yard, attribute):
    return "".join(box.id for box in yard if getattr(box, attribute))


@pytest.mark.parametrize(
    ("header", "cells", "attribute"),
    [
        ("Peligroso", ["No", "Sí", "No", "Sí"], "dangerous"),
        ("Опасный груз", ["Нет", "Да", "Нет", "Да"], "dangerous"),
        ("Berbahaya", ["T", "Y", "T", "Y"], "dangerous"),
        ("危险等级", ["", "3", "", "8"], "dangerous"),
        ("Xq", ["", "3", "", "8"], "dangerous"),
        ("DG Remarks", ["", "paint", "", "batteries"], "dangerous"),
        ("Refrigerado", ["N", "S", "N", "S"], "reefer"),
        ("Xq", ["", "-18C VENT 25", "", "+4C VENT 0"], "reefer"),
        ("Tipo de carga", ["Seca", "Refrigerada", "General", "Refrigerada"], "reefer"),
        ("Hors gabarit", ["Non", "Oui", "Non", "Oui"], "oog"),
        ("Негабарит", ["", "+", "", "+"], "oog"),
        ("Status", ["Pusty", "Pełny", "Pusty", "Pełny"], "full"),
        ("Xq", ["E", "F", "Leeg", "F"], "full"),
    ],
)
def test_a_column_that_hints_at_a_rule_asks_and_guesses_rightly(header, cells, attribute):
    assert having(under_guesses(crp.read_yard, rows_with({header: cells})), attribute) == "BD"


@pytest.mark.parametrize("cells", [["", "x", "", ""], ["N", "Y", "N", "N"], ["p", "q", "p", "q"]])
def test_an_unknown_column_that_marks_some_boxes_asks_in_an_export(cells):
    [question] = questions_of(crp.read_yard, rows_with({"Xq": cells}))
    assert str(question.guess) == "--column ignore=Xq"
    log = [
        {"container": "A", "arrival": day, "departure": day, "Xq": c} for day, c in enumerate(cells)
    ]
    assert len(crp.read_log(log)) == 4


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Xq", ["", "call the agent first", "", ""]),
        ("Xq", ["a1", "b2", "c3", "d4"]),
        ("Xq", ["N", "N", "N", ""]),
        ("Peligroso", ["No", "No", "No", "No"]),
        ("Bloqueo Aduana", ["", "S", "", ""]),
        ("Примечание", ["", "вмятина", "", ""]),
    ],
)
def test_a_harmless_column_asks_nothing(header, cells):
    assert len(crp.read_yard(rows_with({header: cells}))) == 4


def test_a_guess_keeps_the_columns_that_were_sure():
    rows = rows_with({"IMDG": ["3", "", "", ""], "Peligroso": ["", "Sí", "", ""]})
    assert having(under_guesses(crp.read_yard, rows), "dangerous") == "AB"


@pytest.mark.parametrize(
    "extra",
    [
        {"ETD": [may(4), may(3), may(2), may(1)]},
        {"F/E": "FFFE", "Laden": "YNYN"},
        {"Size": [20, 20, 40, 40], "Xq": ["22G1", "45G1", "45G1", "45G1"]},
        {"Level": [1, 1, 2, 1]},
    ],
)
def test_rivals_that_disagree_ask(extra):
    [question] = questions_of(crp.read_yard, rows_with(extra))
    assert "disagree" in question.doubt
    assert all(
        crp.read_yard(rows_with(extra), options=[it]) for it in (question.guess, *question.others)
    )


def test_rivals_that_agree_ask_nothing():
    extra = {
        "ETD": [may(1), may(1), may(2), may(3)],
        "F/E": "FFFE",
        "Laden": "YYYN",
        "Level": [1] * 4,
    }
    assert having(crp.read_yard(rows_with(extra)), "full") == "ABC"


def test_a_time_that_could_belong_to_two_dates_asks():
    rows = [
        ["container", "Date In", "Date Out", "Time"],
        ["A", "2027-05-13", "2027-05-14", "08:00"],
    ]
    [question] = questions_of(crp.read_log, rows)
    assert "'Date Out' and 'Date In'" in question.doubt
    assert stays(under_guesses(log_of, rows)) == [("A", may(13, 0), may(14))]


@pytest.mark.parametrize(
    "command",
    [
        ["plan"],
        ["solve"],
        ["premarshal"],
        ["simulate"],
        ["dispatch"],
        ["advise", "--retrieve", "A"],
    ],
)
def test_doubt_stops_a_command_with_all_its_questions(tmp_path, command):
    path = saved(rows_with(TURKISH), tmp_path)
    done = run(*command, path, status=2, input="")
    assert not done.stdout
    assert all(word in done.stderr for word in ("Tehlikeli", "Evet", "Boş"))
    run(*command, path, *pasted(done.stderr), input="")


def test_show_goes_on_under_its_guesses_and_saves_them(tmp_path):
    path, kept = saved(rows_with(TURKISH), tmp_path), tmp_path / "terminal.txt"
    guessed = run("show", path, "--max-height", 3, "--save-options", kept, status=2).stdout
    assert "guessed: 'Tehlikeli' may tell dangerous goods" in guessed
    assert "value = full:Boş=empty" in kept.read_text("utf-8")
    sure = run("show", path, "--options", kept).stdout
    assert sure.splitlines() == [line for line in guessed.splitlines() if "guessed" not in line]
    yard = crp.read_yard(path, options=kept)
    assert (having(yard, "dangerous"), having(yard, "full")) == ("B", "ABD")


@pytest.mark.parametrize("header", ["it's\n'odd'", "a --b", "\x1b[2J $(x)", 'x="y"'])
def test_any_header_can_be_pasted_and_saved(tmp_path, header):
    path, kept = saved(rows_with({header: ["", "3", "", ""]}), tmp_path), tmp_path / "options"
    said = run("show", path, "--save-options", kept, status=2).stderr
    assert "\x1b" not in said
    for options in (pasted(said), ["--options", kept]):
        assert "dangerous goods land" in run("show", path, *options).stdout


def test_the_error_carries_its_questions_through_a_pickle():
    with pytest.raises(crp.FormatError) as doubt:
        crp.read_yard(rows_with({"Classe IMO": ["", "3", "", "8"]}))
    [question] = pickle.loads(pickle.dumps(doubt.value)).questions
    assert (question.place, question.values) == ("rows, line 1", ("3", "8"))
    assert question.guess.options == (("column", "dangerous=Classe IMO"),)


def test_a_history_has_answers_of_its_own(tmp_path):
    path, history = saved(rows_with(TURKISH), tmp_path), tmp_path / "history.csv"
    history.write_text("container,Alpha,Beta\nX,2027-05-13,2027-05-14\nY,2027-05-15,2027-05-19\n")
    command = "advise", path, "--retrieve", "A", "--history", history
    said = run(*command, status=2).stderr
    assert all(word in said for word in ("Tehlikeli", "Alpha"))
    assert "best guess" not in run(*command, *pasted(said), status=None).stderr


def test_the_meaning_of_a_word_finds_its_column():
    rows = rows_with({"Xq": ["aa", "bb", "aa", "cc"]})
    yard = crp.read_yard(rows, values={"full": {"aa": "empty", "BB": "full", "cc": "unknown"}})
    assert [box.full for box in yard] == [False, True, False, None]


@pytest.mark.parametrize(
    ("field", "header", "cells", "meanings", "expected"),
    [
        ("size", "Size", ["kurz", "20", "20", "20"], {"kurz": 20}, [20] * 4),
        (
            "reefer",
            "Reefer",
            ["aus", "an", "x1", "N"],
            {"aus": "no", "*": "yes"},
            [False, True, True, False],
        ),
        ("dangerous", "IMDG", ["paint", "", "8", ""], {"paint": "3"}, ["3", False, "8", False]),
    ],
)
def test_any_field_may_have_words_of_its_own(field, header, cells, meanings, expected):
    yard = crp.read_yard(rows_with({header: cells}), values={field: meanings})
    assert [getattr(box, field) for box in yard] == expected


@pytest.mark.parametrize(
    ("option", "error"),
    [
        (["--value", "full=empty"], "FIELD:WORD=MEANING"),
        (["--value", "full:x=half"], "full, empty, unknown"),
        (["--value", "colour:x=red"], "unknown field 'colour'"),
        (["--where", "row"], "HEADER=VALUE"),
        (["--where", "Depot=North"], "no 'Depot' column"),
        (["--where", "row=9"], "no row has '9'"),
        (["--day-start", "noon"], "06:00"),
    ],
)
def test_a_wrong_answer_is_refused(tmp_path, option, error):
    assert error in run("plan", saved(PLAIN, tmp_path), *option, status=2).stderr


def test_where_keeps_the_rows_that_have_one_of_its_values():
    rows = rows_with({"Xq": ["north", "a, b", "South", ""]})
    for wanted, ids in [("NORTH,south", "AC"), ('"a, b",', "BD"), (["a, b"], "B")]:
        assert having(crp.read_yard(rows, where={"xq": wanted}), "id") == ids
    assert having(crp.read_yard(rows, where={"Xq": "north,south", "row": 3}), "id") == "C"


def test_a_sheet_of_boxes_with_no_slots_asks(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in [
        ("Stock", [list(PLAIN[0]), *(list(row.values()) for row in PLAIN)]),
        ("Class 3", [["container"], ["B"]]),
    ]:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "yard.xlsx")
    [question] = questions_of(crp.read_yard, path)
    assert ("Class 3" in question.place, str(question.guess)) == (True, "--sheet Stock")
    assert len(under_guesses(crp.read_yard, path)) == 4


def test_a_backtest_takes_answers_too():
    rows = [["container", "arrival", "departure"], ["A", may(1), may(2)], ["B", None, None]]
    [question] = questions_of(crp.backtest, rows, layout=SMALL_LAYOUT)
    opening = [
        crp.backtest(rows, SMALL_LAYOUT, options=[answer])["auto"].opening
        for answer in (question.guess, *question.others)
    ]
    assert opening == [0, 1]


def test_the_column_that_tells_most_is_among_those_that_group():
    random, rows = Random(0), []
    for id_, came, left in random_visits(400):
        noise = {f"X{letter}": random.randrange(5) for letter in "abcdefghi"}
        is_long = left is None or (left - came).days + random.gauss(0, 1) > 3
        rows.append(
            {"container": id_, "arrival": came, "departure": left, **noise, "Xz": "pq"[is_long]}
        )
    assert "Xz" in log_of(rows).groupings


def test_faults_of_one_kind_take_one_line():
    rows = [["container", "arrival", "departure"], ["A", may(1), may(2)], ["B", "soon", may(2)]]
    rows += [[f"C{minute}", may(3, 9, minute), may(3)] for minute in range(50)]
    with pytest.warns(UserWarning, match="left out") as warned:
        assert len(crp.read_log(rows).faults) == 51
    assert ["50 rows" in str(warning.message) for warning in warned] == [False, True]


@pytest.mark.parametrize(("field", "others"), [("bay", {}), ("block", {"bay": 1})])
def test_an_unknown_column_that_tells_stacks_apart_is_guessed_to_be_their_place(field, others):
    rows = [
        {"container": f"{place}{tier}", "Xq": place, "row": 1, "tier": tier, **others}
        for place in (1, 3, 5)
        for tier in (1, 2)
    ]
    yard = under_guesses(crp.read_yard, rows)
    assert ([getattr(box.slot, field) for box in yard], yard.faults) == (list("113355"), ())


def test_a_category_may_be_a_column_that_repeats_another():
    rows = [
        {"container": id_, "arrival": came, "departure": left, "Code": came.minute % 3}
        for id_, came, left in random_visits(40)
    ]
    rows = [row | {"Name": f"firm {row['Code']}"} for row in rows]
    layout = [{"block": "A", "bay": "1-3", "row": "1-4", "max_height": 3}]
    results = [
        crp.backtest(rows, layout, policies="category", category=h) for h in ("Code", "Name")
    ]
    assert results[0]["category"].seconds == results[1]["category"].seconds


def departing(header, *cells, **more):
    return [
        {"container": "ABC"[at], "row": at + 1, "tier": 1, header: cell}
        | {other: its[at] for other, its in more.items()}
        for at, cell in enumerate(cells)
    ]


@pytest.mark.parametrize(
    "rows",
    [
        departing("Departure", "2200", "2330", "0015"),
        departing("Pickup", "22:00-23:00", "23:00-00:00", "01:00-02:00"),
        departing("ETD", 290427, 300427, 30527),
        departing("Pickup", may(1), None, may(3), Shipped=[None, may(2), None]),
    ],
)
def test_an_order_that_is_hidden_asks_and_guesses_rightly(rows):
    moves = under_guesses(crp.read_yard, rows).retrieve().moves
    assert "".join(move.container for move in moves) == "ABC"


def test_dates_with_no_year_get_no_guess():
    [question] = questions_of(crp.read_yard, departing("Departure Date", "30.04", "03.05"))
    assert question.guess is None


def test_the_times_of_a_truck_are_no_stay():
    rows = [
        ["container", "Time In", "Time Out", "Transaction"],
        ["A", may(1), may(1, 8, 30), "Receive"],
        ["A", may(4), may(4, 8, 20), "Deliver"],
    ]
    assert stays(under_guesses(log_of, rows)) == [("A", may(1, 8, 30), may(4, 8, 20))]
    [question] = questions_of(log_of, rows)
    assert len(crp.read_log(rows, options=question.others)) == 2


def test_a_log_may_have_dates_of_six_digits():
    rows = [["container", "arrival", "departure"], ["A", "130527", "150527"]]
    assert stays(under_guesses(log_of, rows)) == [("A", may(13, 0), may(15, 0))]


def test_expected_departures_stand_in_only_where_no_other_date_could_be_the_true_one():
    rows = [["Xq", "arrival", "ETD", "Lähtö"], ["A", may(1), may(2), may(3)]]
    columns = {"container": "Xq"}
    assert stays(log_of([row[:3] for row in rows], columns=columns)) == [("A", may(1), may(2))]
    assert stays(under_guesses(log_of, rows, columns=columns)) == [("A", may(1), may(3))]


def test_a_log_may_have_its_gate_and_its_quay_in_columns_of_their_own():
    rows = [
        ["container", "Gate In", "Gate Out", "Load Date", "Discharge Date"],
        ["A", may(1), None, may(4), None],
        ["B", None, may(3), None, may(2)],
    ]
    assert stays(under_guesses(log_of, rows)) == [("A", may(1), may(4)), ("B", may(2), may(3))]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ["Done", "Cancelled", "Done"]),
        ("Job Status", ["", "VOID", "OK"]),
        ("Xq", ["erledigt", "storniert", "erledigt"]),
        ("Deleted", ["0", "1", ""]),
        ("Cancelled At", ["", "2027-05-01 08:00", ""]),
    ],
)
def test_a_log_asks_about_rows_that_were_cancelled_but_have_times(header, cells):
    visits = [
        {"container": id_, "arrival": may(1), "departure": may(2), header: cell}
        for id_, cell in zip("ABC", cells, strict=True)
    ]
    events = [
        {"container": id_, "event": "Gate in", "time": may(1), header: cell}
        for id_, cell in zip("ABC", cells, strict=True)
    ]
    for rows in (visits, events):
        assert len(under_guesses(crp.read_log, rows)) == 2
        assert len(crp.read_log(rows, columns={"ignore": header})) == 3


@pytest.mark.parametrize("header", ["Customs Hold", "Booking Status", "Remarks"])
def test_a_cancelled_paper_is_no_cancelled_visit(header):
    rows = [
        {"container": id_, "arrival": may(1), "departure": may(2), header: cell}
        for id_, cell in zip("AB", ["Active", "Cancelled"], strict=True)
    ]
    assert len(crp.read_log(rows)) == 2
