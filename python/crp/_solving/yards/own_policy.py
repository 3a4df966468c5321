"""Puts the core's questions to a caller's own policy, in the log's terms."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from types import MappingProxyType
from typing import TypeAlias

from crp._model.checks import printable, shown
from crp._model.errors import CrpError
from crp._model.yards.container import Container, Slot
from crp._model.yards.ground import Ground
from crp._model.yards.own_policy import LegalSlot, OwnPolicy
from crp._model.yards.visits import VisitLog

_Place: TypeAlias = tuple[int, int, int]
"""A block, a stack and a tier."""
_Offer: TypeAlias = tuple[_Place, float, tuple[int, ...], int]

_PILES_REMEMBERED = 100_000
_DIGITS_OF_TRAVEL = 6
"""Equal distances then have equal seconds, whatever the order in which they were summed."""


class Asking:
    def __init__(
        self,
        name: str,
        policy: OwnPolicy,
        log: VisitLog,
        grounds: Sequence[Ground],
        expected: Sequence[float | None],
    ) -> None:
        """`expected` has the departure that each visit has announced. No other is shown."""
        self._name = name
        self._policy = policy
        self._log = log
        self._expected = expected
        self._slot = cache(lambda place: grounds[place[0]].slot(*place[1:]))
        self._box = cache(self._new_box)
        self._pile = lru_cache(_PILES_REMEMBERED)(lambda visits: tuple(map(self._box, visits)))

    def __call__(self, visit: int, source: _Place | None, now: float, offers: list[_Offer]) -> int:
        box = self._box(visit)._replace(slot=source and self._slot(source))
        slots = [
            LegalSlot(
                self._slot(place), round(travel, _DIGITS_OF_TRAVEL), self._pile(pile), strands
            )
            for place, travel, pile, strands in offers
        ]
        # It gets a copy, which it may sort.
        choice = self._policy(box, list(slots), self._log.moment(now))
        chosen = choice.slot if isinstance(choice, LegalSlot) else choice
        if isinstance(chosen, Slot):
            for place, legal in enumerate(slots):
                if legal.slot == chosen:
                    return place
        given = printable(chosen) if isinstance(chosen, Slot) else shown(chosen)
        raise CrpError(
            f"the policy {shown(self._name)} must return one of the legal slots that it is given, "
            f"but for {shown(box.id)} at {self._log.moment(now)} it returned {given}",
            option="policies",
        )

    def _new_box(self, number: int) -> Container:
        log = self._log
        visit = log.visits[number]
        expected = self._expected[number]
        return visit.cargo._replace(
            id=visit.id,
            departure=None if expected is None else log.moment(expected),
            arrival=log.moment(visit.arrival),
            groups=MappingProxyType(dict(zip(log.groupings, visit.groups, strict=True))),
        )
