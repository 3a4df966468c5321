"""What `crp.verify` and its twin in the reference share when they are given many bays."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from crp._model.bays.bay import Bay
from crp._model.bays.bay_array import Bays, of_bay
from crp._model.bays.flat_plans import FlatPlans
from crp._model.bays.goal import Goal
from crp._model.bays.plan import Move
from crp._model.errors import CrpError, InvalidBay, InvalidPlan

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def goal_of_many(goal: Goal | None) -> str | None:
    if isinstance(goal, Bay):
        raise CrpError('the goal of many bays must be "sorted" or "any"', option="goal")
    return goal


def verified_in_turn(
    bays: Bays,
    plans: FlatPlans,
    verify: Callable[[Bay, list[Move]], int],
    solve: Callable[[Bay], object],
) -> NDArray[np.int64]:
    """Each plan's relocations, or -1 for a bay with no moves on which `solve` fails too."""
    import numpy as np

    def has_plan(index: int) -> bool:
        try:
            solve(bays[index])
        except CrpError:
            return False
        return True

    def relocations(index: int) -> int:
        moves = [Move(*move) for move in plans.moves_of(index)]
        try:
            return verify(bays[index], moves)
        except (InvalidBay, InvalidPlan) as error:
            if moves or has_plan(index):
                raise of_bay(index, error) from None
            return -1

    return np.array(list(map(relocations, range(len(bays)))), np.int64)
