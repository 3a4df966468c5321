"""Anyone's plans for many bays as flat arrays, checked so that they can be replayed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from crp._model.bays.bay_array import of_bay
from crp._model.bays.flat import STAYS, MoveArrays
from crp._model.checks import shown
from crp._model.errors import CrpError, InvalidPlan

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class FlatPlans(NamedTuple):
    """As `MoveArrays`, but the priorities may be left out."""

    offsets: NDArray[np.int64]
    source: NDArray[np.int64]
    target: NDArray[np.int64]
    priority: NDArray[np.int64] | None

    def moves_of(self, bay: int) -> list[tuple[int, int | None, int | None]]:
        """The source, the target and the priority of each of a bay's moves."""
        span = slice(self.offsets[bay], self.offsets[bay + 1])
        sources = self.source[span].tolist()
        given = [None] * len(sources) if self.priority is None else self.priority[span].tolist()
        return [
            (source, None if target < 0 else target, None if priority == STAYS else priority)
            for source, target, priority in zip(
                sources, self.target[span].tolist(), given, strict=True
            )
        ]

    def fault(self, move: int, problem: str) -> CrpError:
        """The error for a move that is counted through all the bays."""
        bay = int(self.offsets.searchsorted(move, "right")) - 1
        return of_bay(bay, InvalidPlan(f"step {move - self.offsets[bay] + 1}: {problem}"))


def checked_flat_plans(moves: Any, bays: int) -> FlatPlans:
    import numpy as np

    try:
        arrays = [np.asarray(array) for array in moves]
    except (TypeError, ValueError):
        arrays = []
    is_flat = all(a.ndim == 1 and (a.dtype.kind in "iu" or not a.size) for a in arrays)
    if len(arrays) not in (3, 4) or not is_flat:
        raise InvalidPlan(
            "the moves of many bays must be the arrays offsets, source and target, as "
            f"Batch.move_arrays() gives them, not {shown(moves)}"
        )
    offsets, source, target, *priority = (array.astype(np.int64) for array in arrays)
    if len(offsets) != bays + 1:
        raise InvalidPlan(f"there are {bays} bays, but offsets is for {len(offsets) - 1}")
    if offsets[0] or (np.diff(offsets) < 0).any() or {len(a) for a in arrays[1:]} != {offsets[-1]}:
        raise InvalidPlan("offsets must rise from 0 to the length of each other array")
    plans = FlatPlans(offsets, source, target, priority[0] if priority else None)
    for stacks, least in ((source, 0), (target, -1)):
        if len(wrong := np.flatnonzero(stacks < least)):
            raise plans.fault(int(wrong[0]), f"there is no stack {stacks[wrong[0]]}")
    return plans


def check_priorities(plans: FlatPlans, replayed: MoveArrays) -> None:
    """Each move must name the priority of the container that it lifts."""
    assert plans.priority is not None
    if len(wrong := (plans.priority != replayed.priority).nonzero()[0]):
        move = int(wrong[0])
        raise plans.fault(
            move,
            f"the move names priority {plans.priority[move]}, but the top of stack "
            f"{plans.source[move]} has {replayed.priority[move]}",
        )
