"""Very wide and very tall bays, on which a simple rule could beat the search."""

import crp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bays import backend, outcome


def ten_line_rule(bay):
    """The best fit, else the latest top that leaves earlier, else the earliest top."""
    stacks = [list(stack) for stack in bay.stacks]
    relocations = 0

    def rank(stack):
        capacity = min(stack, default=float("inf"))
        if capacity >= box:
            return 0, capacity
        return (1, -stack[-1]) if stack[-1] < box else (2, stack[-1])

    for due in sorted(priority for stack in stacks for priority in stack):
        source = next(stack for stack in stacks if due in stack)
        while (box := source.pop()) != due:
            others = (it for it in stacks if it is not source and len(it) < bay.max_height)
            min(others, key=rank).append(box)
            relocations += 1
    return relocations


def nearly_full(stacks, height, **keywords):
    return crp.generate(stacks, height, (stacks - 1) * height + 1, **keywords)[0]


@pytest.mark.parametrize("shape", [(300, 10), (400, 7), (40, 25), (4, 60)])
def test_even_a_small_effort_is_well_under_the_rule(shape):
    bay = nearly_full(*shape, seed=7)
    restricted, free = (
        outcome(crp.solve, bay, restricted=rule, effort=0.05)[1] for rule in (True, False)
    )
    assert free <= restricted <= 0.99 * ten_line_rule(bay)


@settings(max_examples=60)
@given(st.integers(2, 60), st.integers(2, 12), st.integers(0, 1000), st.booleans())
def test_no_effort_is_so_small_that_a_rule_wins(stacks, height, seed, restricted):
    bay = nearly_full(stacks, height, seed=seed)
    rules = [crp.solve(bay, rule).relocations for rule in ("pr1", "pr2", "pr3", "pr4")]
    plan = crp.solve(bay, restricted=restricted, effort=1e-6)
    assert plan.relocations <= min(ten_line_rule(bay), *rules)


@pytest.mark.parametrize("restricted", [False, True])
@pytest.mark.parametrize("duplicates", [False, True])
def test_the_tuned_plan_is_the_same_on_any_threads_and_processor(restricted, duplicates):
    bay = nearly_full(160, 9, duplicates=duplicates)
    keywords = {"restricted": restricted, "effort": 0.05}
    expected = outcome(crp.solve, bay, **keywords)
    assert expected[1] < crp.solve(bay, "greedy", restricted=restricted).relocations
    assert outcome(crp.solve, bay, threads=2, **keywords) == expected
    with backend(portable=True, wide=True):
        assert outcome(crp.solve, bay, **keywords) == expected


@pytest.mark.parametrize("restricted", [False, True])
def test_containers_that_stay_in_a_wide_bay(restricted):
    stacks = nearly_full(160, 9).stacks
    bay = crp.Bay([[None if box % 5 == 0 else box for box in stack] for stack in stacks], 9)
    found = outcome(crp.solve, bay, restricted=restricted, effort=0.05)
    assert found[1] < crp.solve(bay, "greedy", restricted=restricted).relocations
