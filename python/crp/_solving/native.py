"""Calls into the Rust core. Imported on first use, so that `crp.reference` runs without it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from time import perf_counter
from typing import TypeGuard

from crp import _core
from crp._model.bay import Bay
from crp._model.core_forms import core_bay, core_height, error_for
from crp._model.errors import CrpError
from crp._model.goal import Goal, matched
from crp._model.online import Arrival, Simulation
from crp._model.plan import AnyPair, Plan
from crp._model.request import Request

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
        steps, relocations, bound = _core.solve(core_bay(bay), settings(request))
    except _core.Failure as failure:
        raise error_for(failure.args, bay) from None
    elapsed = perf_counter() - started
    return Plan(
        bay, request.method, request.restricted, relocations, bound, elapsed, steps, _goal(request)
    )


def solve_each(
    bays: Sequence[Bay], request: Request, cancel: _core.Cancel | None = None
) -> list[Plan | CrpError]:
    """A plan or an error for each bay, without loading NumPy."""
    results = _core.solve_bays(map(core_bay, bays), settings(request), None, cancel)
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
    with _failures_of(bay):
        wanted = core_bay(end) if end else None
        steps, bound = _core.premarshal(core_bay(start), wanted, settings(request), cancel)
    elapsed, ending = perf_counter() - started, "sorted" if goal is None else "bay"
    return Plan(bay, request.method, False, len(steps) // 4, bound, elapsed, steps, ending)


def dig(bay: Bay, stack: int, index: int, policy: str) -> list[int]:
    with _failures_of(bay):
        return _core.dig(core_bay(bay), stack, index + 1, policy, (force_portable, force_wide))


def simulate(
    bay: Bay, policy: str, runs: int, seed: int, cancel: _core.Cancel | None
) -> Simulation:
    with _failures_of(bay):
        paths = force_portable, force_wide
        return Simulation(*_core.simulate(core_bay(bay), policy, runs, seed, paths, cancel))


def place(bay: Bay, arrival: Arrival) -> int:
    """Only the order of the priorities matters, and their places fit the core's integers."""
    known = {arrival.priority, *arrival.mix, *(p for stack in bay.stacks for p in stack)}
    order: dict[int | None, int] = {p: i for i, p in enumerate(sorted(filter(_leaves, known)))}
    stacks = [list(map(order.get, stack)) for stack in bay.stacks]
    mix = [(order.get(priority), share) for priority, share in arrival.mix.items()]
    with _failures_of(bay):
        ranked = stacks, core_height(bay.max_height)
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
