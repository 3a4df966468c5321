"""Bays as the Rust core takes them, and its failures as errors."""

from itertools import chain
from typing import TypeAlias

from crp._model.bay import MAX_CONTAINERS, PLAN_HINT, Bay, Stacks, container_at, infeasible
from crp._model.errors import CrpError, InfeasibleBay, InvalidBay, InvalidPlan
from crp._model.padding import padding

FailureArgs: TypeAlias = tuple[str, str, int, int, int | None]
INFEASIBLE_KINDS = ("infeasible", "blocked")
_LARGEST = 2**63 - 1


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
    if bay is not None and bay._rules and tier:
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
