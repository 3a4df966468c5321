"""Files on which a guess would go wrong. Each is read rightly, or asks and guesses rightly."""

import csv
from datetime import datetime, timezone

import crp
import pytest
from support.answers import DOUBTFUL, pasted, questions_of, under_guesses
from support.commands import run
from support.logs import log_of, may, stays


def jobs(name, *options, asks):
    command = "plan", DOUBTFUL / name, *options, "--format", "csv"
    if asks:
        done = run(*command, status=2, cwd=DOUBTFUL)
        assert not done.stdout
        command += tuple(pasted(done.stderr))
    return list(csv.DictReader(run(*command, cwd=DOUBTFUL).stdout.splitlines()))


def yard(name, asks):
    return under_guesses(crp.read_yard, DOUBTFUL / name) if asks else crp.read_yard(DOUBTFUL / name)


@pytest.mark.parametrize(
    ("name", "asks", "field", "values"),
    [
        ("dg_header_french.csv", True, "dangerous", [False, "3", "8", "9", False, False]),
        ("dg_header_spanish.csv", True, "dangerous", [False, "3", "8", "9", False, False]),
        ("dg_free_text.csv", False, "dangerous", [False, "3", "8", "9", False, False]),
        ("mixed_sizes.csv", False, "size", [20, 20, 40, 40, 20, 40]),
        ("platform.csv", False, "oog", [False, False, True, False]),
        ("full_words.csv", True, "full", [True, True, False, True]),
        ("exponent_weight.csv", False, "weight", [21.5, 9.9]),
    ],
)
def test_the_cargo(name, asks, field, values):
    assert [getattr(box, field) for box in yard(name, asks)] == values


@pytest.mark.parametrize(
    ("name", "asks", "bays"),
    [
        ("site_ref.csv", True, ["T1-1", "T2-1"]),
        ("dotted_position.csv", False, ["B-15", "B-17"]),
        ("half_slot.csv", True, ["A-01-A", "A-01-B"]),
        ("slot_code_as_bay.json", False, ["Q1-411", "Q1-413"]),
        ("hint_swaps.csv", True, ["1-1", "1-2", "1-3", "2-1", "2-2", "2-3"]),
    ],
)
def test_the_places(name, asks, bays):
    read = yard(name, asks)
    assert sorted({f"{box.slot.block}-{box.slot.bay}" for box in read}) == bays
    assert not read.faults


@pytest.mark.parametrize(
    ("name", "options", "asks", "first"),
    [
        ("order_number.csv", [], False, "EARLY"),
        ("order_date.csv", [], False, "EARLY"),
        ("seq_number.csv", [], False, "EARLY"),
        ("ddmmyy.csv", [], True, "APRIL30"),
        ("midnight.csv", [], True, "TONIGHT"),
        ("wrong_hour.csv", ["--column", "departure=Fecha Retiro"], False, "CRPU0000027"),
    ],
)
def test_the_order_of_departure(name, options, asks, first):
    assert jobs(name, *options, asks=asks)[0]["container"] == first


@pytest.mark.parametrize("name", ["order_number_only.csv", "pickup_number.csv"])
def test_a_reference_is_no_order_of_departure(name):
    assert all(box.departure is None for box in yard(name, asks=True))
    assert "no priority or departure" in run("plan", DOUBTFUL / name, status=2).stderr


def test_a_time_after_midnight_is_typed_as_the_export_has_it():
    night = crp.read_yard(DOUBTFUL / "midnight.csv", day_start="12:00")
    assert len(night.retrieve(until="00:30").moves) == 2
    assert len(jobs("midnight.csv", "--day-start", "12:00", "--until", "00:30", asks=False)) == 2


def test_a_sheet_with_another_header_is_part_of_the_yard():
    assert str(yard("skipped_sheet.xlsx", asks=True)["D"].slot) == "1-2-2"


def test_a_layouts_own_column_may_close_ground():
    moves = jobs("typo_yard.csv", "--layout", "typo_layout.csv", asks=True)
    assert {job["to_row"] for job in moves if job["action"] == "relocate"} <= {"1", "3"}


def test_boxes_with_a_date_of_leaving_and_no_slot_have_left():
    arrival = "--store", "N", "--departure", "stays", "--max-height", 3
    assert "they have left" in run("advise", DOUBTFUL / "left_not_lost.csv", *arrival).stderr


@pytest.mark.parametrize(
    ("name", "asks", "arrivals", "departures"),
    [
        ("few_odd_sizes.csv", False, 20, 16),
        ("odd_iso.csv", False, 40, 32),
        ("id_rival.csv", False, 4, 4),
        ("job_times.csv", True, 2, 2),
        ("phantom.csv", True, 2, 2),
        ("daily_report.xlsx", False, 7, 2),
        ("two_headers.xlsx", False, 10, 8),
        ("edi_cancel_by_reference.edi", False, 1, 1),
        ("edi_late_cancel.edi", False, 1, 1),
        ("edi_replace.edi", False, 2, 2),
        ("edi_test_flag.edi", False, 1, 1),
        ("edi_unob.edi", False, 1, 0),
        ("edi_cut_between_messages.edi", True, 2, 1),
        ("edi_wrong_count.edi", True, 1, 1),
        ("edi_two_depots.edi", True, 1, 1),
    ],
)
def test_the_visits(name, asks, arrivals, departures):
    log = under_guesses(log_of, DOUBTFUL / name) if asks else log_of(DOUBTFUL / name)
    left = sum(visit.departure is not None for visit in log.visits)
    assert (log.opening, len(log.visits), left, log.faults) == (0, arrivals, departures, ())


def utc(day, hour):
    return may(day, hour).replace(tzinfo=timezone.utc)


@pytest.mark.parametrize(
    ("name", "asks", "stay"),
    [
        ("serial_log.csv", True, (may(3, 9), may(6, 9))),
        ("same_hour_header.csv", False, (may(13, 8), may(14, 22))),
        ("edi_replace_wrong_month.edi", False, (may(3), datetime(2027, 6, 4, 8))),
        ("edi_format_206.edi", False, (utc(3, 6), utc(4, 6))),
        ("edi_format_207.edi", False, (utc(3, 6), utc(4, 6))),
        ("edi_zone_letters.edi", True, (utc(3, 8), utc(3, 15))),
    ],
)
def test_the_last_stay(name, asks, stay):
    log = under_guesses(log_of, DOUBTFUL / name) if asks else log_of(DOUBTFUL / name)
    assert stays(log)[-1][1:] == stay


def test_day_and_month_are_asked_for():
    [question] = questions_of(crp.read_log, DOUBTFUL / "ambiguous_log.csv")
    assert [str(it) for it in (question.guess, *question.others)] == [
        "--date-order dmy",
        "--date-order mdy",
    ]
    until = "--until", "2027-04-01 08:00"
    assert "--date-order" in run("plan", DOUBTFUL / "ambiguous_yard.csv", *until, status=2).stderr


@pytest.mark.parametrize(
    ("name", "groupings"),
    [
        ("slot_tells.csv", {"client"}),
        ("leak_serial.csv", {"leaves_by"}),
        ("leak_shift.csv", {"leaves_by"}),
        ("same_header.csv", {"Transport"}),
        ("ninth_group.csv", {"ИНН", "Смена", "Пост", "Ворота", "Направление"}),
    ],
)
def test_the_groups(name, groupings):
    assert set(log_of(DOUBTFUL / name).groupings) == groupings


def test_each_of_two_equal_headers_can_be_named():
    columns = {"ignore": "Transport", "group": "Transport (2)"}
    assert log_of(DOUBTFUL / "same_header.csv", columns=columns).groupings == ("Transport (2)",)


def test_goods_that_no_segment_places_are_in_the_only_box():
    [visit] = log_of(DOUBTFUL / "edi_goods_no_sgp.edi").visits
    assert (visit.cargo.reefer, visit.cargo.dangerous) == (True, "3")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("load_order.edi", "'COPRAR'"), ("event_column_missing.csv", "no event column")],
)
def test_an_error_names_its_cause(name, cause):
    assert cause in run("show", DOUBTFUL / name, status=2).stderr
