"""A terminal's log: which box came and left when."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from crp._model.yard.container import Container
from crp._model.yard.departures import NUMBER

Ticket: TypeAlias = tuple[float, float | None, Sequence[int]]
"""A box's arrival, its expected departure, and its groups as numbers."""


class Visit(NamedTuple):
    """Its times are seconds, or the log's own numbers."""

    arrival: float
    departure: float | None
    expected: float | None
    id: str
    cargo: Container
    """With no id, so that many visits share one."""
    groups: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Log:
    visits: Sequence[Visit]
    """In the order of arrival."""
    kind: str
    """Of its times."""
    offset: int
    """The seconds by which its clock is ahead of UTC."""
    groupings: tuple[str, ...]
    """The headers of the columns that group boxes."""
    outbound: tuple[int, ...]
    """Those among them that tell where a box goes."""
    fields: frozenset[str]
    """The rules whose columns were read."""
    faults: tuple[str, ...]
    """Of the rows that are left out."""

    @property
    def has_dates(self) -> bool:
        return self.kind != NUMBER

    @cached_property
    def codes(self) -> dict[str, int]:
        """A number for each group's name, and 0 for a blank."""
        names = dict.fromkeys(["", *(name for visit in self.visits for name in visit.groups)])
        return {name: code for code, name in enumerate(names)}

    @cached_property
    def end(self) -> float:
        return max(v.arrival if v.departure is None else v.departure for v in self.visits)

    def coded(self, groups: Sequence[str]) -> list[int]:
        return [self.codes.get(name, len(self.codes)) for name in groups]
