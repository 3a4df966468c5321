"""Tables of numbers in which some value stands for air."""

from collections.abc import Sequence
from typing import Any

from crp._model.errors import InvalidBay

Grid = Sequence[Sequence[Any]]


def unpadded(stacks: Grid, empty: object) -> list[list[Any]]:
    """The stacks without the padding above their tops."""
    trimmed = [list(stack) for stack in stacks]
    for number, stack in enumerate(trimmed):
        while stack and stack[-1] == empty:
            stack.pop()
        if empty in stack:
            raise InvalidBay(
                f"the container in stack {number}, tier {len(stack)} floats above an empty slot"
            )
    return trimmed


def columns_upward(rows: Grid) -> list[tuple[Any, ...]]:
    """The padded stacks of a grid whose top row comes first."""
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InvalidBay(
                f"row {number} of the grid has {len(row)} cells, but the first has {len(rows[0])}"
            )
    return list(zip(*reversed(rows), strict=True))


def looks_padded(stacks: Grid, empty: object = 0) -> bool:
    """Whether it is a rectangle with `empty` more than once, and only at the ends of stacks."""
    if len(stacks) < 2 or any(len(stack) != len(stacks[0]) for stack in stacks):
        return False
    if not 2 <= sum(stack.count(empty) for stack in stacks) < len(stacks) * len(stacks[0]):
        return False
    return all(empty not in stack[: len(stack) - stack.count(empty)] for stack in stacks)


def looks_drawn(rows: Grid, empty: object = 0) -> bool:
    """Whether it is a rectangle with `empty` more than once, and only at the tops of columns."""
    if not rows or empty not in rows[0] or any(len(row) != len(rows[0]) for row in rows):
        return False
    return looks_padded(columns_upward(rows), empty)


def array_looks_drawn(bays: Sequence[Grid], empty: object = 0) -> bool:
    """Whether the first bays of an array (bay, stack, tier) are more likely grids as drawn."""
    if not bays or not all(looks_drawn(bay, empty) for bay in bays):
        return False
    if not all(looks_padded(bay, empty) for bay in bays):
        return True
    # Both readings are valid. Stacks of even height look drawn, and so do some that are nearly
    # emptied, but among several real grids one has a full bottom row.
    if all(len({stack.count(empty) for stack in bay}) == 1 for bay in bays):
        return False
    return len(bays) == 1 or any(empty not in bay[-1] for bay in bays)
