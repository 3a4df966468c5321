"""B&B: a shallow restricted search, of which only the first move is played."""

from crp.reference._layout import Layout, Step
from crp.reference._priority_rules import dig_stack

_DEPTH = 4


def next_move(layout: Layout) -> Step:
    return _best(layout, _DEPTH)[1]


def _best(parent: Layout, depth: int) -> tuple[int, Step]:
    """The least cost of a leaf, and the first move toward it."""
    source = dig_stack(parent)
    steps = [(source, target) for target in parent.destinations(source)]
    return min((1 + _cost(parent.after(step), depth - 1), step) for step in steps)


def _cost(layout: Layout, depth: int) -> int:
    if depth and not layout.is_solved():
        return _best(layout, depth)[0]
    return sum(len(layout.blockers(stack)) for stack in layout.indices if layout.stacks[stack])
