"""Pre-marshalling against the reference's breadth-first search, and as a user meets it."""

import pickle
import random
from concurrent.futures import ProcessPoolExecutor

import crp
import numpy as np
import pytest
from crp import Bay, reference
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bays import BACKENDS, backend, bays


def blockers(bay):
    return crp.metrics(bay).nbc


def attempt(premarshal, bay, method, **keywords):
    try:
        plan = premarshal(bay, method, **keywords)
    except crp.InfeasibleBay:
        return None
    goal = keywords.get("goal") or ("any" if "budget" in keywords else "sorted")
    for verify in (crp.verify, reference.verify):
        assert verify(bay, plan.moves, goal=goal) == plan.relocations == plan.total_moves
    return plan


def shuffled(bay, chance):
    containers = [priority for stack in bay.stacks for priority in stack]
    chance.shuffle(containers)
    heights = chance.sample(list(map(len, bay.stacks)), len(bay.stacks))
    return Bay([[containers.pop() for _ in range(height)] for height in heights], bay.max_height)


def tiny(seed):
    chance = random.Random(seed)
    stacks, height, containers = chance.choice(
        [(3, 3, 6), (3, 3, 7), (2, 4, 4), (3, 4, 6), (4, 2, 6)]
    )
    [bay] = crp.generate(stacks, height, containers, seed=seed, duplicates=seed % 2 == 0)
    staying = [[None if p == containers else p for p in stack] for stack in bay.stacks]
    return shuffled(Bay(staying, height), chance), chance


@settings(max_examples=300)
@given(bays(most_stacks=7, tallest=7), st.randoms(use_true_random=True), st.sampled_from(BACKENDS))
def test_the_greedy_makes_the_references_moves(bay, chance, path):
    for keywords in ({}, {"goal": shuffled(bay, chance)}, {"budget": chance.randrange(30)}):
        with backend(*path):
            ours = attempt(crp.premarshal, bay, "greedy", **keywords)
        theirs = attempt(reference.premarshal, bay, "greedy", **keywords)
        assert (ours and ours.moves) == (theirs and theirs.moves)


@pytest.mark.parametrize(("method", "count"), [("exact", 60), ("auto", 60), ("ilp", 12)])
def test_optima_match_brute_force(method, count):
    for seed in range(count):
        bay, chance = tiny(seed)
        near = reference.premarshal(bay, budget=3).after
        goal = near if method == "ilp" else shuffled(bay, chance)
        for keywords in ({}, {"goal": goal}, {"budget": chance.randrange(5)}):
            truth = attempt(reference.premarshal, bay, "exact", **keywords)
            plan = attempt(crp.premarshal, bay, method, **keywords)
            assert bool(plan) == bool(truth)
            if plan:
                assert (plan.relocations, plan.optimal) == (truth.relocations, True)
                assert blockers(plan.after) == blockers(truth.after)


@pytest.mark.parametrize("budget", [0, 1, 4, 9, 1000])
def test_a_yards_budget_matches_brute_force(budget):
    yard = [tiny(seed)[0] for seed in range(100, 106)]
    ours, truth = (
        [plans.relocations.sum(), sum(blockers(plan.after) for plan in plans)]
        for plans in (
            crp.premarshal_many(yard, budget=budget),
            reference.premarshal_many(yard, "exact", budget=budget),
        )
    )
    assert ours == truth


def test_a_plan_cut_short_is_not_called_optimal():
    [bay] = crp.generate(8, 8, 48)
    batch = crp.premarshal_many([bay], "greedy", budget=1)
    assert batch.optimal[0] == batch[0].optimal
    assert not crp.premarshal(Bay([[1, 9], [2, 8], [3, 7]], 4), "greedy", budget=1).optimal


def test_probes_find_the_optima_of_wide_bays():
    # Probes that keep no moves of an earlier one prove 2 of these.
    plans = crp.premarshal_many(crp.generate(20, 5, 80, count=12), effort=0.3)
    assert all(
        crp.verify(plan.bay, plan.moves, goal="sorted") == plan.relocations for plan in plans
    )
    assert plans.optimal.sum() >= 5


def test_results_do_not_depend_on_threads_or_path():
    [bay] = crp.generate(7, 8, 42, seed=5)
    expected = attempt(crp.premarshal, bay, "auto", effort=0.1)
    assert expected.relocations < 0.85 * crp.premarshal(bay, "greedy").relocations
    assert crp.premarshal(bay, effort=0.1, threads=3).moves == expected.moves
    for path in BACKENDS:
        with backend(*path):
            assert crp.premarshal(bay, effort=0.1).moves == expected.moves


@pytest.mark.parametrize(
    ("bay", "cause"),
    [
        (
            Bay([[1, 2, 3], [4, 5, 6], [7, 8]], 3),
            "priority 2 in stack 0, tier 2 is badly placed and can never move",
        ),
        (Bay([[1, 9], [2, 8], [3]], 2), "priority 9 in stack 0, tier 2 has nowhere to lie well"),
        (Bay([[1, 3], [2, 4]], 4), "two stacks"),
        (Bay([[1, 3]], 4), "one stack"),
    ],
)
def test_a_bay_that_cannot_be_sorted_says_why(bay, cause):
    with pytest.raises(crp.InfeasibleBay, match=cause):
        crp.premarshal(bay)
    assert crp.premarshal_many([bay]).status.tolist() == ["infeasible"]
    assert crp.premarshal(bay, budget=50).optimal


def test_goals_match_by_id_where_both_have_ids():
    bay = Bay([[1], [1], []], 2, ids=[["a"], ["b"], []])
    swapped = Bay([[1], [1], []], 2, ids=[["b"], ["a"], []])
    assert crp.premarshal(bay, goal=swapped).after == swapped
    assert crp.premarshal(bay, goal=Bay(swapped.stacks)).relocations == 0
    with pytest.raises(crp.InvalidBay, match="only the bay has id 'a'; only the goal has id 'c'"):
        crp.premarshal(bay, goal=Bay([[1], [1], []], ids=[["b"], ["c"], []]))
    with pytest.raises(crp.InvalidBay, match="the goal has 2 stacks"):
        crp.premarshal(bay, goal=Bay([[1], [1]]))
    with pytest.raises(crp.InfeasibleBay, match="tier 1 is not there in the goal"):
        crp.premarshal(Bay([[1, 2], [3, 4], [5]], 2), goal=Bay([[2, 1], [3, 4], [5]]))
    with pytest.raises(crp.CrpError, match="budget"):
        crp.premarshal(bay, goal=swapped, budget=3)


@pytest.mark.parametrize("verify", [crp.verify, reference.verify])
def test_verify_checks_the_ending(verify):
    bay = Bay([[1, 2], [], []], 2)
    for moves, goal, message in [
        ([], "sorted", "step 1: the plan ends with a badly placed container in stack 0"),
        ([(0, 1), (0, None)], "sorted", "step 2: .* only relocate"),
        ([(0, 2)], Bay([[1], [2], []]), "stack 1 unlike the goal"),
        ([(1, 0)], "any", "stack 1 is empty"),
        ([(None, 0)], "any", "stack 0 is full"),
    ]:
        with pytest.raises(crp.InvalidPlan, match=message):
            verify(bay, moves, goal=goal)


def test_arrays_executors_and_pickles():
    array = np.array([[[1, 2], [0, 0], [3, 0]], [[0, 2], [0, 0], [0, 0]], [[1, 2], [3, 4], [5, 6]]])
    assert crp.premarshal_many(array).status.tolist() == ["optimal", "invalid", "infeasible"]
    with ProcessPoolExecutor(2) as pool:
        batch = crp.premarshal_many(array, budget=5, executor=pool)
    assert batch.relocations.tolist() == [1, -1, 0]
    assert pickle.loads(pickle.dumps(batch))[0].after == batch[0].after


def test_ilp_refuses_a_large_model_and_keeps_its_time_limit():
    with pytest.raises(crp.CrpError, match="variables"):
        crp.premarshal(crp.generate(10, 12, 100)[0], "ilp")
    plan = attempt(crp.premarshal, crp.generate(5, 5, 18, seed=1)[0], "ilp", time_limit=0.2)
    assert not plan.optimal
