"""A log replayed under each policy, and the advice that learns from it."""

import pickle
from collections import Counter
from datetime import datetime, timedelta
from random import Random

import crp
import pandas as pd
import pytest
from support.commands import run
from support.examples import LAYOUT, POLICIES, VISITS, rows_of
from support.terminal import STEP, Box, Terminal

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def counts_of(outcome):
    return outcome.arrivals, outcome.departures, outcome.turned_away, outcome.relocations


def random_log(random):
    for number in range(150):
        arrival = random.randrange(100)
        yield {
            "container": f"U{number}",
            "arrival": arrival,
            "departure": arrival + random.randrange(25) if random.random() < 0.95 else "",
            "size": random.choice([20, 40]),
            "full": "FE"[random.random() < 0.1],
            "weight_t": random.choice([8, 16, 24]),
        } | {name: "NY"[random.random() < 0.1] for name in ("reefer", "dangerous", "oog")}


@pytest.mark.parametrize("seed", range(12))
def test_every_policy_keeps_every_rule(seed, tmp_path):
    random = Random(seed)
    terminal, log = Terminal(random, 3, 4, 4, 0), list(random_log(random))
    layout = [
        {"bay": bay, "row": row, "block": "A", "max_height": plot.height, "plugs": plot.plugs}
        | {"dangerous": "NY"[plot.dangerous]}
        for (bay, row), plot in terminal.plots.items()
    ]
    mode = ["never", "needed", "freely"][seed % 3]
    result = crp.backtest(log, layout, between_bays=mode, weight_step=STEP, seed=seed)
    result.write_moves(tmp_path / "moves.csv")
    visits, moves = {visit["container"]: visit for visit in log}, rows_of(tmp_path / "moves.csv")
    for outcome in result:
        terminal.boxes, terminal.at, seconds, counts = {}, None, 0, Counter()
        for job in (job for job in moves if job["policy"] == outcome.policy):
            visit, action = visits[job["container"]], job["action"]
            if action == "store":
                cargo = [visit[name] == "Y" for name in ("reefer", "dangerous", "oog")]
                place = (int(job[key]) for key in ("to_bay", "to_row", "to_tier"))
                box = Box(
                    job["container"], *place, 0, *cargo, visit["full"] == "F", visit["weight_t"]
                )
                assert (box.feet, int(job["time"])) == (visit["size"], visit["arrival"])
                seconds += terminal.store(box)
            else:
                assert action == "relocate" or int(job["time"]) >= visit["departure"]
                assert mode != "never" or job["to_bay"] in ("", job["bay"])
                seconds += terminal.drive(job)[1]
            counts[action] += 1
        stored, moved = counts["store"], counts["relocate"]
        assert counts_of(outcome) == (len(log), counts["retrieve"], len(log) - stored, moved)
        assert outcome.seconds == pytest.approx(seconds)


@pytest.mark.parametrize("policy", [name for name in POLICIES if name != "hindsight"])
def test_no_policy_sees_what_is_to_come(policy):
    log, cut, random = rows_of(VISITS), "2027-03-24", Random(0)
    other = []
    for visit in log:
        later = str(datetime(2027, 3, 25) + timedelta(hours=random.randrange(400)))
        if visit["arrival"] >= cut:
            other.append(visit | {"arrival": later, "departure": "", "leaves_by": later[-8:-6]})
        else:
            other.append(visit | ({"departure": later} if visit["departure"] >= cut else {}))
    one, two = (list(crp.backtest(v, LAYOUT, policies=policy).moves(policy)) for v in (log, other))
    count = sum(str(time) < cut for time, _ in one)
    assert count > 300
    assert one[:count] == two[:count]
    assert one != two


def test_knowing_more_saves_more():
    still = crp.Crane(0, 0, 0)
    result = crp.backtest(VISITS, LAYOUT, crane=still)
    booked = crp.backtest(VISITS, LAYOUT, crane=still, window="4h", policies=["auto"])
    counts = [
        outcome.relocations for outcome in (booked["auto"], result["auto"], result["leveling"])
    ]
    assert result["hindsight"].relocations < counts[1]
    assert counts[0] < counts[1] < counts[2] / 2
    assert list(pickle.loads(pickle.dumps(result))) == list(result)


def test_boxes_that_leave_together_need_no_relocation():
    log = [{"container": name, "arrival": 1, "departure": 2} for name in "ABCD"]
    result = crp.backtest(log, [{"bay": 1, "row": 1, "max_height": 3}])
    assert set(map(counts_of, result)) == {(4, 3, 1, 0)}


def two_kinds():
    start, stays = datetime(2027, 1, 1), {"quick": 1, "middle": 5, "slow": 20}
    return [
        {"container": f"{kind}{day}", "arrival": start + timedelta(day), "customer": kind}
        | {"departure": start + timedelta(day + stay, hours=day % 5)}
        for day in range(60)
        for kind, stay in stays.items()
    ]


@pytest.mark.parametrize("kinds", [("quick", "slow"), ("slow", "quick")])
def test_a_live_yard_learns_from_a_history(kinds):
    export = [
        {"container": f"U{row}", "bay": 1, "row": row, "tier": 1, "Customer": kind}
        for row, kind in enumerate(kinds, 1)
    ]
    live = crp.LiveYard(crp.read_yard(export, max_height=2), history=two_kinds())
    [move] = live.store(crp.Container("new", groups={"customer": "Middle"}), at="2027-03-22")
    assert move.target.row == str(1 + kinds.index("slow"))


@pytest.mark.parametrize("kinds", [("quick", "slow"), ("slow", "quick")])
def test_advice_learns_from_a_history(kinds, tmp_path):
    stacks = [kinds[:1], kinds[1:], ["quick", "middle"]]
    export = [
        {"container": f"U{row}{tier}", "bay": 1, "row": row, "tier": tier, "Customer": kind}
        for row, stack in enumerate(stacks, 1)
        for tier, kind in enumerate(stack, 1)
    ]
    yard, slow = crp.read_yard(export), str(1 + kinds.index("slow"))
    assert yard.dig("U31", history=two_kinds()).moves[0].target.row == slow
    arrival = crp.Container("new", groups={"customer": "Middle"})
    assert yard.place(arrival, history=two_kinds()).moves[0].target.row == slow
    pd.DataFrame(export).to_csv(path := tmp_path / "yard.csv", index=False)
    pd.DataFrame(two_kinds()).to_csv(log := tmp_path / "log.csv", index=False)
    asked = ("--store", "new", "--group", "customer=middle", "--history", log, "--format", "csv")
    assert f",store,new,,,{slow},2" in run("advise", path, *asked).stdout
