"""A block's plan under the restricted rule."""

import json
import pickle
from random import Random

import crp
import pytest
from crp import Crane, Yard, reference
from support.commands import ROOT, run

TERMINAL = ROOT / "examples/terminal.csv", ROOT / "examples/terminal-layout.csv"


def random_bays(seed, bays, rows, height, containers, ties=False):
    [bay] = crp.generate(bays * rows, height, containers, seed=seed, duplicates=ties)
    return [bay.stacks[at : at + rows] for at in range(0, bays * rows, rows)]


def as_one_bay(bays, height, plan):
    """The block as one wide bay, on which the single bays' verifier knows the rule."""

    def stack(slot):
        return slot and (int(slot.bay) - 1) * len(bays[0]) + int(slot.row) - 1

    bay = crp.Bay([stack for bay in bays for stack in bay], height)
    return bay, [(stack(move.source), stack(move.target)) for move in plan.moves]


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_keeps_the_rule(seed):
    random = Random(seed)
    count, rows, height = random.choice([1, 3, 6]), random.choice([4, 8]), random.choice([3, 5])
    bays = random_bays(seed, count, rows, height, count * rows * height * 3 // 4, seed % 2 == 1)
    yard = Yard.from_stacks(bays, height)
    plan = yard.retrieve(
        restricted=True,
        effort=0.1,
        between_bays=random.choice(["needed", "freely"]),
        crane=random.choice([Crane(), Crane(hoist=2, hoist_loaded=4)]),
    )
    assert not plan.unplanned
    assert crp.verify(*as_one_bay(bays, height, plan), restricted=True) == plan.relocations
    assert yard.verify(plan, crane=plan.crane, restricted=True) == pytest.approx(plan.seconds)


def least_seconds(yard, bays, height, made=()):
    """Tries every restricted plan. The yard's verifier only times them."""
    stacks = {(b, r): s for b, bay in enumerate(bays, 1) for r, s in enumerate(bay, 1)}
    due = min((p for stack in stacks.values() for p in stack), default=None)
    if due is None:
        return yard.verify(made)
    source = next(place for place, stack in stacks.items() if due in stack)
    others = [it for it in stacks if it != source and len(stacks[it]) < height]
    least = float("inf")
    for target in [None] if stacks[source][-1] == due else others:
        move = None, (*source, len(stacks[source])), target and (*target, len(stacks[target]) + 1)
        after = {**stacks, source: stacks[source][:-1]}
        if target:
            after[target] = (*stacks[target], stacks[source][-1])
        rest = [[after[b, r] for r in (1, 2)] for b in (1, 2)]
        least = min(least, least_seconds(yard, rest, height, (*made, move)))
    return least


def test_tiny_blocks_get_the_best_restricted_plan():
    for seed in range(25):
        bays = random_bays(seed, 2, 2, 3, 7)
        yard = Yard.from_stacks(bays, 3)
        plan = yard.retrieve(restricted=True, between_bays="freely", effort=0.1)
        assert plan.seconds == pytest.approx(least_seconds(yard, bays, 3))


def test_the_search_improves_the_first_plan_on_any_number_of_threads():
    yard = Yard.from_stacks(random_bays(0, 6, 10, 5, 220), 5)
    first, one, two = (
        yard.retrieve(restricted=True, between_bays="freely", effort=effort, threads=threads)
        for effort, threads in ((1e-9, 1), (0.1, 1), (0.1, 2))
    )
    assert one.seconds < 0.99 * first.seconds
    assert one.moves == two.moves == pickle.loads(pickle.dumps(one)).moves


def test_a_move_made_ahead_of_time_is_refused():
    yard = Yard.from_stacks([[[2, 3], [1], []]], 2)
    moves = [(None, (1, 1, 2), (1, 3, 1)), (None, (1, 2, 1), None)]
    assert yard.verify(moves) > 0
    for verify in (yard.verify, lambda *it, **k: reference.verify_yard(yard, *it, **k)):
        for some in (moves, moves[:1]):
            with pytest.raises(crp.InvalidPlan, match="step 1: under the restricted rule, '1-1-2'"):
                verify(some, restricted=True)


def test_mixed_lengths_from_the_command_line(tmp_path):
    given = TERMINAL[0], "--layout", TERMINAL[1]
    plans = {flag: tmp_path / f"plan{flag}.jsonl" for flag in ("--restricted", "--resume")}
    for flag, path in plans.items():
        run("plan", *given, flag, "--effort", "0.05", "--output", path)
    free, restricted = (json.loads(plans[it].read_text()) for it in ("--resume", "--restricted"))
    assert restricted["restricted"] is True
    assert restricted["relocations"] > 0
    assert restricted["fingerprint"] != free["fingerprint"]
    run("verify", given[0], plans["--restricted"], *given[1:])
    refusal = run("verify", given[0], plans["--resume"], *given[1:], "--restricted", status=1)
    assert "under the restricted rule" in refusal.stdout


def test_it_is_refused_where_it_has_no_meaning():
    yard = Yard.from_stacks([[[1, 2], []]], 2)
    with pytest.raises(crp.CrpError, match="reach from above"):
        yard.retrieve(restricted=True, crane=Crane.reach_stacker())
    refusal = run("plan", TERMINAL[0], "--restricted", "--housekeeping", "5", status=2)
    assert "--housekeeping retrieves nothing" in refusal.stderr
