"""What the stacking rules ask of a stack and of a box. The core applies them."""

from __future__ import annotations

from typing import NamedTuple

UNLIMITED = 50_000
LONG = 40
"""Feet. A box of this length or more covers two bays of short ones."""
ANY_LENGTH = 2**64 - 1
LONG_LENGTHS = ANY_LENGTH >> LONG << LONG
SHORT_LENGTHS = ANY_LENGTH - LONG_LENGTHS - 1

RULES = {
    "size": "a box lands on free ground, or on one of its own length",
    "slot_status": "nothing lands in a closed slot, or above it",
    "reefer": "a reefer lands only where there is a plug",
    "dangerous": "dangerous goods land only on ground for them",
    "oog": "nothing lands on out-of-gauge cargo",
    "full": "a full box never lands on an empty one",
    "weight": "a box lands on none that is lighter by more than the weight step",
}


class Limits(NamedTuple):
    """What a stack takes."""

    height: int
    plugs: int = UNLIMITED
    """The highest tier for a reefer."""
    dangerous: bool = True
    lengths: int = ANY_LENGTH
    """A bit for each length in feet."""

    def within(self, other: Limits) -> Limits:
        return Limits(
            min(self.height, other.height),
            min(self.plugs, other.plugs),
            self.dangerous and other.dangerous,
            self.lengths & other.lengths,
        )


class Cargo(NamedTuple):
    feet: int = 0
    """0 if it is not known."""
    reefer: bool = False
    dangerous: bool = False
    oog: bool = False
    full: bool | None = None
    kilograms: int | None = None


class BayRules(NamedTuple):
    """For a bay on its own, where more binds than its height limit."""

    limits: tuple[Limits, ...]
    cargo: tuple[tuple[str | int, Cargo], ...]
    """By id."""
    weight_step: int | None
    """In kilograms."""
