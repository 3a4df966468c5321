"""`premarshal` and `premarshal_many`, with the signatures of their namesakes in `crp`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any

from crp._model.aliases import Executor
from crp._model.bays.batch import Batch, batch_of_outcomes
from crp._model.bays.bay import Bay, checked_bay
from crp._model.bays.bay_array import checked_bays, each_bay
from crp._model.bays.goal import checked_goals, matched
from crp._model.bays.plan import Plan, new_plan, pairs_of
from crp._model.bays.request import Request, checked_sorting
from crp._model.errors import CrpError, InfeasibleBay
from crp._model.yards.bay_rules import first_breach, first_legal
from crp.reference import _sorting
from crp.reference._jobs import run_each
from crp.reference._layout import Layout
from crp.reference._machines import replay
from crp.reference._rearrange import Rearranging, Recorder, badly_placed, is_reachable, tidiest

if TYPE_CHECKING:
    from numpy.typing import NDArray

_METHODS = ("auto", "greedy", "exact")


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
    """As `crp.premarshal`. `exact` looks at every layout. `auto` runs `greedy`, and says so."""
    request = checked_sorting(
        method, budget, time_limit, effort, threads, goal is not None, _METHODS
    )
    return _plans(checked_bay(bay), goal, request)[-1]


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
    """As `crp.premarshal_many`, a bay at a time."""
    request = checked_sorting(
        method, budget, time_limit, effort, threads, goal is not None, _METHODS
    )
    listed = each_bay(checked_bays(bays, max_height, empty, grid))
    cases = zip(listed, checked_goals(goal, len(listed)), strict=True)
    choices = run_each(
        [partial(_plans_or_error, *case, request) for case in cases], executor, progress
    )
    # For each number of moves spent: the most blockers removed, and the choices that do it.
    best: dict[int, tuple[int, list[Plan | CrpError]]] = {0: (0, [])}
    for plans in choices:
        before = best
        best = {}
        for spent, (removed, chosen) in before.items():
            for more, plan in enumerate(plans):
                moves = spent + (
                    plan.relocations if budget is not None and isinstance(plan, Plan) else 0
                )
                if moves <= (budget or 0) and removed + more > best.get(moves, (-1,))[0]:
                    best[moves] = removed + more, [*chosen, plan]
    return batch_of_outcomes(best[max(best, key=lambda moves: (best[moves][0], -moves))][1])


def _plans_or_error(
    bay: Bay | CrpError, goal: Bay | None, request: Request
) -> list[Plan | CrpError]:
    try:
        return [bay] if isinstance(bay, CrpError) else list(_plans(bay, goal, request))
    except CrpError as error:
        return [error]


def _plans(bay: Bay, goal: Bay | None, request: Request) -> list[Plan]:
    """One plan, or under a budget one for each number of blockers removed."""
    started = perf_counter()
    deadline = started + (math.inf if request.time_limit is None else request.time_limit)
    start, end = map(Layout.of, (bay, bay) if goal is None else matched(bay, goal))
    if request.budget is not None:
        plans = _under_budget(bay, start, request, deadline)
        return [plan for plan in plans if not first_breach(bay, pairs_of(plan), replay)]
    if goal is None:
        if badly_placed(tidiest(start)):
            raise InfeasibleBay("no moves can sort the bay")
        steps = _sorting.greedy_steps(start)
        bound = len(_sorting.unsorted(start))
    else:
        if not is_reachable(start, end.stacks):
            raise InfeasibleBay("no moves can reach the goal")
        Rearranging(recorder := Recorder(start), end.stacks).run()
        steps = recorder.merged_steps()
        bound = int(start.stacks != end.stacks)
    method = "greedy"
    if request.method == "exact":
        with suppress(TimeoutError):
            steps = next(
                steps
                for stacks, steps in _sorting.breadth_first(start, deadline)
                if (stacks == end.stacks if goal else not badly_placed(stacks))
            )
            bound = len(steps)
            method = "exact"
    elapsed = perf_counter() - started
    ending = "bay" if goal else "sorted"
    plan = new_plan(
        bay,
        method,
        tuple(steps),
        relocations=len(steps),
        lower_bound=bound,
        elapsed=elapsed,
        goal=ending,
    )
    return [first_legal(plan, replay=replay)]


def _under_budget(bay: Bay, start: Layout, request: Request, deadline: float) -> list[Plan]:
    started = perf_counter()
    most = badly_placed(start.stacks)
    fewest = badly_placed(tidiest(start))
    shortest = partial(_sorting.shortest_by_blockers, budget=request.budget or 0, fewest=fewest)
    plans = shortest(_sorting.openings(start, _sorting.easy_gains(start)))
    is_proven = False
    for left, steps in shortest(_sorting.openings(start, _sorting.greedy_steps(start))).items():
        plans[left] = min(plans.get(left, steps), steps, key=len)
    if request.method == "exact":
        with suppress(TimeoutError):
            plans = shortest(_sorting.breadth_first(start, deadline))
            is_proven = True
    return [
        new_plan(
            bay,
            "exact" if is_proven else "greedy",
            tuple(steps),
            relocations=len(steps),
            lower_bound=len(steps) if is_proven else most - left,
            elapsed=perf_counter() - started,
            goal="any",
            may_gain=not is_proven and left > fewest,
        )
        for left, steps in sorted(plans.items(), reverse=True)
        if left <= most
    ]
