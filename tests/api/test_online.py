"""Digging for one truck, placing one arrival and simulating, against plain enumeration."""

import random
from functools import cache

import crp
import pytest
from crp import Bay, reference
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bays import BACKENDS, backend, bays

RULES = ["leveling", "eri", "em"]


def windowed(stacks, height, containers, seed):
    chance = random.Random(seed)
    [bay] = crp.generate(stacks, height, containers, seed=seed)
    draw = [*range(containers // 2), *[None] * (seed % 2)]
    return Bay([[chance.choice(draw) for _ in stack] for stack in bay.stacks], height)


def moves_or_none(dig, *arguments, **keywords):
    try:
        return dig(*arguments, **keywords).moves
    except crp.InfeasibleBay:
        return None


@settings(max_examples=300)
@given(bays(), st.randoms(use_true_random=True), st.sampled_from(BACKENDS))
def test_the_rules_make_the_references_moves(bay, chance, path):
    places = [(s, i) for s, stack in enumerate(bay.stacks) for i in range(len(stack))]
    for wanted in chance.sample(places, min(len(places), 2)):
        for policy in RULES:
            with backend(*path):
                moves = moves_or_none(crp.dig, bay, wanted, policy=policy)
            assert moves == moves_or_none(reference.dig, bay, wanted, policy=policy)
        if advice := moves_or_none(crp.dig, bay, wanted):
            assert crp.verify(bay, advice, goal="any") == len(moves) - 1


def test_exact_values_and_advice_match_enumeration():
    for seed in range(60):
        bay = windowed(*[(3, 4, 8), (4, 3, 9), (3, 5, 9)][seed % 3], seed)
        truth, ours = reference.simulate(bay, "exact"), crp.simulate(bay, "exact")
        assert (ours.mean, ours.error) == (pytest.approx(truth.mean), 0)
        assert truth.lower_bound - 1e-9 <= ours.lower_bound <= ours.mean
        wanted = (max(range(3), key=lambda s: len(bay.stacks[s])), 0)
        best = reference.simulate(reference.dig(bay, wanted).after, "exact").mean
        for policy in ("exact", "auto"):
            after = crp.dig(bay, wanted, policy=policy).after
            assert reference.simulate(after, "exact").mean == pytest.approx(best)


@pytest.mark.parametrize("policy", RULES)
def test_a_simulation_is_a_chain_of_digs(policy):
    @cache
    def expected(bay):
        leaving = [p for stack in bay.stacks for p in stack if p is not None]
        trucks = [
            (s, i)
            for s, stack in enumerate(bay.stacks)
            for i, p in enumerate(stack)
            if leaving and p == min(leaving)
        ]
        plans = [crp.dig(bay, truck, policy=policy) for truck in trucks]
        return sum(plan.relocations + expected(plan.after) for plan in plans) / max(len(plans), 1)

    for seed in range(4):
        bay = windowed(4, 4, 12, seed)
        found = crp.simulate(bay, policy, runs=20_000, seed=seed)
        assert abs(found.mean - expected(bay)) <= 2 * found.error + 1e-9 < 0.1


def test_policies_meet_the_same_orders():
    # With two stacks every move is forced.
    bay = Bay([[1, 1, 2, 1], [2, 1, 2]], 8)
    assert len({crp.simulate(bay, policy, runs=50, seed=3) for policy in ("auto", *RULES)}) == 1
    assert crp.simulate(bay, runs=50, seed=3) != crp.simulate(bay, runs=50, seed=4)


def test_looking_ahead_beats_the_best_rule_and_is_repeatable():
    yard = [windowed(8, 6, 34, 2 * seed) for seed in range(8)]
    auto, em = (sum(crp.simulate(bay, p, runs=20).mean for bay in yard) for p in ("auto", "em"))
    assert auto < em
    advice = crp.dig(yard[0], (0, 0)).moves
    for path in BACKENDS:
        with backend(*path):
            assert crp.dig(yard[0], (0, 0)).moves == advice


def blockers_expected(place, stacks, height, arrivals, classes):
    mix = dict.fromkeys(range(classes), 1)

    @cache
    def expected(state, to_come):
        """A stack is its height and its smallest priority."""
        total = 0
        for priority in mix if to_come else ():
            bay = Bay([[low] * count for count, low in state], height)
            target = place(bay, priority, to_come=to_come - 1, mix=mix).moves[0].target
            (count, low), others = state[target], state[:target] + state[target + 1 :]
            after = tuple(sorted([*others, (count + 1, min(low, priority))]))
            total += (priority > low) + expected(after, to_come - 1)
        return total / classes

    return expected(((0, classes),) * stacks, arrivals)


@pytest.mark.parametrize(
    ("shape", "optimum"),
    [((2, 2, 4, 2), 0.1875), ((3, 3, 9, 3), 0.520144), ((6, 4, 24, 3), 0.285874)],
)
def test_placing_reaches_the_optima(shape, optimum):
    assert blockers_expected(crp.place, *shape) == pytest.approx(optimum, abs=1e-6)


def test_the_reference_places_as_well():
    assert blockers_expected(reference.place, 2, 2, 4, 2) == pytest.approx(0.1875)


def test_sampling_beats_best_fit_with_many_priorities():
    mix, totals = dict.fromkeys(range(100), 1), [0, 0]
    for seed in range(15):
        for looks_ahead in (False, True):
            chance, bay = random.Random(seed), Bay([[]] * 5, 4)
            for left in reversed(range(20)):
                bay = crp.place(
                    bay, chance.randrange(100), to_come=left * looks_ahead, mix=mix
                ).after
            totals[looks_ahead] += crp.metrics(bay).nbc
    assert totals[True] < 0.95 * totals[False]


def test_an_arrival_keeps_ids_and_knows_windows():
    bay = Bay([[5], [9]], 2, ids=[["A"], ["B"]], name="north")
    plan = crp.place(bay, 5, id="C")
    assert plan.after == Bay([[5, 5], [9]], 2, ids=[["A", "C"], ["B"]], name="north")
    assert crp.verify(bay, plan.moves, goal="any") == plan.relocations == 0
    assert crp.place(bay, 5, windows=True).moves[0].target == 1
    assert crp.place(Bay([[10**30], [None]], 2), None).moves[0].target == 1
    assert "<svg" in plan._repr_svg_()
    assert '"C"' in plan.to_html()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda b: crp.dig(b, "TSTU2"), crp.CrpError, "did you mean 'TSTU"),
        (lambda b: crp.dig(b, (5, 0)), crp.CrpError, "no stack 5"),
        (lambda b: crp.dig(b, (0, 2)), crp.CrpError, "no container at index 2"),
        (lambda b: crp.dig(b, "TSTU01"), crp.InfeasibleBay, "1 container.* room for 0"),
        (lambda b: crp.dig(b, "TSTU02", policy="best"), crp.CrpError, "unknown policy"),
        (lambda b: crp.simulate(b), crp.InfeasibleBay, "first of its time window"),
        (lambda b: crp.simulate(b, runs=0), crp.CrpError, "runs"),
        (lambda b: crp.place(b, 1), crp.InfeasibleBay, "full"),
        (lambda b: crp.place(b, 1, id="TSTU01"), crp.InvalidBay, "already"),
        (lambda b: crp.place(b, 1, mix={1: -1, 2: 3}), crp.CrpError, "negative"),
        (lambda b: crp.place(b, 1, mix={1: 0}), crp.CrpError, "all zero"),
        (
            lambda _: crp.simulate(crp.generate(10, 12, 100)[0], "exact"),
            crp.CrpError,
            "48 containers",
        ),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call(Bay([[1, 1], [1, 1]], 2, ids=[["TSTU01", "TSTU02"], ["TSTU03", "TSTU04"]]))
