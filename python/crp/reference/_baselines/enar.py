"""ENAR: each blocker goes where it adds the fewest expected further relocations."""

from crp.reference._layout import Layout, Step
from crp.reference._priority_rules import dig_stack

_MOST_ARRIVALS = 2


def next_move(layout: Layout) -> Step:
    source = dig_stack(layout)
    rank = layout.top(source)
    return source, min(layout.open_stacks(source), key=lambda stack: _added(layout, rank, stack))


def _added(layout: Layout, rank: int, stack: int) -> float:
    """The relocations that a blocker on this stack adds: its own, and those of later arrivals."""
    capacity = layout.capacity(stack)
    height = len(layout.stacks[stack])
    arrivals = min(layout.free_slots(stack), _MOST_ARRIVALS)
    staying = min(arrivals, layout.free_slots(stack) - 1)
    before = _expected(_fitting_share(layout, capacity, height), arrivals)
    after = _expected(_fitting_share(layout, min(capacity, rank), height + 1), staying)
    # An arrival that no longer finds a slot is expected to land badly elsewhere.
    return _own_relocations(layout, rank, capacity) + (after + (arrivals - staying)) - before


def _later(layout: Layout, rank: int) -> int:
    return sum(other > rank for stack in layout.stacks for other in stack)


def _fitting_share(layout: Layout, capacity: int, height: int) -> float:
    """Of the containers outside a stack so high, the share that its capacity takes well."""
    fitting = layout.containers() - _later(layout, capacity) - min(height, 1)
    return fitting / max(layout.containers() - height, 1)


def _expected(fitting: float, arrivals: int) -> float:
    """The arrivals that land badly. The `n`th lands well if it is the smallest so far, and fits."""
    none_fits = 1.0
    expected = 0.0
    for n in range(1, arrivals + 1):
        none_fits *= 1.0 - fitting
        expected += 1.0 - (1.0 - none_fits) / n
    return expected


def _own_relocations(layout: Layout, rank: int, capacity: int) -> float:
    """A blocker that lands badly moves again, and may then meet an earlier one twice more."""
    if rank <= capacity:
        return 0.0
    meets_earlier = 1.0 - (_later(layout, rank) + 1) / (_later(layout, capacity) + 1)
    return 1.0 + meets_earlier + meets_earlier * meets_earlier
