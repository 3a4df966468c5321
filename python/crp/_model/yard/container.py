"""A container, and where it stands."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple, TypeAlias

Departure: TypeAlias = int | float | Decimal | datetime | timedelta
"""A priority, a moment, or a time of day as the time since midnight."""


CARGO_ATTRIBUTES = ("size", "reefer", "dangerous", "oog", "full", "weight")
"""The attributes of a `Container` that the stacking rules read."""


class _Labels(NamedTuple):
    block: str
    bay: str
    row: str
    tier: int


class Slot(_Labels):
    """A place, in the yard's own labels. The tier is a number, and the others are text.

    >>> Slot("A", 22, 3, 1)
    Slot(block='A', bay='22', row='3', tier=1)
    """

    __slots__ = ()

    def __new__(cls, block: str | int, bay: str | int, row: str | int, tier: int) -> Slot:
        return tuple.__new__(cls, (str(block), str(bay), str(row), tier))

    def __str__(self) -> str:
        return "-".join(str(part) for part in self if part != "")


class Container(NamedTuple):
    """A box of a yard, or one that arrives there."""

    id: str | int
    slot: Slot | None = None
    departure: Departure | str | None = None
    """`None` stays, or is not known. An arrival's may be text, as in a file."""
    size: int | None = None
    """Its length in feet."""
    reefer: bool = False
    dangerous: bool = False
    oog: bool = False
    full: bool | None = None
    weight: float | None = None
    """In tonnes."""
    sequence: int = 0
    """Of equal departures, the smaller leaves first."""
    arrival: Departure | None = None
    groups: Mapping[str, object] | None = None
    """Its other columns, by which a history may tell how long it will stay."""

    def __hash__(self) -> int:
        return hash(self[:-1])  # `groups` is a mapping, which has no hash
