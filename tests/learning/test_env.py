"""`crp.Env` against the rules, as `crp.verify` and a model in plain Python know them."""

import copy
import pickle

import crp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bays import feasible_bays
from support.playing import Played


@settings(max_examples=400)
@given(feasible_bays(), st.booleans(), st.randoms(use_true_random=True))
def test_random_episodes_follow_the_model_and_replay(bay, restricted, random):
    env, model = crp.Env([bay], restricted), Played(bay, restricted)
    for _ in range(40):
        assert {tuple(move) for move in np.argwhere(env.mask()[0])} == set(model.legal())
        assert np.count_nonzero(env.state[0], axis=1).tolist() == list(map(len, model.stacks))
        assert (env.done[0], env.relocations[0]) == (not model.due, model.relocations)
        if env.done[0]:
            assert crp.verify(bay, model.moves, restricted=restricted) == env.relocations[0]
            break
        source, target = random.choice(model.legal())
        env.step([source], [target])
        model.relocate(source, target)


def test_the_state_keeps_priorities_that_fit_and_ranks_the_others():
    kept = np.array([[[10, 30], [20, 0], [0, 0]]])
    for dtype in (np.uint8, np.int16, np.int64):
        assert crp.Env(kept.astype(dtype)).state.tolist() == kept.tolist()
    assert crp.Env(kept.astype(np.uint64) * 100).state.tolist() == (kept * 100).tolist()
    ranked = [[[1, 3], [2, 0], [0, 0]]]
    assert crp.Env(kept * 2**40).state.tolist() == ranked
    assert crp.Env(kept // 10 - 1, empty=-1).state.tolist() == ranked
    assert crp.Env([crp.Bay([[5, None], [7], []], 2)]).state.tolist() == [[[5, 8], [7, 0], [0, 0]]]


def test_the_state_has_a_tier_for_each_slot():
    bays = crp.generate(3, 3, 6, count=4, array=True)
    assert crp.Env(bays, max_height=5).state.shape == (4, 3, 5)
    assert crp.Env([crp.Bay([[1, 2], [3]]), crp.Bay([[1, 2], []])]).state.shape == (2, 2, 3)


def test_a_finished_bay_ignores_its_action():
    env = crp.Env([crp.Bay([[2, 1], []], 2), crp.Bay([[1, 2], []], 2)])
    assert env.done.tolist() == [True, False]
    env.step([-7, 0], [99, 1])
    assert env.relocations.tolist() == [0, 1]
    assert not env.mask().any()
    assert not env.state.any()


@pytest.mark.parametrize(
    ("move", "problem"),
    [
        ((0, 0), "stack 0 is both source and target"),
        ((2, 0), "stack 2 is empty"),
        ((0, 1), "stack 1 is full"),
        ((0, -1), "there is no stack -1"),
        ((3, 2), "there is no stack 3"),
        ((1, 2), "under restricted rules, stack 1 is not the one to dig in"),
    ],
)
def test_an_illegal_move_names_its_bay_and_changes_none(move, problem):
    env = crp.Env([crp.Bay([[1, 4], [2, 3], []], 2)] * 2, restricted=True)
    before = env.state
    with pytest.raises(crp.InvalidPlan, match=rf"bays\[1\]: step 1: {problem}"):
        env.step([0, move[0]], [2, move[1]])
    assert (env.state == before).all()


@pytest.mark.parametrize("source", [[0], [0.0, 0.0], [[0], [0]], None, [[0], [0, 1]], "ab"])
def test_a_step_needs_an_integer_for_each_bay(source):
    with pytest.raises(crp.CrpError, match="source must hold an integer for each of the 2 bays"):
        crp.Env(crp.generate(3, 3, 6, count=2)).step(source, [1, 1])


@pytest.mark.parametrize(
    ("bays", "error", "message"),
    [
        (np.array([[[1, 0], [2, 0]], [[1, 2], [3, 4]]]), crp.InfeasibleBay, r"bays\[1\]: the cont"),
        (np.array([[[1, 0], [2, 0]], [[1, 2], [0, 4]]]), crp.InvalidBay, r"bays\[1\].*floats"),
        ([crp.Bay([[1], []], 2), crp.Bay([[1], []], 3)], crp.InvalidBay, "must have one shape"),
        ([], crp.InvalidBay, "at least one bay"),
        (np.zeros((1, 0, 2), int), crp.InvalidBay, "at least one stack"),
        (np.zeros((2, 2), int), crp.InvalidBay, "three axes"),
    ],
)
def test_refused_bays(bays, error, message):
    with pytest.raises(error, match=message):
        crp.Env(bays)


def first_legal(env):
    return divmod(env.mask().reshape(len(env), -1).argmax(axis=1), env.state.shape[1])


def test_reset_starts_again_or_takes_other_bays():
    env = crp.Env(crp.generate(4, 4, 12, count=5, array=True), restricted=True)
    start = env.state
    env.step(*first_legal(env))
    with pytest.raises(crp.InfeasibleBay):
        env.reset(np.array([[[1, 2], [3, 4]]]))
    assert env.relocations.any()
    env.reset()
    assert (env.state == start).all()
    assert not env.relocations.any()
    env.reset(crp.generate(3, 3, 6, count=2))
    assert (env.mask().shape, env.restricted) == ((2, 3, 3), True)


@pytest.mark.parametrize("array", [False, True])
def test_a_copy_goes_on_as_the_first_does(array):
    env = crp.Env(crp.generate(4, 5, 15, count=50, duplicates=True, array=array), restricted=True)
    while not env.done.all():
        twins = pickle.loads(pickle.dumps(env)), copy.deepcopy(env)
        move = first_legal(env)
        assert all((twin.mask() == env.mask()).all() for twin in twins)
        for each in (env, *twins):
            each.step(*move)
        assert all((twin.state == env.state).all() for twin in twins)
        assert all((twin.relocations == env.relocations).all() for twin in twins)
