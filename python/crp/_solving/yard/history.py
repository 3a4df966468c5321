"""What is known of each container's visit, from a log and from the container itself."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import inf
from typing import NamedTuple

from crp import _core
from crp._model.errors import CrpError
from crp._model.labels import folded, plain_id
from crp._model.yard.block import Block
from crp._model.yard.container import Container
from crp._model.yard.crane import Crane
from crp._model.yard.departures import UNKNOWN, kind_of, offset_of, value_of
from crp._model.yard.options import AdviceOptions
from crp._model.yard.visits import MOST_GROUPINGS, Log, Visit, VisitInfo, group_code
from crp._model.yard.windows import Window


class Setting(NamedTuple):
    """What the core's learning depends on, besides the visits."""

    crane: Crane
    cranes: int


class PastVisit(NamedTuple):
    visit: int
    info: VisitInfo
    until: float
    """When it left, or was last known to be there. It is infinite for one that is in the yard."""
    has_left: bool


def logged_info(visit: Visit) -> VisitInfo:
    return VisitInfo(visit.arrival, visit.expected, list(map(group_code, visit.groups)))


def memory_of(log: Log | None, present: Mapping[int, VisitInfo]) -> _core.Memory:
    """What `auto` remembers of a log. `present` has the yard's containers, by their visits."""

    def visits(log: Log) -> Iterator[PastVisit]:
        # Nobody knows how long the opening stock had stayed.
        for number, visit in enumerate(log.visits[log.opening :], log.opening):
            if number in present:
                yield PastVisit(number, present[number], inf, False)
            elif visit.departure is None:
                yield PastVisit(number, logged_info(visit), log.end, False)
            else:
                yield PastVisit(number, logged_info(visit), visit.departure, True)

    return _core.Memory(visits(log) if log else [], log.end if log else 0.0, [*present.values()])


@lru_cache(maxsize=4)
def _forecaster_of(log: Log, setting: Setting, announced: float) -> _core.Forecaster:
    """`announced` is the share of the yard's containers that have a departure."""
    return _core.Forecaster(memory_of(log, {}), setting, announced)


@lru_cache(maxsize=2)
def staying_in(log: Log) -> dict[str, int]:
    """By id, the visits that had not ended when the log did."""
    return {plain_id(v.id): number for number, v in enumerate(log.visits) if v.departure is None}


def group_values(box: Container) -> dict[str, str]:
    """Its groups, spelled as a log's are. Blank ones are left out."""
    pairs = ((key, value) for key, value in (box.groups or {}).items() if value is not None)
    return {folded(str(key)): name for key, value in pairs if (name := folded(str(value)))}


def info_of(
    box: Container, headers: list[str], window: Window | None, known: VisitInfo
) -> VisitInfo:
    """What the container tells of its visit, added to what is `known` otherwise.

    `headers` are the folded headers of the grouping columns.
    """
    groups = known.groups
    if headers and box.groups:
        told, codes = group_values(box), [*known.groups, *[0] * MOST_GROUPINGS]
        groups = [group_code(told.get(name, "")) or codes[at] for at, name in enumerate(headers)]
    arrival = known.arrival if box.arrival is None else value_of(box.arrival)
    if box.departure is None:
        return VisitInfo(arrival, known.expected, groups)
    if window is None:
        return VisitInfo(arrival, value_of(box.departure), groups)
    opens = window.start_on_clock(value_of(box.departure), offset_of(box.departure))
    return VisitInfo(arrival, opens, groups, window.length)


def check_kind(kind: str, what: str, log: Log) -> None:
    if kind not in ("", UNKNOWN, log.kind):
        raise CrpError(
            f"each {what} in the yard is a {kind}, but each time in the history is a {log.kind}"
        )


class Foresight:
    """What can be foreseen in one block, with or without a log."""

    def __init__(self, block: Block, options: AdviceOptions) -> None:
        self._log = log = options.history
        self._options, self._headers = options, list(map(folded, log.groupings if log else ()))
        self._staying = staying_in(log) if log else {}
        if log:
            check_kind(block.kind, "departure", log)
        self.now = _now_in(block, log)
        self._just_arrived = VisitInfo(self.now, None, ())

    def of(self, box: Container) -> VisitInfo:
        log, known = self._log, self._just_arrived
        if log:
            for what, time in (("departure", box.departure), ("arrival", box.arrival)):
                check_kind("" if time is None else kind_of(time), what, log)
            if (number := self._staying.get(plain_id(box.id))) is not None:
                known = logged_info(log.visits[number])
        return info_of(box, self._headers, self._options.window, known)

    def forecaster(self, stock: list[VisitInfo]) -> _core.Forecaster:
        setting, share = Setting(self._options.crane, self._options.cranes), self._options.announced
        if self._log:
            return _forecaster_of(self._log, setting, share)
        return _core.Forecaster(_core.Memory([], self.now, stock), setting, share)


def _now_in(block: Block, log: Log | None) -> float:
    """The log's end, or the latest arrival in the block if that is later.

    If that is not known, or most departures would then be past, the earliest of those tells.
    """
    arrivals = [value_of(box.arrival) for box in block.containers if box.arrival is not None]
    due = sorted(value_of(box.departure) for box in block.containers if box.departure is not None)
    now = max([*arrivals, *([log.end] if log else [])], default=inf if due else 0.0)
    if due and due[len(due) // 2] < now:
        return min(max(arrivals, default=now), due[0])
    return now
