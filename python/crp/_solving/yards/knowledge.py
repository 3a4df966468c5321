"""What the engine is told of a yard's containers when it starts.

A yard whose departures are all that is known goes by their order. With a history, or where a
container with no departure may leave, it goes by their times, and forecasts the rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from crp import _core
from crp._model.errors import CrpError
from crp._model.labels import folded, plain_id
from crp._model.yards.block import Block
from crp._model.yards.container import Container
from crp._model.yards.departures import UNKNOWN, kind_of
from crp._model.yards.inventory import Inventory
from crp._model.yards.turns import turns_of
from crp._model.yards.visits import MOST_GROUPINGS, VisitInfo, VisitLog
from crp._model.yards.windows import Window
from crp._solving.yards.history import group_values, info_of, logged_info, staying_in

_AT_THE_FIRST_EVENT = VisitInfo(-inf, None, ())
_MOST_CACHED = 4


class KnownVisit(NamedTuple):
    number: int
    info: VisitInfo
    moved_at: float = -inf
    """The time of its last move. A report of an earlier one is out of date."""
    booked_at: float = -inf
    """The same for its departure, as far as the events have told."""


class Order(NamedTuple):
    turns: Sequence[int | None]
    median: float | None = None
    """By default, that of these turns."""


class Briefing(NamedTuple):
    """All that decides what the engine is told of a block."""

    window: Window | None
    has_order: bool
    has_times: bool
    history: VisitLog | None = None
    kind: str = ""
    """The kind of all the yard's times. It is empty until one is known."""
    headers: tuple[str, ...] = ()
    """The folded headers of the grouping columns."""

    @staticmethod
    def by_times(yard: Inventory, window: Window | None, history: VisitLog | None) -> Briefing:
        headers = tuple(map(folded, history.groupings if history else ()))
        return Briefing(window, False, True, history, _kind(yard, window, history), headers)

    def with_groups_of(self, yard: Inventory) -> Briefing:
        """The export's own columns tell something only once they have been learned from."""
        named = (header for box in yard.containers() for header in group_values(box))
        return self._replace(headers=tuple(dict.fromkeys([*self.headers, *named]))[:MOST_GROUPINGS])

    @property
    def first_number(self) -> int:
        """The number of every visit that began before the start, and is not in the history."""
        return len(self.history.visits) if self.history else 0

    def knowledge(self, block: Block) -> _core.Knowledge:
        order = None
        if self.has_order:
            order = Order(turns_of(block, self.window).of_boxes)
        visits = list(map(self._visit, block.containers)) if self.has_times else None
        return _core.Knowledge(block.state, visits, order)

    def cached_knowledge(self, block: Block) -> _core.Knowledge:
        """It is kept with the block, so a chain of plans tells again only of what has changed."""
        known = block.knowledge.get(self)
        if known is not None and known.is_of(block.state):
            return known
        if known is not None and not self.has_order:
            known = known.updated(block.state, self._visit)
        else:
            known = self.knowledge(block)
        if len(block.knowledge) >= _MOST_CACHED:
            block.knowledge.clear()
        block.knowledge[self] = known
        return known

    def _visit(self, box: Container) -> KnownVisit:
        log = self.history
        number = self.first_number
        known = _AT_THE_FIRST_EVENT
        if log and (logged := staying_in(log).get(plain_id(box.id))) is not None:
            number = logged
            known = logged_info(log.visits[logged])
        if box.arrival is not None and kind_of(box.arrival) != self.kind:
            box = box._replace(arrival=None)
        return KnownVisit(number, info_of(box, self.headers, self.window, known))


def _kind(yard: Inventory, window: Window | None, history: VisitLog | None) -> str:
    """The kind of the history's times, or else of the departures, or else of the arrivals."""
    kinds = list({block.kind: None for block in yard.blocks if block.kind not in ("", UNKNOWN)})
    if len(kinds) > 1:
        raise CrpError(
            f"one block's departures are each a {kinds[0]}, and another's a {kinds[1]}",
            code="mixed_times",
        )
    if history:
        if kinds and kinds != [history.kind]:
            raise CrpError(
                f"each departure in the yard is a {kinds[0]}, but each time in the history is a "
                f"{history.kind}",
                code="mixed_times",
            )
        kinds = [history.kind]
    arrivals = (kind_of(box.arrival) for box in yard.containers() if box.arrival is not None)
    kind = kinds[0] if kinds else next(arrivals, "")
    if window:
        window.check_fits(kind, "the yard")
    return kind
