"""What each stacking policy would have done with a terminal's log."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta, timezone
from functools import cached_property
from typing import NamedTuple

from crp._model.checks import one_of
from crp._model.errors import CrpError
from crp._model.pickling import PickledByFields
from crp._model.yard.container import Departure
from crp._model.yard.departures import NO_DATE, ZONED
from crp._model.yard.ground import Ground
from crp._model.yard.moves import YardMove
from crp._model.yard.visits import Log

STACKING_POLICIES = ("random", "leveling", "category", "auto", "hindsight")
_PACKED = struct.Struct("<ddIIHHHH")


class PolicyResult(NamedTuple):
    """One policy's totals in a `Backtest`.

    Attributes:
        policy: The policy's name.
        arrivals: The containers that came, including those that were turned away.
        departures: The containers that were retrieved.
        turned_away: The arrivals for which there was no legal slot.
        relocations: The moves from one stack to another.
        seconds: The time of all the cranes together.
    """

    policy: str
    arrivals: int
    departures: int
    turned_away: int
    relocations: int
    seconds: float


class LoggedMove(NamedTuple):
    """A move as the core packs it. A tier of 0 stands for a truck."""

    time: float
    """Counted from the first arrival."""
    seconds: float
    visit: int
    block: int
    source: int
    from_tier: int
    target: int
    to_tier: int


class PolicyRun(NamedTuple):
    """What one policy did with the log."""

    packed: bytes
    turned_away: list[int]

    def moves(self) -> Iterator[LoggedMove]:
        return map(LoggedMove._make, _PACKED.iter_unpack(self.packed))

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
class ReplayedLog(PickledByFields):
    """The data behind the public `Backtest`."""

    log: Log
    grounds: Sequence[Ground]
    runs: Mapping[str, PolicyRun]

    @cached_property
    def results(self) -> list[PolicyResult]:
        return [run.result(policy, len(self.log.visits)) for policy, run in self.runs.items()]

    def moves(self, policy: str) -> Iterator[tuple[Departure, YardMove]]:
        """Each of the policy's moves, with its time."""
        visits = self.log.visits
        for move in self.runs[policy].moves():
            ground = self.grounds[move.block]
            source = ground.slot(move.source, move.from_tier) if move.from_tier else None
            target = ground.slot(move.target, move.to_tier) if move.to_tier else None
            made = YardMove(visits[move.visit].id, source, target, move.seconds)
            yield moment_of(self.log, visits[0].arrival + move.time), made


def moment_of(log: Log, time: float) -> Departure:
    """One of the log's times, as the date or the number that the log wrote."""
    if not log.has_dates:
        return int(time) if time == int(time) else round(time, 9)
    clock = NO_DATE + timedelta(milliseconds=round(1000 * (time + log.offset)))
    return (
        clock.replace(tzinfo=timezone(timedelta(seconds=log.offset)))
        if log.kind == ZONED
        else clock
    )


def checked_policies(given: str | Sequence[str] | None) -> list[str]:
    if given is None:
        return list(STACKING_POLICIES)
    names = given.split(",") if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not names:
        raise CrpError(f"policies must be some of {', '.join(STACKING_POLICIES)}")
    return list(dict.fromkeys(one_of("policy", str(n).strip(), STACKING_POLICIES) for n in names))
