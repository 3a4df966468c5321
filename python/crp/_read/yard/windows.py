"""Groups a bay's departures into time windows, and adds the departure of an arrival."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from crp._model.bay import Bay
from crp._model.checks import printable, shown
from crp._model.errors import CrpError
from crp._read.yard.departures import Departure, moment_shown

_SECONDS = {"s": 1, "m": 60, "min": 60, "h": 3_600, "d": 86_400}
_LENGTH = re.compile(r"([0-9]{1,6}(?:\.[0-9]{1,6})?)\s*(s|m|min|h|d)?")
_DAY, _SUMMER_TIME = 86_400, 3_600


class Opening(NamedTuple):
    """The start of a window."""

    value: float
    """On the scale of the departures."""
    clock: float
    offset: int


@dataclass(frozen=True)
class Window:
    length: float
    is_time: bool

    @staticmethod
    def parse(written: str | None) -> Window | None:
        if written is None:
            return None
        match = _LENGTH.fullmatch(written.strip().lower())
        if not match or not float(match[1]):
            raise CrpError(
                f"--window must be a time such as 30m, 4h or 1d, or a number of priorities, "
                f"not {shown(written)}"
            )
        return Window(float(match[1]) * _SECONDS.get(match[2], 1), bool(match[2]))

    def start(self, value: float) -> float:
        """Windows of time count from each midnight, and those of priorities from 1."""
        first = 1.0 if not self.is_time else value // _DAY * _DAY if self.length < _DAY else 0.0
        return first + self.length * ((value - first) // self.length)

    def openings(self, offsets: Mapping[float, int]) -> dict[float, Opening]:
        """The window of each departure, which is given with the offset of its time zone.

        A window is a span on the clock as written, so one may hold a change to summer time.
        """
        found: dict[float, Opening] = {}
        last = None
        for value, offset in sorted(offsets.items()):
            clock = self.start(value + offset)
            if not (last and last.clock == clock and abs(last.offset - offset) <= _SUMMER_TIME):
                # Clocks that differ must not change the order of the windows.
                earliest = math.nextafter(last.value, math.inf) if last else -math.inf
                last = Opening(max(clock - offset, earliest), clock, offset)
            found[value] = last
        return found


def kind_of(bay: Bay) -> str:
    """What its departures are; empty if the whole yard stays."""
    return bay._site.kind if bay._site else "number"


@dataclass(frozen=True)
class Regrouped:
    bay: Bay
    arriving: int | None
    """The arrival's priority in it."""
    values: dict[int | None, float]
    """Each priority's departure, on a scale that the whole yard shares."""


def regrouped(bay: Bay, window: Window | None, arrival: Departure | None = None) -> Regrouped:
    site, kind = bay._site, kind_of(bay) or (arrival.kind if arrival else "")
    if window and kind and window.is_time == (kind == "number"):
        wanted = "a number, as in --window 10" if window.is_time else "a unit, as in --window 4h"
        raise CrpError(
            f"{printable(bay.name)}: each departure is a {kind}, so the window needs {wanted}"
        )
    if arrival and arrival.kind and arrival.kind != kind:
        raise CrpError(
            f"the departure {shown(arrival.shown)} is a {arrival.kind}, "
            f"but each of the yard's is a {kind}"
        )
    due, written = (dict(site.due), dict(site.departures)) if site else ({}, {})
    value_of = {p: due.get(p, p) for stack in bay.stacks for p in stack if p is not None}
    texts = {value: written.get(p, str(p)) for p, value in value_of.items()}
    own = arrival.value() if arrival and arrival.kind else None
    zones = dict(site.offsets) if site else {}
    offsets = {value: zones.get(p, 0) for p, value in value_of.items()}
    if arrival and own is not None:
        texts.setdefault(own, arrival.shown)
        offsets.setdefault(own, arrival.offset)
    openings = window.openings(offsets) if window else {}
    group = {value: openings[value].value if window else value for value in texts}
    starts = sorted(set(group.values()))
    keeps_numbers = kind == "number" and not window and all(v == int(v) for v in starts)
    priority = {v: int(v) if keeps_numbers else rank for rank, v in enumerate(starts, 1)}
    stacks = [[None if p is None else priority[group[value_of[p]]] for p in s] for s in bay.stacks]
    ranked = Bay(stacks, bay.max_height, ids=bay.ids, name=bay.name)
    if site:
        if window:
            texts = {
                v: "from " + (moment_shown(clock, kind, offset) if window.is_time else f"{v:g}")
                for v, clock, offset in openings.values()
            }
        shown_starts = () if keeps_numbers else tuple((priority[v], texts[v]) for v in starts)
        ranked._at(
            replace(site, departures=shown_starts, due=tuple((priority[v], v) for v in starts))
        )
    values: dict[int | None, float] = {p: value for value, p in priority.items()}
    return Regrouped(
        ranked, None if own is None else priority[group[own]], {**values, None: math.inf}
    )
