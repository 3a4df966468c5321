"""What a backtest comes to: its interval, its doubts, money, and the stretch that it counts."""

import json
import pickle
import re
from datetime import date, datetime, timedelta
from functools import cache
from statistics import fmean

import crp
import pytest
from crp._write.backtest.weeks import weeks_of
from support.commands import run
from support.events import layout_of
from support.examples import LAYOUT, VISITS, rows_of

from benches import generated_visits

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BOTH = ["later", "auto"]
GROUND = layout_of("A", 7, 6, 5)
COST = {"hour": 90, "lift": 4}


@cache
def depot(seed=0, count=450):
    return generated_visits.depot(count, 6, seed)


def test_the_interval_holds_the_long_run_saving_about_19_times_in_20():
    verdicts = [crp.backtest(depot(seed), GROUND, policies=BOTH).verdict for seed in range(150)]
    true = fmean(verdict.saved for verdict in verdicts)
    held = fmean(verdict.interval[0] <= true <= verdict.interval[1] for verdict in verdicts)
    assert 0.88 <= held < 1


def test_the_text_has_the_verdicts_figures():
    result = crp.backtest(depot(count=1_000), layout_of("A", 10, 6, 5), policies=BOTH)
    verdict, later, auto = result.verdict, *result
    assert verdict.saved == pytest.approx(1 - auto.seconds / later.seconds)
    assert verdict.hours == pytest.approx((later.seconds - auto.seconds) / 3600)
    assert verdict.relocations == auto.relocations - later.relocations
    assert (verdict.doubt, verdict.money, verdict.money_a_year) == (None, None, None)
    low, high = verdict.interval
    change = f"{abs(auto.relocations / later.relocations - 1):.0%}"
    more = "more" if auto.relocations > later.relocations else "fewer"
    assert (
        f"saved {verdict.saved:.1%} of the crane time ({verdict.hours:.1f} hours) against the "
        f"simple rule later. The 95% interval is {low:.1%} to {high:.1%}. It makes {change} {more} "
        f"relocations ({auto.relocations} against {later.relocations})."
    ) in repr(result)


def test_an_interval_around_0_names_no_winner():
    results = (crp.backtest(depot(seed), GROUND, policies=BOTH) for seed in range(50))
    unsure = next(it for it in results if it.verdict.interval[0] < 0)
    assert re.search("from a loss of .*% to a saving of .*%, so this log cannot tell", repr(unsure))


def test_there_is_no_verdict_without_auto_and_a_rule():
    assert crp.backtest(depot(), GROUND, policies="auto,hindsight").verdict is None


@pytest.mark.parametrize(
    ("log", "layout", "doubt"),
    [
        (depot(count=100), GROUND, "it is too small, with 100 arrivals where 400 are needed"),
        (
            [{"container": n, "arrival": n, "departure": n + 400} for n in range(450)],
            layout_of("A", 20, 6, 5),
            "it is too small, since it lasts less than 4 median stays",
        ),
        (depot(), layout_of("A", 1, 4, 5), r"later turned away \d+ of the 450 arrivals"),
    ],
)
def test_a_log_that_cannot_tell_says_so_and_gives_no_figure(log, layout, doubt):
    result = crp.backtest(log, layout, policies=BOTH)
    assert result.verdict.interval is None
    assert re.match(doubt, result.verdict.doubt)
    for text in (repr(result), result.to_html()):
        assert "This log cannot tell how auto compares with the simple rule later: " in text
        assert "would have" not in text


def test_money_is_hours_and_lifts_and_the_verdict_is_for_a_year():
    result = crp.backtest(depot(), GROUND, policies=BOTH, cost=COST)
    for totals in result:
        moves = [move for _, move in result.moves(totals.policy)]
        assert totals.cost == pytest.approx(sum(4 + move.seconds / 40 for move in moves))
    times = [time for time, _ in result.moves("auto")]
    saved = result["later"].cost - result["auto"].cost
    a_year = saved * (timedelta(365.25) / (max(times) - min(times)))
    assert (result.verdict.money, result.verdict.money_a_year) == pytest.approx((saved, a_year))
    assert f"would have saved {a_year:,.0f} a year (" in repr(result)
    assert pickle.loads(pickle.dumps(result)).verdict == result.verdict


def test_a_log_without_dates_gives_money_in_all():
    log = [{"container": n, "arrival": n, "departure": n + 1 + n * n % 61} for n in range(450)]
    result = crp.backtest(log, GROUND, policies=BOTH, cost=COST)
    assert result.verdict.money_a_year is None
    assert " in all (" in repr(result)


def test_a_dear_lift_trades_crane_time_for_fewer_relocations():
    log, layout = depot(count=900), layout_of("A", 12, 6, 5)
    quick, cheap, by_lifts = (
        crp.backtest(log, layout, policies="auto", cost=cost)["auto"]
        for cost in (None, "hour=90,lift=20", "lift=1")
    )
    assert max(cheap.relocations, by_lifts.relocations) < 0.7 * quick.relocations
    assert cheap.cost < quick.seconds / 40 + 20 * (2 * 900 + quick.relocations)
    assert cheap.seconds > quick.seconds


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        ("hour=90,move=4", "knows no 'move'"),
        ("90", "knows no '90'"),
        ("hour=ninety", "hour must be a number from 0"),
        ("hour=-1", "hour must be a number from 0"),
        ("lift=nan", "lift must be a number from 0"),
        ("lift=4,5", "knows no '5'"),
        ("hour=1,hour=2", "hour is given twice"),
        ("hour=0,lift=0", "one of them must be above 0"),
        ({"hour": True}, "hour must be a number"),
        (90, "not 90"),
    ],
)
def test_a_wrong_cost_is_named(cost, message):
    with pytest.raises(crp.CrpError, match=message):
        crp.backtest(VISITS, LAYOUT, cost=cost)
    with pytest.raises(crp.CrpError, match=message):
        crp.LiveYard(crp.Yard.from_layout(LAYOUT), cost=cost)


@pytest.mark.parametrize("when", ["2027-03-20", date(2027, 3, 20), datetime(2027, 3, 20)])
def test_from_counts_the_later_moves_of_the_same_replay(when):
    whole = crp.backtest(VISITS, LAYOUT, policies="leveling,auto")
    part = crp.backtest(VISITS, LAYOUT, policies="leveling,auto", from_=when)
    visits = rows_of(VISITS)
    present = sum(it["arrival"] < "2027-03-20" <= it["departure"] for it in visits)
    for totals in part:
        assert list(part.moves(totals.policy)) == list(whole.moves(totals.policy))
        moves = [move for time, move in whole.moves(totals.policy) if time >= datetime(2027, 3, 20)]
        assert totals.seconds == pytest.approx(sum(move.seconds for move in moves))
        assert totals.arrivals == sum(not move.source for move in moves)
        assert totals.departures == sum(not move.target for move in moves)
        assert totals.relocations == len(moves) - totals.arrivals - totals.departures
        assert totals.opening == present
    assert "Only the moves from 2027-03-20 00:00 on are counted" in repr(part)
    assert weeks_of(part._replayed).starts[0] == "20 Mar 2027"


def test_from_is_on_the_logs_own_clock_and_of_its_kind():
    def arrivals(times, when):
        log = [{"container": n, "arrival": time, "departure": ""} for n, time in enumerate(times)]
        return crp.backtest(log, GROUND, policies="auto", from_=when)["auto"].arrivals

    zoned = [f"2027-03-20T{hour:02}:00+05:00" for hour in range(10)]
    assert arrivals(zoned, "2027-03-20 07:00") == arrivals(zoned, "2027-03-20T02:00Z") == 3
    assert arrivals(zoned, "2020-01-01") == 10
    assert arrivals(range(10), 4) == arrivals(range(10), "4") == 6
    for times, when, message in [
        (zoned, 4, "must be a date with a time zone as in the log"),
        (zoned, "03/04/2027", "written like 2027-03-20"),
        (zoned, "2027-03-21", "after the log's last event"),
        (range(10), "2027-03-20", "must be a number"),
        (range(10), [], "must be a number"),
    ]:
        with pytest.raises(crp.CrpError, match=message):
            arrivals(times, when)


def test_the_commands_take_a_cost_and_a_start():
    flags = ("--layout", LAYOUT, "--cost", "hour=90,lift=4")
    done = run("backtest", VISITS, *flags, "--from", "2027-03-20", "--format", "json")
    result = crp.backtest(VISITS, LAYOUT, cost=COST, from_="2027-03-20")
    assert [json.loads(line)["cost"] for line in done.stdout.splitlines()] == [
        totals.cost for totals in result
    ]
    assert (
        "--from is after"
        in run("backtest", VISITS, *flags, "--from", "2030-01-01", status=2).stderr
    )
    assert (
        "--cost prices"
        in run("dispatch", "--layout", LAYOUT, "--cost", "x=1", input="", status=2).stderr
    )


def test_the_page_names_what_was_replayed(tmp_path):
    log = tmp_path / "a&b.csv"
    log.write_text(
        "container,arrival,departure\n"
        "A,2027-05-03 08:00,2027-06-10 08:00\n"
        "B,2027-05-03 09:00,2027-06-11 08:00\n"
        "C,2027-05-04 09:00,2027-06-12 08:00\n"
        "<i>,2027-05-05 09:00,2027-05-05 08:00\n"
    )
    result = crp.backtest(log, LAYOUT, crane=crp.Crane.rtg(), seed=3)
    page = pickle.loads(pickle.dumps(result)).to_html()
    for part in (
        "a&amp;b.csv: 3 visits, from 2027-05-03 08:00 to 2027-06-12 08:00",
        "visits-layout.csv: ",
        " slots in 1 block (",
        "rtg (trolley=2.3, gantry=3.5, gantry_start=40, handling=20, lane=first, hoist=4.4, ",
        "<dt>Rows left out</dt><dd>1</dd>",
        "line 5: &#x27;&lt;i&gt;&#x27; leaves at",
        "<dt>Seed</dt><dd>3</dd>",
    ):
        assert part in page


def test_the_yard_stays_full_in_a_quiet_week():
    log = [{"container": n, "arrival": "2027-05-03", "departure": "2027-06-10"} for n in range(21)]
    fill = weeks_of(crp.backtest(log, GROUND, policies="auto")._replayed).panels[-1]
    assert fill.lines == {"yard": [10.0] * 6}


@pytest.mark.parametrize(
    "stray",
    [("2017-03-02", "2027-03-05"), ("2001-01-01", "2001-01-02"), ("2027-03-02", "2072-03-09")],
)
def test_one_stray_date_changes_neither_the_weeks_nor_the_year(stray):
    odd = [*depot(), ["STRAY", *(f"{day} 12:00:00" for day in stray), "empty", "L0"]]
    usual, result = (crp.backtest(log, GROUND, policies=BOTH, cost=COST) for log in (depot(), odd))
    assert weeks_of(result._replayed).starts == weeks_of(usual._replayed).starts
    rates = [it.verdict.money_a_year / it.verdict.money for it in (usual, result)]
    assert rates[0] == pytest.approx(rates[1])
    assert "from far outside the log&#x27;s period" in result.to_html()
