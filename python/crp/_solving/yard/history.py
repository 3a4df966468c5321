"""What a log tells of the boxes in a yard."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, TypeAlias

from crp import _core
from crp._model.errors import CrpError
from crp._model.labels import folded, plain_id
from crp._model.yard.block import Block
from crp._model.yard.container import Container
from crp._model.yard.departures import UNKNOWN, kind_of, offset_of, value_of
from crp._model.yard.visits import Log, Ticket
from crp._model.yard.windows import Window

Outlook: TypeAlias = tuple[tuple[float, float] | None, Ticket | None]
"""The span in which a box leaves, from now, or else what its stay is to be guessed from."""


class Learned(NamedTuple):
    log: Log
    stays: _core.Stays
    staying: dict[str, Ticket]
    """By id, the boxes that the log has as still here."""


@lru_cache(maxsize=2)
def learned(log: Log) -> Learned:
    seen = [((v.arrival, v.expected, log.coded(v.groups)), v.departure) for v in log.visits]
    pairs = zip(log.visits, seen, strict=True)
    staying: dict[str, Ticket] = {
        plain_id(v.id): ticket for v, (ticket, left) in pairs if left is None
    }
    return Learned(log, _core.Stays(seen, log.end), staying)


class Outlooks:
    """The present is the log's end, or the latest arrival in the block if that is later."""

    def __init__(self, block: Block, log: Log, window: Window | None) -> None:
        self.learned, self._window = learned(log), window
        if block.kind not in ("", UNKNOWN):
            self._check_kind(block.kind, "departure")
        arrivals = [self._arrival(box) for box in block.containers if box.arrival is not None]
        self.now = max([log.end, *arrivals])

    def _check_kind(self, kind: str, what: str) -> None:
        if kind != self.learned.log.kind:
            raise CrpError(
                f"each {what} in the yard is a {kind}, but each time in the history is a "
                f"{self.learned.log.kind}"
            )

    def _arrival(self, box: Container) -> float:
        self._check_kind(kind_of(box.arrival), "arrival")
        return value_of(box.arrival)

    def of(self, box: Container) -> Outlook:
        if box.departure is not None:
            self._check_kind(kind_of(box.departure), "departure")
            start, length = value_of(box.departure), 0.0
            if self._window:
                start = self._window.start_on_clock(start, offset_of(box.departure))
                length = self._window.length
            return (start - self.now, start + length - self.now), None
        log, told = self.learned.log, {folded(str(k)): v for k, v in (box.groups or {}).items()}
        groups = log.coded(
            [folded(str(told.get(folded(header)) or "")) for header in log.groupings]
        )
        arrival, expected, logged = self.learned.staying.get(
            plain_id(box.id), (self.now, None, groups)
        )
        if box.arrival is not None:
            arrival = self._arrival(box)
        return None, (
            arrival,
            expected,
            [own or other for own, other in zip(groups, logged, strict=True)],
        )
