"""Calls into the Rust core. Imported on first use, so that `crp.reference` runs without it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from time import perf_counter
from typing import TypeGuard

from crp import _core
from crp._model.bay import Bay
from crp._model.core_forms import core_bay, core_height, error_for
from crp._model.errors import CrpError, InfeasibleBay
from crp._model.goal import Goal, matched
from crp._model.online import Arrival, Simulation
from crp._model.padding import padded, padding
from crp._model.plan import AnyPair, Plan
from crp._model.request import Request
from crp._model.yard.bay_rules import as_block, kept
from crp._model.yard.crane import Crane, core_crane

# Tests set these to take the slower paths.
force_portable = False
force_wide = False

_settings = lru_cache(maxsize=64)(_core.Settings)


def settings(request: Request) -> _core.Settings:
    return _settings(request, force_portable, force_wide)


def _goal(request: Request) -> str | None:
    return "sorted" if request.sorts else None


def solve(bay: Bay, request: Request) -> Plan:
    started = perf_counter()
    try:
        steps, relocations, bound = _core.solve(
            core_bay(padded(bay, sorts=request.sorts)), settings(request)
        )
    except _core.Failure as failure:
        raise error_for(failure.args, bay) from None
    elapsed = perf_counter() - started
    plan = Plan(
        bay, request.method, request.restricted, relocations, bound, elapsed, steps, _goal(request)
    )
    return _within_rules(plan, request, None) if bay._rules else plan


def _within_rules(plan: Plan, request: Request, cancel: _core.Cancel | None) -> Plan:
    """The search knew the stacks' heights. Where it broke another rule, `auto` tries the yard's."""
    bay, raised = plan.bay, padded(plan.bay, sorts=request.sorts)

    def again(method: str, restricted: bool) -> Plan | None:
        other = request._replace(method=method, restricted=restricted)
        results = _core.solve_bays([core_bay(raised)], settings(other), None, cancel)
        [(steps, relocations, _, _)] = results.rows()
        return (
            None
            if results.failures()
            else _listed(replace(plan, relocations=relocations), raised, steps)
        )

    def on_the_ground() -> Plan | None:
        crane, limit = core_crane(Crane(0, 0, 0)), request.time_limit
        planning = crane, "never", limit and max(limit - plan.elapsed, 0.0), request.effort, 1
        lifts, stuck = as_block(bay).core.retrieve(planning, None, cancel)
        pairs = tuple((source, target) for source, target, _ in lifts)
        relocations = sum(target is not None for _, target in pairs)
        return None if stuck else replace(plan, relocations=relocations, _steps=pairs)

    assert isinstance(plan._steps, bytes)
    tries = [lambda: again("greedy", False) if request.sorts else again(request.method, True)]
    if request.method == "auto" and not (request.sorts or request.restricted):
        tries.insert(0, on_the_ground)
    with _failures_of(bay):
        return kept(_listed(plan, raised, plan._steps), *tries)


def _listed(plan: Plan, raised: Bay, steps: bytes) -> Plan:
    """With its retrievals, which the real bay could not fill in if the padding has moved."""
    pairs = steps if plan._goal else tuple(_core.crane_moves(core_bay(raised), steps))
    return replace(plan, _steps=pairs)


def solve_each(
    bays: Sequence[Bay], request: Request, cancel: _core.Cancel | None = None
) -> list[Plan | CrpError]:
    """A plan or an error for each bay, without loading NumPy."""
    searched = (core_bay(padded(bay, sorts=request.sorts) if bay._rules else bay) for bay in bays)
    results = _core.solve_bays(searched, settings(request), None, cancel)
    outcomes: list[Plan | CrpError] = [
        Plan(
            bay,
            request.method,
            request.restricted,
            relocations,
            bound,
            seconds,
            steps,
            _goal(request),
        )
        for bay, (steps, relocations, bound, seconds) in zip(bays, results.rows(), strict=True)
    ]
    for index, failure in results.failures():
        outcomes[index] = error_for(failure, bays[index])
    for index, outcome in enumerate(outcomes):
        if isinstance(outcome, Plan) and outcome.bay._rules:
            try:
                outcomes[index] = _within_rules(outcome, request, cancel)
            except InfeasibleBay as error:
                outcomes[index] = error.with_traceback(None)
    return outcomes


def verify(bay: Bay, pairs: list[AnyPair], restricted: bool, goal: Goal | None) -> int:
    try:
        if goal is None:
            return _core.verify(core_bay(bay), pairs, restricted)
        if isinstance(goal, str):
            return _core.verify_goal(core_bay(bay), pairs, goal == "sorted")
        start, end = matched(bay, goal)
        return _core.verify_goal(core_bay(start), pairs, core_bay(end))
    except _core.Failure as failure:
        raise error_for(failure.args) from None


def premarshal(bay: Bay, goal: Bay | None, request: Request, cancel: _core.Cancel | None) -> Plan:
    started = perf_counter()
    start, end = (bay, None) if goal is None else matched(bay, goal)
    ending = "sorted" if goal is None else "bay"

    def by(method: str) -> Plan:
        with _failures_of(bay):
            wanted = core_bay(padded(bay, end.stacks, sorts=True)) if end else None
            raised, own = padded(bay, start.stacks, sorts=True), request._replace(method=method)
            steps, bound = _core.premarshal(core_bay(raised), wanted, settings(own), cancel)
        elapsed = perf_counter() - started
        return Plan(bay, request.method, False, len(steps) // 4, bound, elapsed, steps, ending)

    return kept(by(request.method), lambda: by("greedy"))


def dig(bay: Bay, stack: int, index: int, policy: str) -> list[int]:
    with _failures_of(bay):
        tier = padding(bay)[stack] + index + 1
        return _core.dig(core_bay(padded(bay)), stack, tier, policy, (force_portable, force_wide))


def simulate(
    bay: Bay, policy: str, runs: int, seed: int, cancel: _core.Cancel | None
) -> Simulation:
    with _failures_of(bay):
        paths = force_portable, force_wide
        return Simulation(*_core.simulate(core_bay(padded(bay)), policy, runs, seed, paths, cancel))


def place(bay: Bay, arrival: Arrival) -> int:
    """Only the order of the priorities matters, and their places fit the core's integers."""
    known = {arrival.priority, *arrival.mix, *(p for stack in bay.stacks for p in stack)}
    order: dict[int | None, int] = {p: i for i, p in enumerate(sorted(filter(_leaves, known)))}
    raised = padded(bay)
    stacks = [list(map(order.get, stack)) for stack in raised.stacks]
    mix = [(order.get(priority), share) for priority, share in arrival.mix.items()]
    with _failures_of(bay):
        ranked = stacks, core_height(raised.max_height)
        return _core.place(
            ranked, order.get(arrival.priority), arrival.to_come, mix, arrival.windows
        )


def _leaves(priority: int | None) -> TypeGuard[int]:
    return priority is not None


@contextmanager
def _failures_of(bay: Bay) -> Iterator[None]:
    try:
        yield
    except _core.Failure as failure:
        raise error_for(failure.args, bay) from None
