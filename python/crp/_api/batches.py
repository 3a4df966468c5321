"""`solve_many` and `premarshal_many`."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

from crp._model.aliases import Executor
from crp._model.bays.batch import Batch, batch_of_outcomes
from crp._model.bays.bay import Bay
from crp._model.bays.bay_array import checked_bays, each_bay
from crp._model.bays.goal import checked_goals
from crp._model.bays.options import BeamOptions, MethodOptions
from crp._model.bays.plan import Plan
from crp._model.bays.request import checked_request, checked_sorting
from crp._model.errors import CrpError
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
    executor: Executor | None = None,
    progress: bool = False,
    restricted: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
    options: MethodOptions | None = None,
) -> Batch:
    """Solves many bays, each as `solve` would. A bay without a plan does not stop the others.

    Args:
        bays: An iterable of `Bay`, or an array (bay, stack, tier) of any integer type.
        method: As for `solve`.
        max_height: The height limit of an array's bays. By default it is the array's tiers.
        empty: The number that stands for an empty slot in an array.
        grid: Whether the array is (bay, row, stack) as drawn, with the top row first.
        threads: How many bays to solve at once. `None` uses every core, or one thread for each
            task of an `executor`, or one if a beam has a `score` of yours.
        executor: A `concurrent.futures.Executor` or a Dask client to solve the bays on.
        progress: Whether to show a progress bar on stderr.
        restricted: As for `solve`.
        time_limit: As for `solve`. It is for each bay.
        effort: As for `solve`.
        options: As for `solve`.

    Returns:
        The results, in the order of the bays. A bay that has no plan is marked there.

    Raises:
        InvalidBay: `bays` is neither bays nor such an array.
        CrpError: Another argument is wrong, or the cluster fails.

    Examples:
        >>> import crp, numpy as np
        >>> batch = crp.solve_many(np.array([[[1, 2], [0, 0]], [[1, 2], [3, 4]]]))
        >>> batch.relocations.tolist(), batch.status.tolist()
        ([1, -1], ['optimal', 'infeasible'])
    """
    has_score = isinstance(options, BeamOptions) and options.score is not None
    if threads is None and (executor is not None or has_score):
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
    executor: Executor | None = None,
    progress: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
) -> Batch:
    """Pre-marshals many bays, each as `premarshal` would.

    Args:
        bays: As for `solve_many`.
        method: As for `premarshal`.
        goal: A goal for each of the bays.
        budget: The most moves for all the bays together. They are spent where they remove the
            most blockers.
        max_height: As for `solve_many`.
        empty: As for `solve_many`.
        grid: As for `solve_many`.
        threads: As for `solve_many`.
        executor: As for `solve_many`.
        progress: As for `solve_many`.
        time_limit: As for `solve_many`.
        effort: As for `solve_many`.

    Returns:
        The results, in the order of the bays. A bay that has no plan is marked there.

    Raises:
        InvalidBay: `bays` is neither bays nor an array of them.
        CrpError: Another argument is wrong, or the cluster fails.

    Examples:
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
