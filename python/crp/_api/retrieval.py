"""Solving one bay, and checking and measuring one or many."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, overload

from crp._model.bays.bay import Bay, checked_bay, warn_of_zeros
from crp._model.bays.bay_array import BayArray, ManyBays, checked_bays, is_many, one_bay
from crp._model.bays.core_forms import core_bay
from crp._model.bays.flat_plans import checked_flat_plans
from crp._model.bays.goal import Goal, checked_goal
from crp._model.bays.metrics import MetricArrays, Metrics, stacked
from crp._model.bays.options import BeamOptions, MethodOptions
from crp._model.bays.plan import AnyMoves, Plan, check_labels, checked_moves, with_retrievals
from crp._model.bays.request import checked_request
from crp._model.bays.verifying import goal_of_many, verified_in_turn
from crp._model.checks import flag
from crp._model.errors import InvalidPlan
from crp._model.yards.bay_rules import first_breach

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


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
    """Finds a plan that empties a bay in order, with few relocations.

    Args:
        bay: The bay to empty.
        method: `"auto"`, `"exact"`, `"beam"`, `"greedy"`, `"glah"` or `"glah-prime"`, or one of
            the published baselines: `"pr1"` to `"pr4"`, `"enar"`, `"bnb"`, `"ida"` and `"tsp"`.
            `"pr3"` is the rule known as Min-Max.
            `"ilp"` proves tall bays under the restricted rule, and needs `crp-solver[ilp]`.
        restricted: Whether to relocate only from the stack of the next retrieval.
        time_limit: Seconds after which the best plan so far is returned. Without it, the result
            depends only on the bay and the other arguments.
        effort: Scales the work of `auto`, `beam`, `bnb`, `ida` and `tsp`, and of the heuristics
            within `ilp`. The default is 1.
        threads: Threads for `auto`, `beam` and `exact`. `None` uses every core.
        options: The switches of `greedy`, `glah`, `glah-prime` or `beam`.

    Returns:
        The plan, with a lower bound. Its `optimal` tells whether the two meet.

    Raises:
        InfeasibleBay: Some container cannot be dug out within the height limit, or under the rules
            of the bay's yard.
        NoPlanFound: The method found no plan that keeps those rules. Another may.
        CrpError: An argument is wrong, or `ilp` does not apply to the bay.

    Examples:
        >>> import crp
        >>> bay = crp.Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)
        >>> crp.solve(bay, "glah", options=crp.GlahOptions(depth=4)).relocations
        6
    """
    from crp._solving import native

    request = checked_request(method, restricted, time_limit, effort, threads, options)
    warn_of_zeros(checked_bay(bay))
    if isinstance(request.options, BeamOptions):
        from crp._solving.own_methods import scored_beam

        return scored_beam(bay, request)
    return native.solve(bay, request)


def improve(
    bay: Bay,
    moves: AnyMoves,
    *,
    restricted: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
    threads: int | None = 1,
) -> Plan:
    """Shortens anyone's plan by rerouting its containers. It never starts from another plan.

    Args:
        bay: The bay before the moves.
        moves: A plan that empties the bay, as `verify` takes it. If it has only relocations, each
            container leaves as soon as it can, as in an `Env`.
        restricted: Whether the moves keep to the restricted rule, and the result must too. A
            `Plan` that was made under that rule stays under it.
        time_limit: As for `solve`.
        effort: As for `solve`.
        threads: As for `solve`.

    Returns:
        A plan with at most as many relocations. Its `method` is `"improve"`.

    Raises:
        InvalidPlan: The moves are not a valid plan.
        CrpError: Another argument is wrong.

    Examples:
        >>> import crp
        >>> bay = crp.Bay([[1, 3], [2], []], max_height=2)
        >>> crp.improve(bay, [(0, 1), (1, 2)]).relocations
        1
    """
    from crp._solving import own_methods

    restricted = flag("restricted", restricted) or (isinstance(moves, Plan) and moves.restricted)
    request = checked_request("auto", restricted, time_limit, effort, threads)
    pairs, given = checked_moves(bay, with_retrievals(checked_bay(bay), moves))
    return own_methods.improve(bay, pairs, _verify(bay, given, restricted, None), request)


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
    """Replays anyone's moves on a bay, and checks every rule.

    Args:
        bay: The bay before the moves. It may be many: an array, or a list of `Bay`.
        moves: Every move, as a `Move` or a `(source, target)` pair. A retrieval's target is `None`
            or -1. For many bays, give what `Batch.move_arrays` gives, or its first three arrays.
        restricted: Whether the moves must keep to the restricted rule.
        goal: By default the moves must empty the bay in order. With `"sorted"` or a `Bay`, they
            must end so, by relocations alone. With `"any"` they need only be legal.
        max_height: As for `solve_many`.
        empty: As for `solve_many`.
        grid: As for `solve_many`.

    Returns:
        The number of relocations. For many bays it is an array, with -1 for a bay that has no
            moves because it has no plan.

    Raises:
        InvalidPlan: A move breaks a rule, or the plan ends too soon. The message has the step,
            counted from 1.
        CrpError: An argument is wrong.

    Examples:
        >>> import crp
        >>> bay = crp.Bay([[1, 2], []], max_height=2)
        >>> crp.verify(bay, [(0, 1), (0, None), (1, None)])
        1
        >>> crp.verify(bay, [(0, None)])
        Traceback (most recent call last):
        crp.InvalidPlan: step 1: the top of stack 0 is retrieved before a more urgent container
    """
    restricted = flag("restricted", restricted)
    goal = None if goal is None else checked_goal(goal, restricted)
    if not is_many(bay):
        return _verify(one_bay(bay, max_height, empty, grid), moves, restricted, goal)
    from crp._solving import measuring, native

    bays = checked_bays(bay, max_height, empty, grid)
    plans = checked_flat_plans(moves, len(bays))
    ending = goal_of_many(goal)
    if isinstance(bays, BayArray):
        return measuring.verify_array(bays, plans, restricted, ending)
    quick = checked_request("greedy")._replace(sorts=goal is not None)
    verify_one = partial(_verify, restricted=restricted, goal=goal)
    return verified_in_turn(bays, plans, verify_one, lambda bay: native.solve(bay, quick))


def _verify(bay: Bay, moves: AnyMoves, restricted: bool, goal: Goal | None) -> int:
    from crp._solving import native

    pairs, given = checked_moves(bay, moves, arrivals=goal is not None)
    relocations = native.verify(bay, pairs, restricted, goal)
    check_labels(bay, pairs, given)
    if breach := first_breach(bay, pairs):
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
    """Computes the best bound that needs no search.

    Args:
        bay: The bay to empty. It may be many: an array, or a list of `Bay`.
        restricted: Whether to bound the plans that keep to the restricted rule.
        max_height: As for `solve_many`.
        empty: As for `solve_many`.
        grid: As for `solve_many`.

    Returns:
        A number of relocations that no plan can beat, or an array with one for each bay.

    Raises:
        CrpError: An argument is wrong.

    Examples:
        >>> import crp
        >>> crp.lower_bound(crp.Bay([[1, 4], [2, 3]], max_height=4))
        3
    """
    from crp import _core
    from crp._solving import measuring, native

    request = checked_request(restricted=restricted)
    if is_many(bay):
        return measuring.lower_bounds(
            checked_bays(bay, max_height, empty, grid), request.restricted
        )
    return _core.lower_bound(
        core_bay(one_bay(bay, max_height, empty, grid)), native.settings(request)
    )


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
    """Measures how untidy a bay is, as Lee and Kwon (2017) do.

    Args:
        bay: The bay to measure. It may be many: an array, or a list of `Bay`.
        max_height: As for `solve_many`.
        empty: As for `solve_many`.
        grid: As for `solve_many`.

    Returns:
        The six measures. For many bays, each is an array.

    Raises:
        InvalidBay: The argument is neither a bay nor bays.

    Examples:
        >>> import crp
        >>> crp.metrics(crp.Bay([[7, 12, 5, 8], []]))
        Metrics(nbc=2, nob=3, pob=9, hob=5, lwb=2, expected_rehandles=1.5)
    """
    from crp._solving import measuring, native

    if not is_many(bay):
        return native.metrics(one_bay(bay, max_height, empty, grid))
    bays = checked_bays(bay, max_height, empty, grid)
    if isinstance(bays, BayArray):
        return measuring.metric_arrays(bays)
    return stacked(list(map(native.metrics, bays)))
