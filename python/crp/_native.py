"""Calls into the Rust core. Imported on first use, so that `crp.reference` runs without it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from time import perf_counter
from typing import TypeAlias

from crp import _core
from crp._bay import MAX_CONTAINERS, Bay, Stacks, infeasible
from crp._errors import CrpError, InvalidBay, InvalidPlan
from crp._plan import Pair, Plan
from crp._request import Request

FailureArgs: TypeAlias = tuple[str, str, int, int, int | None]
_LARGEST = 2**63 - 1

# Tests set these to take the slower paths.
force_portable = False
force_wide = False

_settings = lru_cache(maxsize=64)(_core.Settings)


def settings(request: Request) -> _core.Settings:
    return _settings(request, force_portable, force_wide)


def fits_64_bits(bay: Bay) -> bool:
    return max(map(abs, filter(None, chain.from_iterable(bay.stacks))), default=0) <= _LARGEST


def core_height(max_height: int | None) -> int | None:
    return None if max_height is None else min(max_height, MAX_CONTAINERS)


def core_bay(bay: Bay) -> tuple[Stacks, int | None]:
    """Priorities past 64 bits are shifted if that fits them, which keeps POB, or else ranked."""
    stacks = bay.stacks
    if not fits_64_bits(bay):
        known = sorted({p for stack in stacks for p in stack if p is not None})
        narrow = known[-1] - known[0] <= 2 * _LARGEST
        small = {p: p - known[0] - _LARGEST if narrow else rank for rank, p in enumerate(known)}
        stacks = tuple(tuple(None if p is None else small[p] for p in stack) for stack in stacks)
    return stacks, core_height(bay.max_height)


def error_for(failure: FailureArgs, bay: Bay | None = None) -> CrpError:
    kind, message, stack, tier, needed_height = failure
    if kind == "infeasible" and bay is not None:
        return infeasible(bay, stack, tier, needed_height)
    return {"invalid": InvalidBay, "plan": InvalidPlan}.get(kind, CrpError)(message)


def solve(bay: Bay, request: Request) -> Plan:
    started = perf_counter()
    try:
        steps, relocations, bound = _core.solve(core_bay(bay), settings(request))
    except _core.Failure as failure:
        raise error_for(failure.args, bay) from None
    elapsed = perf_counter() - started
    return Plan(bay, request.method, request.restricted, relocations, bound, elapsed, steps)


def solve_each(
    bays: Sequence[Bay], request: Request, cancel: _core.Cancel | None = None
) -> list[Plan | CrpError]:
    """A plan or an error for each bay, without loading NumPy."""
    results = _core.solve_bays(map(core_bay, bays), settings(request), None, cancel)
    outcomes: list[Plan | CrpError] = [
        Plan(bay, request.method, request.restricted, relocations, bound, seconds, steps)
        for bay, (steps, relocations, bound, seconds) in zip(bays, results.rows(), strict=True)
    ]
    for index, failure in results.failures():
        outcomes[index] = error_for(failure, bays[index])
    return outcomes


def crane_moves(bay: Bay, steps: bytes) -> list[Pair]:
    return _core.crane_moves(core_bay(bay), steps)


def verify(bay: Bay, pairs: list[Pair], restricted: bool) -> int:
    try:
        return _core.verify(core_bay(bay), pairs, restricted)
    except _core.Failure as failure:
        raise error_for(failure.args) from None
