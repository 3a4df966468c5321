"""Whatever times a move counts the hoist, and whatever chooses a move weighs it."""

import csv
import json
import pickle
import re
from dataclasses import replace
from random import Random

import crp
import pytest
from crp import reference
from support.commands import ROOT, run
from support.examples import LAYOUT, VISITS, rows_of
from support.terminal import Terminal
from support.tight import tight_yard

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RTG = crp.Crane.rtg()
LEVEL = replace(RTG, hoist=0, hoist_loaded=0)
EXPORT = (ROOT / "examples/terminal.csv", "--layout", ROOT / "examples/terminal-layout.csv")


def hoisting(tiers, limit):
    """The contract's formula, for each pick-up and set-down. No tier is the truck."""
    return sum((4.4 + 9.1) * (limit + 1 - float(tier or 1.5)) for tier in tiers)


def tiers_of(moves):
    return [slot and slot.tier for move in moves for slot in (move.source, move.target)]


def test_a_worked_example():
    yard = crp.Yard.from_stacks([[[1, 2], []]], max_height=3)
    crane = crp.Crane(0, 0, 0, handling=0, hoist=1, hoist_loaded=2)
    # Tier 2 to 1, and then twice tier 1 to the truck, with the trolley at tier 4.
    assert [move.seconds for move in yard.retrieve(crane=crane).moves] == [15, 16.5, 16.5]


def test_a_travel_tier_fixes_how_high_loads_travel_whatever_the_limit(tmp_path):
    crane = crp.Crane(0, 0, 0, handling=0, hoist=1, hoist_loaded=2, travel_tier=6)
    for limit in (2, 5):
        yard = crp.Yard.from_stacks([[[1, 2], []]], max_height=limit)
        plan = yard.retrieve(crane=crane)
        assert [move.seconds for move in plan.moves] == [27, 28.5, 28.5]
        assert reference.least_seconds(yard, crane=crane) == 84
    assert pickle.loads(pickle.dumps(plan)).crane == crane
    with pytest.raises(crp.CrpError, match=r"height limit is 6; give at least 7"):
        crp.Yard.from_stacks([[[1, 2], []]], max_height=6).retrieve(crane=crane)
    flags = ("--until", 9, "--effort", 0.02, "--crane", "rtg,travel_tier=9")
    run("plan", *EXPORT, *flags, "-o", tmp_path / "plan.jsonl")
    assert '"travel_tier": 9' in (tmp_path / "plan.jsonl").read_text()
    run("verify", EXPORT[0], tmp_path / "plan.jsonl", *EXPORT[1:])


def test_a_lower_limit_alone_saves_nothing_under_a_travel_tier():
    visits = [{"container": n, "arrival": n, "departure": n + 3.5} for n in range(50)]

    def seconds(limit, crane):
        layout = [{"bay": 1, "row": "1-6", "max_height": limit}]
        return crp.backtest(visits, layout, policies="leveling", crane=crane)["leveling"].seconds

    fixed = crp.Crane.rtg(travel_tier=6)
    assert seconds(4, RTG) < seconds(5, RTG) == seconds(5, fixed) == seconds(4, fixed)


@pytest.mark.parametrize("tier", [1, 5.5, "high", True, 10**6])
def test_a_wrong_travel_tier_is_named(tier):
    with pytest.raises(crp.CrpError, match="travel_tier must be a whole number"):
        crp.Crane(travel_tier=tier)


def test_every_plan_and_all_advice_count_it():
    yard = crp.read_yard(EXPORT[0], layout=EXPORT[2])
    for plan in (
        yard.retrieve(crane=RTG, effort=0.05),
        yard.premarshal(seconds=900, crane=RTG, effort=0.05),
        yard.dig("CRPU0000001", crane=RTG),
        yard.place(crp.Container("NEW", departure=9, size=40), crane=RTG),
    ):
        # Row 1 is only four high, but the trolley clears the whole block.
        expected = yard.verify(plan, crane=LEVEL) + hoisting(tiers_of(plan.moves), 5)
        assert plan.moves
        assert plan.seconds == pytest.approx(expected) == yard.verify(plan, crane=RTG)
        assert reference.verify_yard(yard, plan, crane=RTG) == pytest.approx(expected)


def test_a_simulation_counts_it():
    yard = crp.Yard.from_stacks([[[1, 2], []]], max_height=3)
    assert yard.simulate(crane=RTG).seconds == pytest.approx(yard.retrieve(crane=RTG).seconds)


def test_a_backtest_counts_it(tmp_path):
    result = crp.backtest(VISITS, LAYOUT, crane=crp.Crane(0, 0, 0, 0, "first", 4.4, 9.1))
    result.write_moves(tmp_path / "moves.csv")
    for outcome in result:
        jobs = [job for job in rows_of(tmp_path / "moves.csv") if job["policy"] == outcome.policy]
        tiers = [job[name] for job in jobs for name in ("from_tier", "to_tier")]
        assert outcome.seconds == pytest.approx(hoisting(tiers, 4))


def test_the_advice_beats_the_simple_rules_with_it():
    result = crp.backtest(VISITS, LAYOUT, crane=RTG)
    assert result["auto"].seconds < min(result[name].seconds for name in ("leveling", "later"))


def test_a_live_yard_counts_it_and_keeps_it_when_pickled():
    live = pickle.loads(pickle.dumps(crp.LiveYard(crp.Yard.from_layout(LAYOUT), crane=RTG)))
    [move] = live.store(crp.Container("A"), at=0)
    level = RTG.handling + RTG.trolley * int(move.target.row)
    assert move.seconds == pytest.approx(level + hoisting([None, 1], 4))


@pytest.mark.parametrize(("crane", "row"), [(LEVEL, "2"), (RTG, "3")])
def test_a_hoist_makes_the_higher_of_two_safe_stacks_the_better(crane, row):
    yard = crp.Yard.from_stacks([[[1, 2], [7], [11, 10, 9, 8]]], max_height=6)
    assert yard.dig("1-1-1", crane=crane).moves[0].target.row == row
    assert yard.retrieve(crane=crane).moves[0].target.row == row
    assert yard.place(crp.Container("NEW", departure=6), crane=crane).moves[0].target.row == row


def test_planning_with_it_beats_planning_without():
    aware = blind = 0
    for yard in (tight_yard(seed, special=False) for seed in range(12)):
        aware += yard.retrieve(crane=RTG, effort=0.2).seconds
        blind += yard.verify(yard.retrieve(crane=LEVEL, effort=0.2), crane=RTG)
    assert aware < 0.99 * blind


def small_yards(folder):
    for seed in range(40):
        random = Random(seed)
        terminal = Terminal(random, *random.choice([(1, 2, 3), (2, 1, 3)]), random.randint(3, 5))
        path, options = terminal.save(folder, random)
        yield crp.read_yard(path, **options)
    for seed in range(20):
        [bay] = crp.generate(4, 3, 6, seed=seed, duplicates=seed % 2 == 1)
        bays = [bay.stacks] if seed % 4 else [bay.stacks[:2], bay.stacks[2:]]
        yield crp.Yard.from_stacks(bays, max_height=3)


def test_small_blocks_against_exhaustive_search(tmp_path):
    cranes, solved = [RTG, crp.Crane(handling=0, hoist=2.59, hoist_loaded=5.18)], []
    for index, yard in enumerate(small_yards(tmp_path)):
        if any(box.departure for box in yard):
            settings = {
                "crane": cranes[index % 2],
                "between_bays": ["never", "freely"][index % 3 > 0],
            }
            plan, least = yard.retrieve(**settings), reference.least_seconds(yard, **settings)
            assert bool(plan.unplanned) == (least is None)
            solved += [plan.seconds / least] if least else []
    assert len(solved) > 30
    assert solved == pytest.approx([1] * len(solved))


def test_hoisting_needs_a_height_limit():
    yard = crp.Yard.from_stacks([[[1, 2], []]])
    for ask in (
        yard.retrieve,
        yard.premarshal,
        yard.simulate,
        lambda crane: yard.dig("1-1-1", crane=crane),
        lambda crane: yard.place(crp.Container("NEW", departure=3), crane=crane),
        lambda crane: yard.verify(yard.retrieve(), crane=crane),
        lambda crane: crp.LiveYard(yard, crane=crane),
        lambda crane: reference.least_seconds(yard, crane=crane),
    ):
        with pytest.raises(crp.CrpError, match="give max_height="):
            ask(crane=RTG)


@pytest.mark.parametrize("wrong", [{"hoist": -1}, {"hoist_loaded": "fast"}, {"hoisting": 1}])
def test_a_wrong_time_is_named(wrong):
    with pytest.raises(crp.CrpError, match=next(iter(wrong))):
        crp.Crane.rtg(**wrong)


def test_the_command_line(tmp_path):
    plan, crane = ("plan", *EXPORT, "--until", 9, "--effort", 0.02), ("--crane", "lane=last, RTG")
    for name in ("plan.jsonl", "work.csv"):
        run(*plan, *crane, "-o", tmp_path / name)
    record = json.loads((tmp_path / "plan.jsonl").read_text())
    assert crp.Crane(**record["crane"]) == crp.Crane.rtg(lane="last")
    jobs = csv.DictReader((tmp_path / "work.csv").read_text().splitlines())
    assert sum(float(job["seconds"]) for job in jobs) == pytest.approx(record["seconds"])

    def verify(name, *more, status=0):
        return run("verify", EXPORT[0], tmp_path / name, *EXPORT[1:], *more, status=status).stdout

    assert verify("plan.jsonl") == verify("plan.jsonl", *crane)
    seconds = re.search(r"([0-9.]+) seconds", verify("work.csv", *crane))[1]
    assert float(seconds) == pytest.approx(record["seconds"], abs=0.06)
    assert "see --crane" in verify("work.csv", status=1)
    run(
        *plan,
        "--crane",
        "rtg,lane=last,hoist=4",
        "-o",
        tmp_path / "plan.jsonl",
        "--resume",
        status=2,
    )
    assert "takes no value" in run(*plan, "--crane", "rtg=1", status=2).stderr
