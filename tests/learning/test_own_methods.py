"""A beam under a caller's scores, and shortening a caller's plan."""

import pickle

import crp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bays import feasible_bays
from support.playing import Played

SCORES = {
    "learned": None,
    "bound": crp.lower_bound,
    "constant": lambda states: np.zeros(len(states)),
    "perverse": lambda states: -crp.metrics(states).nob,
}


def beam(bay, restricted=False, **options):
    plan = crp.solve(bay, "beam", restricted=restricted, options=crp.BeamOptions(**options))
    assert crp.verify(bay, plan.moves, restricted=restricted) == plan.relocations
    return plan


@pytest.mark.filterwarnings("error:the array is read as", "ignore:zeros are read as")
@settings(max_examples=300)
@given(feasible_bays(), st.booleans(), st.sampled_from(list(SCORES)), st.integers(1, 4))
def test_any_score_gives_a_valid_plan(bay, restricted, score, width):
    plan = beam(bay, restricted, width=width, score=SCORES[score])
    assert plan.method == "beam"
    assert plan.lower_bound <= crp.solve(bay, "exact", restricted=restricted).relocations


@pytest.mark.parametrize("restricted", [False, True])
def test_a_perfect_score_needs_a_width_of_one(restricted):
    def perfect(states):
        return crp.solve_many(states, "exact", restricted=restricted).relocations

    for bay in crp.generate(4, 5, 15, count=15):
        optimum = crp.solve(bay, "exact", restricted=restricted).relocations
        assert beam(bay, restricted, width=1, score=perfect).relocations == optimum


def test_a_score_sees_the_states_of_an_env():
    seen = []
    bay = crp.Bay([[10, 40, 50], [20, 30], []], 4)
    beam(bay, True, width=1, score=lambda states: seen.append(states) or np.zeros(len(states)))
    env = crp.Env([bay, bay], restricted=True)
    env.step([0, 0], [1, 2])
    assert seen[0].tolist() == env.state.tolist()


def test_a_wider_beam_does_better():
    bays = crp.generate(6, 7, 34, count=12, array=True)
    batches = [
        crp.solve_many(bays, "beam", options=crp.BeamOptions(width=width, score=crp.lower_bound))
        for width in (1, 30)
    ]
    assert batches[1].relocations.sum() < batches[0].relocations.sum()
    assert pickle.loads(pickle.dumps(batches[1]))[0] == batches[1][0]


@pytest.mark.parametrize(
    ("score", "message"),
    [
        (lambda states: 1.0, "must return a number for each of the"),
        (lambda states: None, "not None"),
        (lambda states: states.sum(axis=1), r"of shape \(\d+, 5\)"),
        (lambda states: np.full(len(states), np.nan), "returned NaN"),
    ],
)
def test_a_wrong_score_is_refused(score, message):
    options = crp.BeamOptions(score=score)
    with pytest.raises(crp.CrpError, match=message):
        crp.solve_many(crp.generate(4, 5, 15, count=2), "beam", options=options)


def test_an_error_in_the_score_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        beam(crp.generate(4, 5, 15)[0], score=lambda states: 1 / 0)


def test_a_bay_without_a_plan_does_not_stop_a_batch():
    bays = np.array([[[1, 2], [3, 4]], [[0, 1], [0, 0]], [[1, 2], [0, 0]]])
    batch = crp.solve_many(bays, "beam", options=crp.BeamOptions(score=crp.lower_bound))
    assert batch.status.tolist() == ["infeasible", "invalid", "optimal"]


def test_limits_of_the_beam():
    [bay] = crp.generate(400, 8, 2500)
    with pytest.raises(crp.CrpError, match="a width of at most 61"):
        beam(bay, width=100, score=crp.lower_bound)
    with pytest.raises(crp.CrpError, match="takes at most 2000 containers"):
        beam(bay, width=1)
    options = crp.BeamOptions(score=crp.lower_bound)
    hurried = crp.solve(bay, "beam", options=options, time_limit=0)
    assert crp.verify(bay, hurried.moves) == hurried.relocations


@settings(max_examples=300)
@given(feasible_bays(), st.booleans(), st.randoms(use_true_random=True))
def test_improving_a_random_plan(bay, restricted, random):
    played = Played(bay, restricted)
    while played.due:
        played.restricted = restricted or played.relocations > 10
        played.dig = played.dig if restricted or played.relocations > 11 else None
        played.relocate(*random.choice(played.legal()))
    plan = crp.improve(bay, played.moves, restricted=restricted, effort=0.05)
    assert crp.verify(bay, plan.moves, restricted=restricted) == plan.relocations
    optimum = crp.solve(bay, "exact", restricted=restricted).relocations
    assert plan.lower_bound <= optimum <= plan.relocations <= played.relocations
    assert (plan.method, plan.restricted) == ("improve", restricted)


@pytest.mark.parametrize("restricted", [False, True])
@pytest.mark.parametrize("ties", [False, True])
def test_improving_a_poor_rule_gains_much(restricted, ties):
    bays = crp.generate(7, 7, 38, count=5, duplicates=ties)
    poor = crp.solve_many(bays, "pr1", restricted=restricted)
    better = [crp.improve(plan.bay, plan) for plan in poor]
    assert sum(plan.relocations for plan in better) < 0.85 * poor.relocations.sum()
    assert all(plan.restricted == restricted for plan in better)
    assert crp.improve(bays[0], poor[0], threads=2) == better[0]


def test_a_plan_that_delays_retrievals_and_moves_after_the_end_is_improved():
    bay = crp.Bay([[None, 2, 1], [], []], 3)
    moves = [(0, 1), (0, 2), (1, None), (2, None), (0, 1)]
    assert crp.improve(bay, moves).relocations == 0


def test_an_invalid_plan_is_not_improved():
    with pytest.raises(crp.InvalidPlan, match="step 1: the top of stack 0 is retrieved before"):
        crp.improve(crp.Bay([[1, 2], []]), [(0, None)])
