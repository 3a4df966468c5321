"""Lower bounds: each badly placed container moves once, and some moves beyond those are certain."""

from crp.reference._layout import Layout
from crp.reference._measures import measure

_LONGEST_RUN = 8


def quick_bound(layout: Layout, restricted: bool) -> int:
    extra = _blocking_layers(layout.copy())
    if restricted:
        extra = max(extra, _second_moves(layout.copy()))
    return measure("nbc", layout) + extra


def _blocking_layers(layout: Layout) -> int:
    """When no top can leave or land well, whichever moves first costs one relocation more."""
    layers = 0
    while all(layout.stacks) and not layout.is_solved():
        urgent, largest = (
            layout.urgent(),
            max(map(layout.capacity, layout.open_stacks()), default=0),
        )
        free = [
            stack
            for stack in layout.indices
            if layout.top(stack) == urgent
            or (layout.has_badly_placed_top(stack) and layout.top(stack) <= largest)
        ]
        layers += not free
        for stack in free or layout.indices:
            layout.stacks[stack].pop()
    return layers


def _second_moves(layout: Layout) -> int:
    """Restricted blockers that must land badly even if all earlier blockers had vanished."""
    total = 0
    while not layout.is_solved():
        urgent, digs = layout.urgent(), {}
        for stack, ranks in enumerate(layout.stacks):
            if urgent in ranks:
                lowest = ranks.index(urgent)
                digs[stack] = [rank for rank in reversed(ranks[lowest:]) if rank != urgent]
                del ranks[lowest:]
        for stack, blockers in digs.items():
            capacities = sorted(map(layout.capacity, layout.open_stacks(stack)))
            for start in range(0, len(blockers), _LONGEST_RUN):
                total += _bad_landings(blockers[start : start + _LONGEST_RUN], capacities)
    return total


def _bad_landings(blockers: list[int], capacities: list[int]) -> int:
    """Each blocker takes its best fit, or lands badly to save that stack for a later one."""
    if not blockers:
        return 0
    fewest = 1 + _bad_landings(blockers[1:], capacities)
    for index, capacity in enumerate(capacities):
        if capacity >= blockers[0]:
            lowered = [*capacities[:index], blockers[0], *capacities[index + 1 :]]
            return min(fewest, _bad_landings(blockers[1:], lowered))
    return fewest
