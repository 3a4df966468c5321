"""What `auto` is compared with: the simple rules, the terminal's own moves, and the waits."""

import re
from datetime import datetime, timedelta
from random import Random
from statistics import fmean

import crp
import pytest
from support.events import layout_of
from support.examples import LAYOUT, VISITS, rows_of
from support.logs import may

from benches import generated_visits

STILL = crp.Crane(0, 0, 0)
SIMPLE = ("random", "leveling", "category", "later")


def seconds(visits, policy, layout=LAYOUT, **keywords):
    return crp.backtest(visits, layout, policies=policy, **keywords)[policy].seconds


@pytest.mark.parametrize("header", ["Shipping Line", "Vessel", "Colour"])
def test_a_random_column_does_not_weaken_the_rules(header):
    random, layout = Random(0), layout_of("A", 12, 6, 5)
    depot = generated_visits.depot(900, 4, seed=0)
    depot = [dict(zip(depot[0], row, strict=True)) for row in depot[1:]]
    for visits in (rows_of(VISITS), depot):
        noisy = [visit | {header: f"x{random.randrange(9)}"} for visit in visits]
        for policy in ("category", "later"):
            assert seconds(noisy, policy, layout) <= seconds(visits, policy, layout)


@pytest.mark.parametrize("rule", ["category", "later"])
def test_noise_in_the_expected_time_does_not_weaken_a_rule(rule):
    random, visits = Random(0), rows_of(VISITS)

    def blurred(text):
        return text and datetime.fromisoformat(text) + timedelta(minutes=random.randint(-30, 30))

    noisy = [visit | {"expected": str(blurred(visit["expected"]))} for visit in visits]
    assert seconds(noisy, rule) < 1.01 * seconds(visits, rule)


def targets(result, policy):
    return [move.target.row for _, move in result.moves(policy) if not move.source]


def test_category_goes_by_the_columns_that_are_named():
    visits = [
        {"container": f"U{n}", "arrival": n, "departure": 50, "line": line, "owner": owner}
        for n, (line, owner) in enumerate(["ax", "bx", "ay", "by"] * 3)
    ]
    for named, rows in (("Line", "1212"), ("owner", "1122"), (["line", "owner"], "1234")):
        result = crp.backtest(visits, layout_of("A", 1, 4, 6), category=named)
        found = targets(result, "category")[:4]
        assert [found.index(row) for row in found] == [rows.index(row) for row in rows]


def test_later_takes_the_nearest_stack_that_leaves_later_or_else_the_lowest():
    visits = [
        {"container": f"U{n}", "arrival": n, "departure": due, "expected": due}
        for n, due in enumerate([50, 40, 60, 55, 45, 70])
    ]
    result = crp.backtest(visits, layout_of("A", 1, 2, 5), policies="later")
    assert targets(result, "later") == list("112221")


def test_later_guesses_from_the_median_stay_of_the_group():
    stays = {"quick": 1, "slow": 30}
    first = [(0, "slow"), (0, "quick"), (40, "quick"), (40.1, "slow"), (40.2, "quick")]
    visits = [
        {"container": f"U{n}", "arrival": at, "departure": at + stays[kind], "kind": kind}
        for n, (at, kind) in enumerate(first)
    ]
    result = crp.backtest(visits, layout_of("A", 1, 2, 5), policies="later", category="kind")
    assert targets(result, "later")[2:] == list("122")


def test_appointments_help_every_policy_and_less_if_they_are_missed():
    visits, layout = generated_visits.lottery(900, 10, seed=0), layout_of("A", 8, 6, 5)
    results = [
        crp.backtest(visits, layout, crane=STILL, policies="later,auto", **keywords)
        for keywords in ({"window": "3d"}, {"window": "3d", "punctual": 0.2}, {})
    ]
    for policy in ("later", "auto"):
        kept, missed, none = (result[policy].relocations for result in results)
        assert kept < missed < none


def test_the_answer_names_the_best_rule_and_what_appointments_add():
    result = crp.backtest(VISITS, LAYOUT)
    best, auto = min((result[name] for name in SIMPLE), key=lambda it: it.seconds), result["auto"]
    more = (auto.seconds - seconds(VISITS, "auto", window="4h")) / best.seconds
    share = 1 - auto.seconds / best.seconds
    answer = (
        f"On this log, auto would have saved {share:.1%} of the crane time "
        f"({share * best.seconds / 3600:.1f} hours) against the best simple rule, {best.policy}. "
    )
    assert answer in str(result)
    assert f"Truck appointments in windows of 4 hours would save {more:.1%} more." in str(result)
    assert result.to_html().index(answer) < result.to_html().index("<table")


def test_a_loss_is_called_a_loss():
    # Each pair's second box seems to leave first, so auto puts it on the other. It leaves last.
    visits = [
        {"container": f"{pair}-{box}", "arrival": 100 * pair + box}
        | {"expected": 100 * pair + expected, "departure": 100 * pair + departure}
        for pair in range(200)
        for box, expected, departure in [(1, 10, 30), (2, 5, 40)]
    ]
    crane = crp.Crane(trolley=5)
    result = crp.backtest(visits, layout_of("A", 1, 2, 2), policies="leveling,auto", crane=crane)
    assert result["auto"].seconds > result["leveling"].seconds
    assert re.search(r"auto would have lost [0-9.]+% of the crane time", str(result))


def test_the_charts_have_round_ticks_and_dates():
    page = crp.backtest(VISITS, LAYOUT).to_html()
    for chart in re.findall("<svg.*?</svg>", page):
        ticks = [float(text.replace(",", "")) for text in re.findall('"end">([^<]+)', chart)]
        assert f"{ticks[1]:e}"[:4] in ("1.00", "2.00", "5.00")
        assert ticks == pytest.approx([ticks[1] * step for step in range(len(ticks))])
        dates = re.findall('"middle">([^<]+)', chart)
        assert re.fullmatch(r"\d+ \w{3} 2027(,\d+ \w{3}){2,}", ",".join(dates))


def test_the_waits_follow_from_the_moves():
    result = crp.backtest(VISITS, layout_of("AB", 5, 6, 5))
    for outcome in result:
        free, waits = {}, []
        for time, move in result.moves(outcome.policy):
            block = (move.source or move.target).block
            free[block] = max(free.get(block, time), time) + timedelta(seconds=move.seconds)
            if not (move.source and move.target):
                waits.append((free[block] - time).total_seconds())
        assert outcome.mean_wait == pytest.approx(fmean(waits), abs=0.01)
        assert outcome.long_wait == pytest.approx(
            sorted(waits)[(95 * len(waits) - 1) // 100], abs=0.01
        )


@pytest.mark.filterwarnings("error")
def test_a_crane_that_cannot_keep_up_gets_a_warning():
    def visits(gap):
        times = [may(1) + timedelta(seconds=gap * n) for n in range(120)]
        return [
            {"container": n, "arrival": times[n], "departure": times[n + 20]} for n in range(100)
        ]

    assert crp.backtest(visits(600), LAYOUT)["auto"].long_wait < 600
    with pytest.warns(UserWarning, match="a crane cannot keep up with the log under .*auto"):
        crp.backtest(visits(20), LAYOUT)
    # A few minutes' work within a few seconds is a rush, and no overload.
    assert crp.backtest(visits(0.1)[:5], LAYOUT)["auto"].long_wait > 60


def terminal_log(has_slots):
    events = [
        ("X", "gate in", "A-1-1-1"),
        ("Y", "gate in", "A-1-1-2"),
        ("Y", "rehandle", "A-2-2-1"),
        ("X", "gate out", "A-1-1-1"),
        ("Y", "gate out", "A-2-2-1"),
    ]
    return [
        {"container": id_, "event": event, "time": may(day)}
        | ({"position": slot} if has_slots else {})
        for day, (id_, event, slot) in enumerate(events, 1)
    ]


def test_actual_has_the_terminals_own_relocations_and_seconds():
    layout = layout_of("A", 2, 2, 2)
    result = crp.backtest(terminal_log(True), layout)
    moves = [move for _, move in result.moves("actual")]
    assert result["actual"][:5] == ("actual", 2, 2, 0, 1)
    truly = crp.Yard.from_layout(layout).verify(moves)
    assert result["actual"].seconds == pytest.approx(truly)
    assert truly == pytest.approx(5 * 30 + 3 * 43.5 + 10 * 1.2)


def test_without_slots_actual_has_only_the_count(tmp_path):
    result = crp.backtest(terminal_log(False), layout_of("A", 2, 2, 2))
    assert (result["actual"].relocations, result["actual"].seconds) == (1, None)
    assert re.search(r"actual +0 +0\.500\n", str(result))
    for suffix in ("html", "json", "csv", "png"):
        result.write(tmp_path / f"result.{suffix}")
    assert rows_of(tmp_path / "result.csv")[-1]["seconds"] == ""
    with pytest.raises(crp.CrpError, match="lacks some slots"):
        result.moves("actual")
