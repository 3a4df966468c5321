"""Pre-marshalling one bay, or many."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

from crp._model.batch import Batch
from crp._model.bay import Bay, checked_bay, warn_of_zeros
from crp._model.bay_array import checked_bays, each_bay
from crp._model.errors import CrpError
from crp._model.goal import checked_goals
from crp._model.plan import Plan
from crp._model.request import checked_sorting
from crp._solving.many import batch_of
from crp._solving.progress import progress_bar

if TYPE_CHECKING:
    from numpy.typing import NDArray


def premarshal(
    bay: Bay,
    method: str = "auto",
    *,
    goal: Bay | None = None,
    budget: int | None = None,
    time_limit: float | None = None,
    effort: float | None = None,
    threads: int | None = 1,
) -> Plan:
    """Finds few relocations after which no container is badly placed, or raises `InfeasibleBay`.

    With `goal`, the bay must end as that one. With `budget`, the plan has at most that many
    moves, and leaves as few badly placed containers as it can, by as few moves as it can.
    The methods are `auto`, `greedy`, `exact` and `ilp`. The other keywords are `solve`'s.

    >>> import crp
    >>> plan = crp.premarshal(crp.Bay([[1, 3], [2, 4], []], max_height=3))
    >>> plan.relocations, plan.after.stacks
    (2, ((1,), (2,), (4, 3)))
    """
    from crp._solving.rearranging import plan_alone

    request = checked_sorting(method, budget, time_limit, effort, threads, goal is not None)
    warn_of_zeros(checked_bay(bay))
    return plan_alone(bay, goal, request)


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
    return Batch._of_outcomes(outcomes)
