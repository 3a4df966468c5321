"""Generating, measuring and verifying many bays as arrays."""

import dataclasses

import crp
import numpy as np
import pytest
from crp import reference

BOTH = pytest.mark.parametrize("module", [crp, reference])
ARRAY = crp.generate(4, 5, 15, count=30, seed=3, duplicates=True, array=True)
LISTED = crp.generate(4, 5, 15, count=30, seed=3, duplicates=True)


@pytest.mark.parametrize("level", [False, True])
@pytest.mark.parametrize("height", [5, None])
def test_an_array_holds_the_same_bays_as_the_list(level, height):
    array = crp.generate(4, height, 18, count=20, seed=5, level=level, array=True)
    assert array.shape == (20, 4, height or 18)
    listed = crp.generate(4, height, 18, count=20, seed=5, level=level)
    assert [tuple(tuple(filter(None, s)) for s in bay) for bay in array.tolist()] == [
        bay.stacks for bay in listed
    ]
    assert (crp.solve_many(array, "greedy").relocations >= 0).all()


def test_level_stacks_are_even():
    assert (np.count_nonzero(crp.generate(6, 7, 30, count=9, level=True, array=True), 2) == 5).all()
    assert list(map(len, crp.generate(4, 5, 14, level=True)[0].stacks)) == [4, 4, 3, 3]


def test_an_array_too_large_for_memory_is_refused():
    with pytest.raises(crp.CrpError, match="does not fit in memory"):
        crp.generate(1000, 50, 10, count=10**13, array=True)


@BOTH
@pytest.mark.parametrize("bays", [ARRAY, LISTED])
def test_bounds_and_metrics_are_those_of_each_bay(module, bays):
    for restricted in (False, True):
        expected = [crp.lower_bound(bay, restricted=restricted) for bay in LISTED]
        assert module.lower_bound(bays, restricted=restricted).tolist() == expected
    found = dataclasses.astuple(module.metrics(bays))
    assert list(zip(*found, strict=True)) == [dataclasses.astuple(crp.metrics(b)) for b in LISTED]


@BOTH
def test_a_faulty_bay_is_named(module):
    bays = np.array([[[1, 2]], [[0, 1]]])
    for measure in (module.lower_bound, module.metrics):
        with pytest.raises(crp.InvalidBay, match=r"bays\[1\]: .*(floats|mid-air)"):
            measure(bays)
    with pytest.raises(crp.CrpError, match=r"bays\[0\]: its pob is too large"):
        module.metrics(np.array([[[-(2**62) - 5, 2**62]]]))


@BOTH
@pytest.mark.parametrize("bays", [ARRAY, LISTED])
def test_verify_takes_a_batchs_moves(module, bays):
    batch = crp.solve_many(bays, restricted=True)
    moves = batch.move_arrays()
    assert module.verify(bays, moves, restricted=True).tolist() == batch.relocations.tolist()
    assert module.verify(bays, moves[:3]).tolist() == batch.relocations.tolist()
    sorting = crp.premarshal_many(bays, "greedy")
    assert (module.verify(bays, sorting.move_arrays(), goal="sorted") == sorting.relocations).all()


@BOTH
def test_verify_takes_one_bays_arrays(module):
    bay = LISTED[0]
    batch = crp.solve_many([bay])
    moves = batch.move_arrays()
    for form in (moves, zip(moves.source, moves.target, strict=True), np.stack(moves[1:3], 1)):
        assert module.verify(bay, form) == batch.relocations[0]


@BOTH
@pytest.mark.parametrize("bays", [ARRAY, LISTED])
def test_a_damaged_move_is_found_with_its_bay_and_step(module, bays):
    for field, value, problem in [
        ("source", 9, "there is no stack 9"),
        ("target", -2, "there is no stack -2"),
        ("priority", 99, "the move names priority 99"),
    ]:
        moves = crp.solve_many(bays).move_arrays()
        getattr(moves, field)[moves.offsets[7] + 2] = value
        with pytest.raises(crp.InvalidPlan, match=rf"bays\[7\]: step 3: {problem}"):
            module.verify(bays, moves)


@BOTH
def test_only_a_bay_without_a_plan_may_have_no_moves(module):
    bays = np.array([[[1, 2], [3, 4]], [[0, 1], [0, 0]], [[1, 2], [0, 0]]])
    assert module.verify(bays, crp.solve_many(bays).move_arrays()).tolist() == [-1, -1, 1]
    with pytest.raises(crp.InvalidPlan, match=r"bays\[2\]: step 1: the plan ends with 2"):
        module.verify(bays, ([0, 0, 0, 0], [], []))


@pytest.mark.parametrize(
    "moves", [None, [(0, 1)], ([0, 1], [0], [1]), ([0, 2, 1], [0], [1]), ([0, 0, 1], [0.5], [1])]
)
def test_malformed_move_arrays(moves):
    with pytest.raises(crp.InvalidPlan, match="offsets"):
        crp.verify(LISTED[:2], moves)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [1, 3, 100])
def test_level_bays_are_not_taken_for_grids_but_their_grids_are(count):
    bays = crp.generate(4, 5, 12, count=count, level=True, array=True)
    bounds = crp.lower_bound(bays)
    grids = bays.transpose(0, 2, 1)[:, ::-1]
    assert crp.lower_bound(grids, grid=True).tolist() == bounds.tolist()
    with pytest.raises(crp.CrpWarning, match="grid=True"):
        crp.lower_bound(grids)
