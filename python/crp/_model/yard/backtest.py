"""What each stacking policy would have done with a terminal's log."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta, timezone
from functools import cached_property
from typing import NamedTuple

from crp._model import above
from crp._model.checks import one_of
from crp._model.errors import CrpError
from crp._model.yard.container import Departure, Slot
from crp._model.yard.departures import NO_DATE, ZONED
from crp._model.yard.ground import Ground, WithoutCaches
from crp._model.yard.moves import YardMove
from crp._model.yard.visits import Log

STACKING_POLICIES = ("random", "leveling", "category", "auto", "hindsight")
_PACKED = struct.Struct("<ddIIHHHH")


class PolicyResult(NamedTuple):
    policy: str
    arrivals: int
    """With those that were turned away."""
    departures: int
    turned_away: int
    relocations: int
    seconds: float


class Logged(NamedTuple):
    """A move as the core packs it. A tier of 0 is a truck."""

    time: float
    """Since the first arrival."""
    seconds: float
    visit: int
    block: int
    source: int
    from_tier: int
    target: int
    to_tier: int


class Run(NamedTuple):
    packed: bytes
    turned_away: list[int]

    def moves(self) -> Iterator[Logged]:
        return map(Logged._make, _PACKED.iter_unpack(self.packed))

    def result(self, policy: str, arrivals: int) -> PolicyResult:
        departures, relocations, seconds = 0, 0, 0.0
        for move in self.moves():
            departures += not move.to_tier
            relocations += bool(move.from_tier and move.to_tier)
            seconds += move.seconds
        return PolicyResult(
            policy, arrivals, departures, len(self.turned_away), relocations, round(seconds, 3)
        )


@dataclass(frozen=True, repr=False, eq=False)
class Backtest(WithoutCaches):
    """Made by `backtest`. It holds a `PolicyResult` for each policy, as `result["auto"]`."""

    _log: Log
    _grounds: Sequence[Ground]
    _runs: Mapping[str, Run]

    @cached_property
    def _results(self) -> dict[str, PolicyResult]:
        return {name: run.result(name, len(self._log.visits)) for name, run in self._runs.items()}

    def __getitem__(self, policy: str) -> PolicyResult:
        return self._results[one_of("policy", policy, list(self._runs))]

    def __iter__(self) -> Iterator[PolicyResult]:
        return iter(self._results.values())

    def __len__(self) -> int:
        return len(self._runs)

    @property
    def faults(self) -> tuple[str, ...]:
        """What is wrong with the rows that were left out."""
        return self._log.faults

    def moves(self, policy: str) -> Iterator[tuple[Departure, YardMove]]:
        """Each of the policy's moves, with its time."""
        log = self._log
        for move in self._runs[self[policy].policy].moves():
            ground = self._grounds[move.block]
            source: Slot | None = (
                ground.slot(move.source, move.from_tier) if move.from_tier else None
            )
            target = ground.slot(move.target, move.to_tier) if move.to_tier else None
            made = YardMove(log.visits[move.visit].id, source, target, move.seconds)
            yield moment_of(log, log.visits[0].arrival + move.time), made

    def write(self, path: str | os.PathLike[str]) -> None:
        """The table as .txt, .csv or .jsonl, the page as .html, or a plot as .png, .svg or .pdf."""
        above.find("_write.history.files.write")(self, path)

    def write_moves(self, path: str | os.PathLike[str]) -> None:
        """Every policy's work list, as CSV."""
        above.find("_write.history.files.write_moves")(self, path)

    def to_html(self) -> str:
        """A page with the table and the weeks. It needs no other file and no network."""
        return str(above.find("_write.history.page.page")(self))

    def _repr_html_(self) -> str:
        return str(above.find("_write.notebook.framed")(self.to_html(), runs_scripts=False))

    def __repr__(self) -> str:
        return str(above.find("_write.history.table.as_text")(self)).rstrip()


def moment_of(log: Log, time: float) -> Departure:
    if not log.has_dates:
        return int(time) if time == int(time) else round(time, 9)
    clock = NO_DATE + timedelta(milliseconds=round(1000 * (time + log.offset)))
    return (
        clock.replace(tzinfo=timezone(timedelta(seconds=log.offset)))
        if log.kind == ZONED
        else clock
    )


def checked_policies(given: str | Sequence[str] | None) -> list[str]:
    names = (
        STACKING_POLICIES
        if given is None
        else given.split(",")
        if isinstance(given, str)
        else given
    )
    if not isinstance(names, Sequence) or not names:
        raise CrpError(f"policies must be some of {', '.join(STACKING_POLICIES)}")
    return list(dict.fromkeys(one_of("policy", str(n).strip(), STACKING_POLICIES) for n in names))
