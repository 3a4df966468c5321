"""A caller's own stacking policy in a backtest."""

import pickle
import re
from datetime import timedelta

import crp
import pytest
from crp import Crane
from support.commands import ROOT
from support.logs import random_visits

LOG = crp.read_log(ROOT / "examples/visits.csv")
LAYOUT = ROOT / "examples/visits-layout.csv"
PLAIN = [["container", "arrival", "departure"], *random_visits(500)]


def layout(blocks="A"):
    return [["block", "bay", "row", "max_height"], *([b, "1-4", "1-4", 4] for b in blocks)]


def leveling(box, slots, now):
    return min(slots, key=lambda it: (it.slot.tier, it.travel))


def leveling_from_a_lane(box, slots, now):
    return min(slots, key=lambda it: (it.strands, len(it.buries), it.travel))


def assert_is_leveling(policy, log, ground, **keywords):
    result = crp.backtest(
        log, ground, policies={"mine": policy, "leveling": "leveling"}, **keywords
    )
    assert result["mine"].relocations > 0
    assert list(result.moves("mine")) == list(result.moves("leveling"))
    assert result["mine"][1:] == result["leveling"][1:]


@pytest.mark.parametrize("between_bays", ["never", "needed", "freely"])
def test_leveling_by_hand_makes_the_very_same_moves(between_bays):
    assert_is_leveling(leveling, LOG, LAYOUT, between_bays=between_bays)
    assert_is_leveling(leveling, PLAIN, layout("AB"), between_bays=between_bays)


@pytest.mark.parametrize("crane", [Crane.reach_stacker(), Crane.straddle_carrier()])
def test_leveling_by_hand_from_a_lane(crane):
    assert_is_leveling(leveling_from_a_lane, PLAIN, layout("AB"), crane=crane)


def test_it_sees_the_yard_as_it_stands_and_no_departure_that_was_not_announced():
    asked = []

    def spy(box, slots, now):
        asked.append((box, slots, now))
        return slots[-1].slot

    result = crp.backtest(PLAIN, layout(), policies={"spy": spy}, between_bays="freely")
    assert all(box.departure is None for box, _, _ in asked)
    arrivals = {id_: came for id_, came, _ in PLAIN[1:]}
    piles, questions = {}, iter(asked)
    for time, move in result.moves("spy"):
        if move.target:
            box, slots, now = next(questions)
            assert (box.id, box.slot, box.arrival) == (
                move.container,
                move.source,
                arrivals[box.id],
            )
            assert (now, slots[-1].slot) == (time, move.target)
            for it in slots:
                assert [other.id for other in it.buries] == piles.get(it.slot[:3], [])[::-1]
            piles.setdefault(move.target[:3], []).append(move.container)
        if move.source:
            piles[move.source[:3]].pop()


def test_an_appointment_is_shown_as_the_start_of_its_window():
    told = {}

    def spy(box, slots, now):
        told[box.id] = box.departure
        return slots[0]

    crp.backtest(PLAIN, layout("AB"), policies={"spy": spy}, window="4h")
    for id_, _, left in PLAIN[1:]:
        assert told[id_] is None if left is None else told[id_].hour % 4 == 0
        assert left is None or timedelta(0) <= left - told[id_] < timedelta(hours=4)


@pytest.mark.parametrize("choice", [0, None, crp.Slot("A", 9, 9, 1)])
def test_a_choice_that_was_not_offered_is_refused(choice):
    with pytest.raises(crp.CrpError, match=r"'mine' must return one of the legal slots .* 'TSTU0"):
        crp.backtest(PLAIN, layout(), policies={"mine": lambda *_: choice})


def test_its_first_error_reaches_the_caller():
    calls = []
    with pytest.raises(ZeroDivisionError):
        crp.backtest(PLAIN, layout(), policies={"mine": lambda *it: calls.append(it) or 1 / 0})
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        ({"auto": leveling}, "is one of ours"),
        ({"mine": "auto"}, "under its own name"),
        ({"mine": 3}, "unknown policy 3"),
        ({"a\nb": leveling}, "printable text"),
        ({1: leveling}, "printable text"),
        ([leveling], "give a function with its name"),
        ({}, "policies must be some of"),
    ],
)
def test_wrong_policies(policies, message):
    with pytest.raises(crp.CrpError, match=message):
        crp.backtest(PLAIN, layout(), policies=policies)


def test_its_name_stays_text_in_every_output(tmp_path):
    name = "=<b>$\\x{$"
    policies = {name: leveling, "min-max": leveling, "hindsight": "hindsight", "later": "later"}
    result = pickle.loads(pickle.dumps(crp.backtest(PLAIN, layout(), policies=policies)))
    assert result["min-max"][1:] == result[name][1:] != result["hindsight"][1:]
    assert name in repr(result)
    assert "<b>" not in result.to_html()
    for suffix in ("csv", "json", "svg"):
        result.write(tmp_path / f"result.{suffix}")
    result.write_moves(tmp_path / "moves.csv")
    for file in ("result.csv", "moves.csv"):
        assert not re.search("^=", (tmp_path / file).read_text(), re.M)
