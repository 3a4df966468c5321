"""`premarshal`."""

from __future__ import annotations

from crp._model.bay import Bay, checked_bay, warn_of_zeros
from crp._model.plan import Plan
from crp._model.request import checked_sorting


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
