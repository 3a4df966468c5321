"""The public functions, with the signatures of their namesakes in `crp`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any, cast, overload

from crp._model.aliases import Executor
from crp._model.bays.batch import Batch, batch_of_outcomes
from crp._model.bays.bay import Bay, checked_bay
from crp._model.bays.bay_array import (
    ManyBays,
    checked_bays,
    each_bay,
    for_each_bay,
    is_many,
    one_bay,
)
from crp._model.bays.flat_plans import checked_flat_plans
from crp._model.bays.goal import Goal, checked_goal
from crp._model.bays.metrics import MetricArrays, Metrics, stacked
from crp._model.bays.options import GlahOptions, MethodOptions
from crp._model.bays.plan import AnyMoves, Pair, Plan, check_labels, checked_moves, new_plan
from crp._model.bays.request import Request, checked_request
from crp._model.bays.verifying import goal_of_many, verified_in_turn
from crp._model.checks import flag, one_of
from crp._model.errors import CrpError, InvalidPlan
from crp._model.yards.bay_rules import first_breach, first_legal
from crp.reference._baselines import BASELINES, baseline
from crp.reference._bounds import quick_bound
from crp.reference._exact import shortest_moves
from crp.reference._glah import LookAhead
from crp.reference._greedy import greedy_steps
from crp.reference._jobs import run_each
from crp.reference._layout import Layout, check_feasible
from crp.reference._machines import replay
from crp.reference._measures import measure
from crp.reference._premarshal import premarshal
from crp.reference._priority_rules import RULES, rule_steps
from crp.reference._replay import count_relocations, count_toward_goal, with_retrievals
from crp.reference._shorten import shortened

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_METHODS = ("auto", "greedy", "glah", "glah-prime", "exact", *RULES, *BASELINES)


def solve(
    bay: Bay,
    method: str = "auto",
    *,
    restricted: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
    threads: int | None = 1,
    options: MethodOptions | None = None,
) -> Plan:
    """As `crp.solve`, on one thread.

    It has every method but `beam` and `ilp`. `auto` runs `glah`, and its plan says so. No method
    has a budget, so `effort` changes nothing.
    """
    one_of("reference method", method, _METHODS)
    request = checked_request(
        method, restricted, time_limit, effort, threads, options, methods=_METHODS
    )
    return _solve(checked_bay(bay), request)


def _solve(bay: Bay, request: Request) -> Plan:
    started = perf_counter()
    restricted = request.restricted
    deadline = started + (math.inf if request.time_limit is None else request.time_limit)
    root = Layout.of(bay)
    check_feasible(bay, root)
    root.retrieve_ready()
    bound = quick_bound(root, restricted)
    method = "glah" if request.method == "auto" else request.method
    options = request.options or GlahOptions(gap_filling="largest")
    assert isinstance(options, GlahOptions)
    if method in RULES:
        steps = rule_steps(root, method)
    elif method in BASELINES:
        steps, bound = baseline(root, method, restricted, bound, deadline)
    else:
        steps = shortened(root, greedy_steps(root, options, restricted), restricted)
    if method in ("glah", "glah-prime"):
        steps = LookAhead(root, options, restricted, deadline, steps).run(bound)
    moves = with_retrievals(bay, steps)
    relocations = len(steps)
    if method == "exact":
        opening = shortest_moves(Layout.of(bay), restricted, deadline)
        if opening is None:
            method = "greedy"
        else:
            moves = with_retrievals(bay, [], opening)
            relocations = sum(target is not None for _, target in opening)
            bound = relocations
    elapsed = perf_counter() - started
    plan = new_plan(
        bay,
        method,
        moves,
        relocations=relocations,
        lower_bound=bound,
        elapsed=elapsed,
        restricted=restricted,
    )
    return first_legal(plan, replay=replay)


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
    """As `crp.solve_many`, a bay at a time. The `Batch` it returns needs NumPy."""
    one_of("reference method", method, _METHODS)
    request = checked_request(
        method, restricted, time_limit, effort, threads, options, methods=_METHODS
    )
    checked = checked_bays(bays, max_height, empty, grid)
    jobs = [partial(_outcome, bay, request) for bay in each_bay(checked)]
    return batch_of_outcomes(run_each(jobs, executor, progress))


def _outcome(bay: Bay | CrpError, request: Request) -> Plan | CrpError:
    try:
        return bay if isinstance(bay, CrpError) else _solve(bay, request)
    except CrpError as error:
        return error


@overload
def verify(
    bay: Bay, moves: AnyMoves, *, restricted: bool = ..., goal: Goal | None = ...
) -> int: ...
@overload
def verify(
    bay: ManyBays,
    moves: AnyMoves,
    *,
    restricted: bool = ...,
    goal: Goal | None = ...,
    max_height: int | None = ...,
    empty: int = ...,
    grid: bool = ...,
) -> NDArray[np.int64]: ...
def verify(
    bay: Bay | ManyBays,
    moves: AnyMoves,
    *,
    restricted: bool = False,
    goal: Goal | None = None,
    max_height: int | None = None,
    empty: int = 0,
    grid: bool = False,
) -> int | NDArray[np.int64]:
    """As `crp.verify`."""
    restricted = flag("restricted", restricted)
    goal = None if goal is None else checked_goal(goal, restricted)
    if not is_many(bay):
        return _verify(one_bay(bay, max_height, empty, grid), moves, restricted, goal)
    bays = checked_bays(bay, max_height, empty, grid)
    plans = checked_flat_plans(moves, len(bays))
    quick = partial(premarshal if goal_of_many(goal) else solve, method="greedy")
    return verified_in_turn(bays, plans, partial(_verify, restricted=restricted, goal=goal), quick)


def _verify(bay: Bay, moves: AnyMoves, restricted: bool, goal: Goal | None) -> int:
    pairs, given = checked_moves(bay, moves, arrivals=goal is not None)
    if goal is None:
        relocations = count_relocations(bay, cast("list[Pair]", pairs), restricted)
    else:
        relocations = count_toward_goal(bay, pairs, goal)
    check_labels(bay, pairs, given)
    if breach := first_breach(bay, pairs, replay):
        raise InvalidPlan(breach.message)
    return relocations


@overload
def lower_bound(bay: Bay, *, restricted: bool = ...) -> int: ...
@overload
def lower_bound(
    bay: ManyBays,
    *,
    restricted: bool = ...,
    max_height: int | None = ...,
    empty: int = ...,
    grid: bool = ...,
) -> NDArray[np.int64]: ...
def lower_bound(
    bay: Bay | ManyBays,
    *,
    restricted: bool = False,
    max_height: int | None = None,
    empty: int = 0,
    grid: bool = False,
) -> int | NDArray[np.int64]:
    """As `crp.lower_bound`."""
    restricted = flag("restricted", restricted)
    if is_many(bay):
        import numpy as np

        bays = checked_bays(bay, max_height, empty, grid)
        return np.array(for_each_bay(bays, partial(lower_bound, restricted=restricted)), np.int64)
    layout = Layout.of(one_bay(bay, max_height, empty, grid))
    layout.retrieve_ready()
    return quick_bound(layout, restricted)


@overload
def metrics(bay: Bay) -> Metrics: ...
@overload
def metrics(
    bay: ManyBays,
    *,
    max_height: int | None = ...,
    empty: int = ...,
    grid: bool = ...,
) -> MetricArrays: ...
def metrics(
    bay: Bay | ManyBays,
    *,
    max_height: int | None = None,
    empty: int = 0,
    grid: bool = False,
) -> Metrics | MetricArrays:
    """As `crp.metrics`."""
    if is_many(bay):
        return stacked(for_each_bay(checked_bays(bay, max_height, empty, grid), metrics))
    layout = Layout.of(one_bay(bay, max_height, empty, grid))
    nbc, nob, pob, hob = (measure(name, layout) for name in ("nbc", "nob", "pob", "hob"))
    above = [count for stack in layout.stacks for count in range(len(stack))]
    layout.retrieve_ready()
    return Metrics(nbc, nob, pob, hob, measure("lwb", layout), sum(above) / max(len(above), 1))
