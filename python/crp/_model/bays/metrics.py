"""The measures of how untidy a bay is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING

from crp._model.errors import CrpError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Metrics:
    """How untidy a bay is.

    A *pair* is two containers of one stack, of which the lower leaves first.

    Attributes:
        nbc: The blockers: containers that lie above one that leaves earlier.
        nob: The number of pairs.
        pob: The sum of the pairs' differences in priority. A container that stays counts as the
            last priority plus one.
        hob: The sum of the pairs' differences in tier.
        lwb: `nbc`, plus 1 if no top has a good destination once all possible retrievals are done.
        expected_rehandles: The mean number of containers above a container.
    """

    nbc: int
    nob: int
    pob: int
    hob: int
    lwb: int
    expected_rehandles: float


@dataclass(frozen=True, eq=False)
class MetricArrays:
    """The `Metrics` of many bays, as an array for each measure.

    Attributes:
        nbc: As in `Metrics`.
        nob: As in `Metrics`.
        pob: As in `Metrics`.
        hob: As in `Metrics`.
        lwb: As in `Metrics`.
        expected_rehandles: As in `Metrics`.
    """

    nbc: NDArray[np.int64]
    nob: NDArray[np.int64]
    pob: NDArray[np.int64]
    hob: NDArray[np.int64]
    lwb: NDArray[np.int64]
    expected_rehandles: NDArray[np.float64]


def stacked(each: Sequence[Metrics]) -> MetricArrays:
    import numpy as np

    for index, metrics in enumerate(each):
        if metrics.pob >= 2**63:
            raise CrpError(f"bays[{index}]: its pob is too large for a 64-bit array")
    counts = np.array([astuple(metrics)[:5] for metrics in each], np.int64).reshape(-1, 5)
    nbc, nob, pob, hob, lwb = counts.T
    rehandles = np.array([metrics.expected_rehandles for metrics in each], np.float64)
    return MetricArrays(nbc, nob, pob, hob, lwb, rehandles)
