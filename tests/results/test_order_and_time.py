"""No result depends on the order of a table's rows, or on how a clock is set."""

from datetime import datetime, timedelta
from random import Random
from statistics import fmean
from zoneinfo import ZoneInfo

import crp
import pytest
from crp import Container
from crp._model.yards.options import checked_advice_options
from crp._solving.yards.trials import _core_visits
from support.commands import ROOT
from support.events import layout_of
from support.examples import LAYOUT, VISITS, rows_of
from support.results import FILES

BERLIN = ZoneInfo("Europe/Berlin")


def outcome(rows, layout, **settings):
    result = crp.backtest(rows, layout, **settings)
    return [(totals, list(result.moves(totals.policy))) for totals in result]


def orders_of(rows, column):
    by_column = sorted(rows, key=lambda row: row[column])
    return by_column, by_column[::-1], Random(0).sample(rows, len(rows))


@pytest.mark.parametrize("settings", [{}, {"window": "4h", "punctual": 0.8, "seed": 3}])
def test_a_backtest_is_the_same_whatever_the_order_of_the_visits(settings):
    rows = [row | {"arrival": row["arrival"][:10]} for row in rows_of(VISITS)]
    rows += [row | {"container": f"S{at}", "arrival": ""} for at, row in enumerate(rows[:9])]
    wanted = outcome(rows, LAYOUT, **settings)
    assert all(outcome(it, LAYOUT, **settings) == wanted for it in orders_of(rows, "departure"))


def test_a_backtest_is_the_same_whatever_the_order_of_the_events():
    rows = [
        {
            "container": row["container"],
            "event": event,
            "time": row[end][:10],
            "leaves_by": row["leaves_by"],
        }
        for row in rows_of(VISITS)
        for event, end in (("gate in", "arrival"), ("gate out", "departure"))
        if row[end]
    ]
    wanted = outcome(rows, LAYOUT)
    assert all(outcome(it, LAYOUT) == wanted for it in orders_of(rows, "time"))


def test_the_real_depot_gives_one_result(data):
    rows, layout = rows_of(data / "flows/depot-40.csv")[:2_000], layout_of("A", 24, 6, 5)
    orders = rows, *orders_of(rows, "departure")
    assert len({tuple(crp.backtest(it, layout, policies="later,auto")) for it in orders}) == 1


def test_ids_that_are_numbered_by_departure_tell_a_policy_nothing():
    """Two boxes come at once. The first to leave must be stored first half of the time."""

    def share_stored_first(numbers, seed):
        log = [
            {
                "container": f"U{pair:03}{number}",
                "arrival": 10 * pair,
                "departure": 10 * pair + stay,
            }
            for pair in range(200)
            for number, stay in zip(numbers, (1, 2), strict=True)
        ]
        layout = [*layout_of("A", 1, 1, 2), {"block": "A", "bay": 2, "row": 1, "max_height": 1}]
        result = crp.backtest(log, layout, policies="later", seed=seed)
        stored = [move.container for _, move in result.moves("later") if move.source is None]
        return fmean(id_.endswith(numbers[0]) for id_ in stored[::2])

    shares = [share_stored_first(numbers, seed) for numbers in ("12", "21") for seed in range(3)]
    assert all(0.4 < share < 0.6 for share in shares)
    assert len(set(shares)) > 2


def test_a_live_yard_and_a_simulation_ignore_the_order_of_the_export():
    def results(rows):
        yard = crp.read_yard(rows, layout=ROOT / "examples/terminal-layout.csv")
        live, ids = crp.LiveYard(yard), sorted(box.id for box in yard)
        moves = [live.retrieve(*ids[first::10], at=first) for first in range(10)]
        return moves, yard.simulate(window=40, runs=4)

    rows = rows_of(ROOT / "examples/terminal.csv")
    assert results(rows) == results(rows[::-1])


def test_moments_in_the_hour_that_is_repeated_are_compared_in_utc():
    first = datetime(2027, 10, 31, 2, 50, tzinfo=BERLIN)
    second = datetime(2027, 10, 31, 2, 10, tzinfo=BERLIN, fold=1)
    boxes = [Container("SECOND", departure=second), Container("FIRST", departure=first)]
    empty = crp.Yard.from_layout(layout_of("A", 1, 2, 1))
    live = crp.LiveYard(empty)
    for box in boxes:
        live.store(box, at=first - timedelta(days=1))
    rows = [
        {"container": box.id, "row": at, "tier": 1, "departure": box.departure}
        for at, box in enumerate(boxes)
    ]
    for yard in (live.yard, empty.place(boxes[0]).after.place(boxes[1]).after, crp.read_yard(rows)):
        assert [move.container for move in yard.retrieve().moves] == ["FIRST", "SECOND"]
        assert [move.container for move in yard.retrieve(until=first).moves] == ["FIRST"]


@pytest.mark.parametrize("step", [1, -1])
def test_a_window_follows_the_clock_of_its_own_time(step):
    log = crp.read_log(rows_of(FILES / "dst_windows.csv")[::step])._log
    options = checked_advice_options("auto", "4h", crp.Crane(), "needed")
    ground = crp.Yard.from_layout(LAYOUT)._inventory.blocks[0].ground
    opens = [
        log.moment(it.info.expected) for it in _core_visits(log, [ground], options, 1, Random(0))
    ]
    assert list(map(str, opens)) == ["2027-03-02 08:00:00+01:00", "2027-05-02 08:00:00+02:00"]
