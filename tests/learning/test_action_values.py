import crp
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support.bays import feasible_bays
from support.playing import Played


@settings(max_examples=200)
@given(feasible_bays(4, 4), st.booleans())
def test_against_trying_all_moves(bay, restricted):
    assume(sum(map(len, bay.stacks)) <= (13 if restricted else 7))
    start = Played(bay, restricted)
    expected = np.full((len(bay.stacks),) * 2, np.inf)
    for move in start.legal():
        expected[move] = start.after(move).fewest_relocations()
    values, proven = crp.action_values([bay], restricted)
    assert values[0].tolist() == expected.tolist()
    assert proven.all()


def children_of(bays, restricted):
    """The index of each legal move, and the bay after it."""
    legal = np.nonzero(crp.Env(bays, restricted).mask())
    env = crp.Env(bays[legal[0]], restricted)
    env.step(*legal[1:])
    return legal, env.state


@pytest.mark.parametrize("shape", [(6, 5, 21), (4, 6, 20), (7, 4, 12), (18, 3, 44), (3, 7, 16)])
@pytest.mark.parametrize(("restricted", "ties"), [(False, False), (False, True), (True, False)])
def test_against_solving_each_child(shape, restricted, ties):
    bays = crp.generate(*shape, count=600 // shape[0] ** 2, duplicates=ties, array=True)
    legal, children = children_of(bays, restricted)
    expected = np.full((len(bays), shape[0], shape[0]), np.inf)
    expected[legal] = 1 + crp.solve_many(children, "exact", restricted=restricted).relocations
    values, proven = crp.action_values(bays, restricted)
    assert proven.mean() > 0.99
    assert (values[proven] == expected[proven]).all()
    assert (values >= expected).all()


@pytest.mark.parametrize("restricted", [False, True])
def test_the_best_values_play_an_optimal_plan(restricted):
    bays = crp.generate(5, 5, 18, count=40, array=True)
    env = crp.Env(bays, restricted)
    while not env.done.all():
        values = crp.action_values(env.state, restricted).values
        assert (np.isfinite(values) == env.mask()).all()
        env.step(*divmod(values.reshape(len(env), -1).argmin(axis=1), 5))
    assert (
        env.relocations == crp.solve_many(bays, "exact", restricted=restricted).relocations
    ).all()


def test_a_value_without_a_proof_says_so_and_is_a_plans_length():
    bays = crp.generate(5, 9, 38, count=2, array=True)
    legal, children = children_of(bays, False)
    values, proven = crp.action_values(bays, effort=1e-3)
    assert not proven[legal].any()
    assert (values[legal] >= 1 + crp.lower_bound(children)).all()
    assert (values[legal] <= 1 + crp.solve_many(children, "greedy").relocations).all()
    assert (crp.action_values(bays, effort=1e-3, threads=1).values == values).all()


def test_bays_of_several_widths_get_the_widest_ones_array():
    values = crp.action_values([crp.Bay([[1, 2], []]), crp.Bay([[1, 2], [], []])]).values
    assert values[:, 0].tolist() == [[np.inf, 1, np.inf], [np.inf, 1, 1]]
    assert crp.action_values([]).values.shape == (0, 0, 0)


def test_the_first_bay_without_a_plan_is_named():
    bays = np.array([[[1, 0], [2, 0]]] * 50 + [[[1, 2], [3, 4]]] * 50)
    with pytest.raises(crp.InfeasibleBay, match=r"bays\[50\]: the container with priority 1"):
        crp.action_values(bays)
