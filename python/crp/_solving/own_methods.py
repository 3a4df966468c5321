"""Calls into the core that work on a caller's own scores or plan."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import count
from time import perf_counter
from typing import TYPE_CHECKING, Any

from crp import _core
from crp._model.bays.bay import Bay, has_ties
from crp._model.bays.bay_array import tiers_of
from crp._model.bays.core_forms import core_bay, core_errors
from crp._model.bays.options import BeamOptions, ScoreFunction
from crp._model.bays.padding import padded
from crp._model.bays.plan import AnyPair, Plan, new_plan, with_steps
from crp._model.bays.request import Request
from crp._model.checks import shown
from crp._model.errors import CrpError, InfeasibleBay, NoPlanFound
from crp._model.notices import muting
from crp._model.yards.bay_rules import first_legal
from crp._solving import native

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def scored_beam(bay: Bay, request: Request) -> Plan:
    started = perf_counter()
    options = request.options
    assert isinstance(options, BeamOptions)
    searched = padded(bay)
    settings = native.settings(request._replace(options=None))
    score = None if options.score is None else partial(_checked_scores, options.score)
    with core_errors(bay):
        found = _core.scored_beam(
            core_bay(searched), settings, tiers_of(searched), options.width, score
        )
    plan = new_plan(
        bay,
        "beam",
        tuple(_core.crane_moves(core_bay(searched), found.steps)),
        relocations=found.relocations,
        lower_bound=found.lower_bound,
        elapsed=perf_counter() - started,
        restricted=request.restricted,
    )
    return first_legal(plan)


def scored_beams(bays: Sequence[Bay | CrpError], request: Request) -> list[Plan | CrpError]:
    """A bay without a plan costs only its own entry, but a fault in the score ends the batch."""

    def outcome(bay: Bay | CrpError) -> Plan | CrpError:
        try:
            return bay if isinstance(bay, CrpError) else scored_beam(bay, request)
        except (InfeasibleBay, NoPlanFound) as error:
            return error.with_traceback(None)

    return list(map(outcome, bays))


def _checked_scores(score: ScoreFunction, states: NDArray[np.int32]) -> NDArray[np.float64]:
    import numpy as np

    # The score may hand the states on to `crp`, and a few of them can look like grids by chance.
    with muting("zeros_read_as_containers"):
        given: Any = score(states)
    scores = np.asarray(given)
    if scores.shape not in ((len(states),), (len(states), 1)) or scores.dtype.kind not in "biuf":
        found = f"{scores.dtype} of shape {scores.shape}" if scores.ndim else shown(given)
        raise CrpError(
            f"score must return a number for each of the {len(states)} states, not {found}",
            option="score",
        )
    if np.isnan(scores).any():
        state = states[np.isnan(scores).argmax()].tolist()
        raise CrpError(f"score returned NaN for the state {shown(state)}", option="score")
    return np.ascontiguousarray(scores.ravel(), np.float64)


def improve(bay: Bay, pairs: list[AnyPair], relocations: int, request: Request) -> Plan:
    """`pairs` must be a valid plan with so many relocations."""
    started = perf_counter()
    settings = native.settings(request)
    searched = padded(bay)
    bound = _core.lower_bound(core_bay(searched), settings)
    if request.restricted and has_ties(bay):
        searched = _in_order_of(searched, pairs)
    with core_errors(bay):
        found = _core.improve(core_bay(searched), pairs, settings)
    given = new_plan(
        bay,
        "improve",
        tuple(pairs),
        relocations=relocations,
        lower_bound=bound,
        elapsed=perf_counter() - started,
        restricted=request.restricted,
    )
    if found.relocations == relocations:
        return given
    moves = tuple(_core.crane_moves(core_bay(searched), found.steps))
    return first_legal(with_steps(given, moves, found.relocations), lambda: given)


def _in_order_of(bay: Bay, pairs: list[AnyPair]) -> Bay:
    """The bay with its ties broken as the plan breaks them, so that every dig keeps its target."""
    stacks = [[(s, tier) for tier in range(len(stack))] for s, stack in enumerate(bay.stacks)]
    priorities: list[list[int | None]] = [[None] * len(stack) for stack in bay.stacks]
    turns = count(1)
    for source, target in pairs:
        assert source is not None
        stack, tier = stacks[source].pop()
        if target is None:
            priorities[stack][tier] = next(turns)
        else:
            stacks[target].append((stack, tier))
    return Bay(priorities, bay.max_height)
