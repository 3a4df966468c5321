"""`solve_many` and `premarshal_many`."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

from crp._model.batch import Batch, batch_of_outcomes
from crp._model.bay import Bay
from crp._model.bay_array import checked_bays, each_bay
from crp._model.errors import CrpError
from crp._model.goal import checked_goals
from crp._model.options import GreedyOptions
from crp._model.plan import Plan
from crp._model.request import checked_request, checked_sorting
from crp._solving.many import batch_of
from crp._solving.progress import progress_bar

if TYPE_CHECKING:
    from numpy.typing import NDArray


def solve_many(
    bays: Iterable[Bay] | NDArray[Any],
    method: str = "auto",
    *,
    max_height: int | None = None,
    empty: int = 0,
    grid: bool = False,
    threads: int | None = None,
    executor: Any = None,
    progress: bool = False,
    restricted: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
    options: GreedyOptions | None = None,
) -> Batch:
    """Solves each bay on its own, as `solve` would. One without a plan never costs the others.

    `bays` is an iterable of `Bay`, or an integer array (bay, stack, tier) padded with `empty`,
    whose last axis is the height limit unless `max_height` is given. With `grid` it is
    (bay, row, stack), as drawn. `time_limit` is per bay.
    `threads=None` uses every core. `executor` is a `concurrent.futures.Executor` or a Dask
    client; each of its tasks then uses one thread, or `threads`.

    >>> import crp, numpy as np
    >>> batch = crp.solve_many(np.array([[[1, 2], [0, 0]], [[1, 2], [3, 4]]]))
    >>> batch.relocations.tolist(), batch.status.tolist()
    ([1, -1], ['optimal', 'infeasible'])
    """
    if executor is not None and threads is None:
        threads = 1
    request = checked_request(method, restricted, time_limit, effort, threads, options)
    return batch_of(checked_bays(bays, max_height, empty, grid), request, executor, progress)


def premarshal_many(
    bays: Iterable[Bay] | NDArray[Any],
    method: str = "auto",
    *,
    goal: Iterable[Bay] | None = None,
    budget: int | None = None,
    max_height: int | None = None,
    empty: int = 0,
    grid: bool = False,
    threads: int | None = None,
    executor: Any = None,
    progress: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
) -> Batch:
    """As `premarshal`, for bays given as to `solve_many`. `goal` has a bay for each of them.

    `budget` is for all the bays together, and is spent where it removes the most blockers.

    >>> import crp
    >>> bays = [crp.Bay([[1, 3], [2, 4]], 4), crp.Bay([[1, 2], [3]], 4)]
    >>> crp.premarshal_many(bays, budget=1).relocations.tolist()
    [0, 1]
    """
    from crp._solving.rearranging import plan_each

    if executor is not None and threads is None:
        threads = 1
    request = checked_sorting(method, budget, time_limit, effort, threads, goal is not None)
    checked = checked_bays(bays, max_height, empty, grid)
    if goal is None and budget is None and method != "ilp":
        return batch_of(checked, request, executor, progress)
    goals = checked_goals(goal, len(checked))
    with (
        progress_bar(progress, len(checked)) as report,
        closing(plan_each(each_bay(checked), goals, request, executor, report)) as chunks,
    ):
        outcomes: list[Plan | CrpError] = [outcome for chunk in chunks for outcome in chunk]
    return batch_of_outcomes(outcomes)
