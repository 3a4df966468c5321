import math
import pickle
from dataclasses import FrozenInstanceError
from itertools import repeat

import crp
import numpy as np
import pytest
from crp import Bay, _core, reference
from crp._model.request import retrieval_methods

BAY = Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)


@pytest.mark.parametrize(
    ("stacks", "keywords", "message"),
    [
        ([[1, 2, 3], []], {"max_height": 2}, "stack 0 holds 3 containers, over .* 2"),
        ([[1], [2, 2.0]], {}, "stack 1, tier 2: .* float 2.0"),
        ([["1"]], {}, "str '1'"),
        ([[True]], {}, "bool True"),
        ([[np.True_]], {}, "stack 0, tier 1"),
        ([], {}, "at least one stack"),
        ([1, 2], {}, r"stacks\[0\] must be a list"),
        ("12", {}, "stacks must be a list"),
        ([{1, 2}], {}, "must be a list"),
        ([[1]], {"max_height": 0}, "max_height"),
        ([[1]], {"max_height": 2.0}, "max_height"),
        ([[]] * 1001, {}, "1,000 stacks"),
        ([[1] * 25_001] * 2, {}, "50,000 containers"),
        ([repeat(1)], {}, "50,000 containers"),
        ([[1, 2]], {"ids": [["A"]]}, "2 containers but 1 ids"),
        ([[1, 2]], {"ids": [["A", "A"]]}, "'A' is used twice"),
        ([[1]], {"name": 3}, "name"),
    ],
)
def test_invalid_bays(stacks, keywords, message):
    with pytest.raises(crp.InvalidBay, match=message):
        Bay(stacks, **keywords)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "best"}, "'best'.*auto, greedy, glah, glah-prime"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": math.nan}, "time_limit"),
        ({"time_limit": "1"}, "time_limit"),
        ({"effort": 0}, "effort"),
        ({"effort": math.inf}, "effort"),
        ({"threads": 0}, "threads"),
        ({"restricted": "no"}, "restricted"),
        ({"options": crp.GlahOptions()}, "takes no options"),
        ({"method": "glah", "options": {"depth": 2}}, "GlahOptions"),
    ],
)
@pytest.mark.parametrize("solve", [crp.solve, reference.solve])
def test_invalid_arguments(solve, keywords, message):
    with pytest.raises(crp.CrpError, match=message):
        solve(BAY, **keywords)


@pytest.mark.parametrize(
    "switch", [{"depth": 0}, {"branch_limits": (1, 2)}, {"gap_filling": True}, {"leaf_use": "x"}]
)
def test_invalid_options(switch):
    with pytest.raises(crp.CrpError, match=next(iter(switch))):
        crp.GlahOptions(**switch)


def test_options_leave_the_methods_own_switches():
    bay = crp.generate(6, 8, 38)[0]
    prime = crp.solve(bay, "glah-prime").moves
    assert crp.solve(bay, "glah-prime", options=crp.GlahOptions(depth=3)).moves == prime
    assert crp.solve(bay, "glah").moves != prime


def test_infeasible_bay_names_the_container_and_a_height_that_works():
    stacks, ids = [[1, 5, 6], [2, 3, 4]], [["A", "B", "C"], ["D", "E", "F"]]
    with pytest.raises(crp.InfeasibleBay, match=r"'A' \(priority 1\) in stack 0, tier 1.* of 5 "):
        crp.solve(Bay(stacks, 4, ids=ids))
    assert crp.solve(Bay(stacks, 5)).optimal
    with pytest.raises(crp.InfeasibleBay, match="only one stack"):
        crp.solve(Bay([[1, 2]]))


@pytest.mark.parametrize("method", retrieval_methods())
@pytest.mark.parametrize(
    ("stacks", "relocations", "retrievals"),
    [
        ([[]], 0, 0),
        ([[None, None]], 0, 0),
        ([[0, None], [None, -5]], 1, 2),
        ([[-(2**80), 2**80], [2**64]], 2, 3),
        ([[-(2**63), 2**63 - 1], []], 1, 2),
    ],
)
def test_any_integers_and_staying_containers(method, stacks, relocations, retrievals):
    bay = Bay(stacks, 10**30)
    plan = crp.solve(bay, method)
    assert crp.verify(bay, plan.moves) == plan.relocations == relocations
    assert len(plan.moves) == plan.total_moves == relocations + retrievals


def test_moves_carry_the_users_priorities_and_ids():
    bay = Bay(np.array([[10, 30], [50, 20]]), 3, ids=[["a", "b"], [7, None]])
    assert crp.solve(Bay([[10, 30], [50]], ids=[["a", "b"], [7]])).moves == (
        (0, 1, 30, "b"),
        (0, None, 10, "a"),
        (1, None, 30, "b"),
        (1, None, 50, 7),
    )
    assert {type(priority) for stack in bay.stacks for priority in stack} == {int}


@pytest.mark.parametrize("verify", [crp.verify, reference.verify])
@pytest.mark.parametrize(
    ("moves", "message"),
    [
        ([(0, 3)], "step 1: there is no stack 3"),
        ([(-1, 0)], "step 1: there is no stack -1"),
        ([(2, 0)], "step 1: stack 2 is empty"),
        ([(0, 0)], "step 1: stack 0 is both"),
        ([(0, 1)], "step 1: stack 1 is full"),
        ([(0, 2), (2, None)], "step 2: .* before a more urgent"),
        ([(1, None)], "step 1: .* stays"),
        ([(0, 2), (0, None)], "step 3: the plan ends with 1 "),
        ([(1, 2), (0, 2)], "step 2: under restricted rules"),
        ([(0, 2), (0, None), (2, None), (1, 0)], "step 4: under restricted rules"),
        ([(0, 2), 5], "step 2: expected a Move"),
        ([crp.Move(0, 2, 9), (0, None), (2, None)], "step 1: the move names priority 9"),
    ],
)
def test_verify_names_the_step_and_the_rule(verify, moves, message):
    with pytest.raises(crp.InvalidPlan, match=message):
        verify(Bay([[1, 2], [None, None], []], 2), moves, restricted=True)


@pytest.mark.parametrize("metrics", [crp.metrics, reference.metrics])
def test_the_papers_figures_7_and_18(metrics):
    assert metrics(Bay([[12, 8, 11, 2], [9, 10, 3, 14], [1, 16, 7, 15], [5, 4, 13, 6]])).nbc == 8
    measures = metrics(Bay([[7, 12, 5, 8]]))
    assert (measures.nob, measures.pob, measures.hob) == (3, 9, 5)
    assert metrics(Bay([[0, 2**70]])).pob == 2**70
    assert metrics(Bay([[1, 4], [2, 3]])).lwb == 3


def test_generate_is_repeatable_and_feasible_even_when_full():
    assert crp.generate(3, 3, 6, seed=1)[0].stacks == ((3, 5, 2), (), (4, 1, 6))
    assert crp.generate(4, 4, 9, count=5)[:2] == crp.generate(4, 4, 9, count=2)
    for duplicates in (False, True):
        full = crp.generate(5, 6, 30, count=50, duplicates=duplicates)
        assert crp.solve_many(full, "greedy").relocations.min() >= 0
        assert len({bay.stacks for bay in full}) == 50
    with pytest.raises(crp.InvalidBay, match="do not fit"):
        crp.generate(2, 2, 5)


def test_everything_pickles():
    plan = crp.solve(BAY)
    for value in (BAY, plan, plan.moves, crp.GlahOptions(depth=2), crp.metrics(BAY)):
        assert pickle.loads(pickle.dumps(value)) == value
    assert pickle.loads(pickle.dumps(crp.solve(BAY))).moves == plan.moves
    for kind in (crp.CrpError, crp.InvalidBay, crp.InfeasibleBay, crp.InvalidPlan, crp.FormatError):
        copy = pickle.loads(pickle.dumps(kind("why")))
        assert (type(copy), str(copy)) == (kind, "why")
        assert isinstance(copy, ValueError)


def test_bay_is_immutable_and_hashable():
    assert len({BAY, Bay(BAY.stacks, 5), Bay(BAY.stacks, 6)}) == 2
    with pytest.raises(FrozenInstanceError):
        BAY.max_height = 9


def test_one_version():
    assert crp.__version__ == _core.VERSION
