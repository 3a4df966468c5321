"""Bays as the Rust core takes them, and its failures as errors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from crp._model.bays.bay import (
    MAX_CONTAINERS,
    PLAN_HINT,
    Bay,
    container_at,
    infeasible,
    rules_of,
)
from crp._model.bays.bay_array import BayArray, Bays, of_bay
from crp._model.bays.padding import padding
from crp._model.errors import CrpError, InfeasibleBay, InternalError, InvalidBay, InvalidPlan

if TYPE_CHECKING:
    from crp import _core

_LARGEST = 2**63 - 1


class CoreBay(NamedTuple):
    """A bay whose numbers fit the core's integers."""

    stacks: Sequence[Sequence[int | None]]
    max_height: int | None


class Fault(NamedTuple):
    """Why the core found no plan. Unlike `_core.Fault`, it can be pickled."""

    kind: str
    message: str
    stack: int
    tier: int
    """0 if the fault is not about one container."""
    needed_height: int | None

    @staticmethod
    def of(fault: _core.Fault) -> Fault:
        return Fault(fault.kind, fault.message, fault.stack, fault.tier, fault.needed_height)

    @property
    def means_infeasible(self) -> bool:
        return self.kind in ("infeasible", "blocked")


def fits_64_bits(bay: Bay) -> bool:
    return max(map(abs, filter(None, chain.from_iterable(bay.stacks))), default=0) <= _LARGEST


def core_height(max_height: int | None) -> int | None:
    return None if max_height is None else min(max_height, MAX_CONTAINERS)


def core_bay(bay: Bay) -> CoreBay:
    """The bay for the core.

    Priorities past 64 bits are shifted, which keeps their differences, or else ranked.
    """
    stacks = bay.stacks
    if not fits_64_bits(bay):
        known = sorted({p for stack in stacks for p in stack if p is not None})
        narrow = known[-1] - known[0] <= 2 * _LARGEST
        small = {p: p - known[0] - _LARGEST if narrow else rank for rank, p in enumerate(known)}
        stacks = tuple(tuple(None if p is None else small[p] for p in stack) for stack in stacks)
    return CoreBay(stacks, core_height(bay.max_height))


def core_bays(bays: Bays) -> BayArray | Iterator[CoreBay]:
    if isinstance(bays, BayArray):
        return replace(bays, max_height=min(bays.max_height, MAX_CONTAINERS))
    return map(core_bay, bays)


@contextmanager
def errors_by_bay(bays: Bays) -> Iterator[None]:
    """As `core_errors`, for a call that stops at the first of many bays that fails."""
    from crp import _core

    try:
        yield
    except _core.Failure as failure:
        fault = Fault.of(failure.args[0])
        if len(failure.args) == 1:
            raise error_for(fault) from None
        index = failure.args[1]
        error = error_for(fault, bays[index] if fault.means_infeasible else None)
        raise of_bay(index, error) from None


@contextmanager
def core_errors(bay: Bay | None = None) -> Iterator[None]:
    """Turns a failure of the core into the error that users catch."""
    from crp import _core

    try:
        yield
    except _core.Failure as failure:
        raise error_for(Fault.of(*failure.args), bay) from None


def error_for(fault: Fault, bay: Bay | None = None) -> CrpError:
    """The error that users catch.

    With `bay`, its message names the container in the user's terms.
    """
    kind, message, stack, tier, needed_height = fault
    if kind == "internal":
        raise InternalError(message)
    if bay is not None and rules_of(bay) and tier:
        tier = max(tier - padding(bay)[stack], 1)
        if tier > len(bay.stacks[stack]):
            return InfeasibleBay(f"its closed slots leave no way to do that ({PLAN_HINT})")
    if kind == "infeasible" and bay is not None:
        return infeasible(bay, stack, tier, needed_height)
    if kind == "blocked" and bay is not None:
        return InfeasibleBay(f"{container_at(bay, stack, tier)} {message}" if tier else message)
    return {"invalid": InvalidBay, "full": InfeasibleBay, "plan": InvalidPlan}.get(kind, CrpError)(
        message
    )
