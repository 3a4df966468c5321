"""Bounds, measures and replays for many bays, in one call into the core."""

from __future__ import annotations

from typing import TYPE_CHECKING

from crp import _core
from crp._model.bays.bay_array import BayArray, Bays
from crp._model.bays.core_forms import core_bays, errors_by_bay
from crp._model.bays.flat import Solved, move_arrays
from crp._model.bays.flat_plans import FlatPlans, check_priorities
from crp._model.bays.metrics import MetricArrays
from crp._model.errors import CrpError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def lower_bounds(bays: Bays, restricted: bool) -> NDArray[np.int64]:
    with errors_by_bay(bays):
        return _core.lower_bounds(core_bays(bays), restricted)


def metric_arrays(bays: BayArray) -> MetricArrays:
    with errors_by_bay(bays):
        found = _core.metric_arrays(core_bays(bays))
    if (found.pob < 0).any():
        raise CrpError(f"bays[{found.pob.argmin()}]: its pob is too large for a 64-bit array")
    return MetricArrays(
        found.nbc, found.nob, found.pob, found.hob, found.lwb, found.expected_rehandles
    )


def verify_array(
    bays: BayArray, moves: FlatPlans, restricted: bool, goal: str | None
) -> NDArray[np.int64]:
    import numpy as np

    offsets = moves.offsets.astype(np.uintp)
    ends_sorted = None if goal is None else goal == "sorted"
    with errors_by_bay(bays):
        counts = _core.verify_each(
            core_bays(bays), offsets, moves.source, moves.target, restricted, ends_sorted
        )
    if moves.priority is not None:
        has_plan = counts >= 0
        lengths = np.diff(moves.offsets)[has_plan].tolist()
        steps = np.stack([moves.source, moves.target], axis=1).astype(np.uint16).ravel()
        replayed, _ = move_arrays(Solved(has_plan, bays.taking(has_plan), lengths, steps, False))
        check_priorities(moves, replayed)
    return counts
