"""Measures of how untidy a layout is."""

from crp.reference._layout import Layout


def stack_measure(name: str, layout: Layout, stack: int) -> int:
    ranks = layout.stacks[stack]
    pairs = [
        (upper, lower)
        for upper in range(len(ranks))
        for lower in range(upper)
        if ranks[lower] < ranks[upper]
    ]
    if name == "nbc":
        return len({upper for upper, _ in pairs})
    if name == "nob":
        return len(pairs)
    if name == "hob":
        return sum(upper - lower for upper, lower in pairs)
    priorities = [layout.priorities[rank - 1] for rank in ranks]
    return sum(priorities[upper] - priorities[lower] for upper, lower in pairs)


def measure(name: str, layout: Layout) -> int:
    if name == "none":
        return 0
    if name == "lwb":
        return lwb(layout)
    return sum(stack_measure(name, layout, stack) for stack in layout.indices)


def lwb(layout: Layout) -> int:
    """Equation 7, for a layout from which nothing more can be retrieved."""
    stuck = (
        not layout.is_solved()
        and all(layout.stacks)
        and min(map(layout.top, layout.indices)) > max(map(layout.capacity, layout.indices))
    )
    return measure("nbc", layout) + stuck
