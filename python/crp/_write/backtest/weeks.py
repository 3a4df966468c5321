"""A backtest week by week."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple

from crp._model.yards.backtest import ReplayedLog
from crp._model.yards.container import Departure
from crp._model.yards.policies import ACTUAL
from crp._model.yards.rules import LONG
from crp._write.backtest.inputs import slots_of

_COLOURS = {
    "random": "#999999",
    "leveling": "#e69f00",
    "category": "#d55e00",
    "later": "#cc79a7",
    "auto": "#0072b2",
    "hindsight": "#009e73",
    "actual": "#000000",
    "yard": "#666666",
}
_OWN_COLOURS = ("#7b3294", "#56b4e9", "#8c510a", "#b2182b", "#6b8e23")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEK = 7 * 86_400
_MOST_WEEKS = 530
_SPANS_WITHOUT_DATES = 12


class Panel(NamedTuple):
    title: str
    lines: dict[str, list[float]]
    has_key: bool = True


class Weeks(NamedTuple):
    starts: list[str]
    panels: list[Panel]

    def colour(self, line: str) -> str:
        own = [name for name in self.panels[0].lines if name not in _COLOURS]
        return _COLOURS.get(line) or _OWN_COLOURS[own.index(line) % len(_OWN_COLOURS)]

    def ticks(self, most: int) -> dict[int, str]:
        """Evenly spaced weeks to label. A year is written only where it changes."""
        labels = {}
        last_year = ""
        for week in range(0, len(self.starts), -(-len(self.starts) // most)):
            day, _, year = self.starts[week].rpartition(" ")
            labels[week] = day if day and year == last_year else self.starts[week]
            last_year = year
        return labels


def round_ticks(highest: float) -> list[float]:
    """From 0 to `highest` or just over, in at most five steps of 1, 2 or 5 times a power of ten."""
    highest = highest or 1
    power = 10.0 ** math.floor(math.log10(highest / 5))
    step = next(size * power for size in (1, 2, 5, 10) if 5 * size * power >= highest)
    return [round(count * step, 12) for count in range(math.ceil(highest / step) + 1)]


def _shown(moment: Departure) -> str:
    if isinstance(moment, datetime):
        return f"{moment.day} {_MONTHS[moment.month - 1]} {moment.year}"
    return f"{moment:,.6g}"


def weeks_of(result: ReplayedLog) -> Weeks:
    """The figures for each week. A log with no dates is cut into equal spans."""
    log = result.log
    span = result.span
    whole = span.length
    unit = "a week"
    length = float(_WEEK)
    if not log.has_dates or whole > _WEEK * _MOST_WEEKS:
        unit = "in each span"
        length = (whole or 1) / (_SPANS_WITHOUT_DATES - 0.001)
    count = int(whole // length) + 1

    def week_of(time: float) -> int:
        """A stray event counts in the nearest week."""
        return min(max(int((time - span.start) // length), 0), count - 1)

    def summed(amounts: Iterable[tuple[float, float]]) -> list[float]:
        sums = [0.0] * count
        for time, amount in amounts:
            if time >= result.since:
                sums[week_of(time)] += amount
        return sums

    relocations = {}
    hours = {}
    for name in result.shown_order:
        run = result.runs[name]
        relocations[name] = summed((m.time, 1) for m in run.moves() if m.from_tier and m.to_tier)
        if name == ACTUAL:
            relocations[name] = summed((made.time - log.start, 1) for made in log.relocations)
        if run.packed or name != ACTUAL:
            hours[name] = summed((move.time, move.seconds / 3600) for move in run.moves())
    fill = _peaks(_fill(result), [span.start + week * length for week in range(count)])
    starts = [_shown(log.moment(log.start + span.start + week * length)) for week in range(count)]
    panels = [Panel(f"Relocations {unit}", relocations), Panel(f"Crane hours {unit}", hours)]
    panels = [panel for panel in panels if panel.lines]
    return Weeks(
        starts, [*panels, Panel("The yard's peak fill, in percent", {"yard": fill}, has_key=False)]
    )


def _peaks(levels: Iterable[tuple[float, float]], starts: list[float]) -> list[float]:
    """The highest percentage in each week. A level holds until the next, even weeks later."""
    peaks: list[float] = []
    held = 0.0
    for time, share in levels:
        while len(peaks) < len(starts) and starts[len(peaks)] <= time:
            peaks.append(held)
        held = 100 * share
        if peaks:
            peaks[-1] = max(peaks[-1], held)
    return peaks + [held] * (len(starts) - len(peaks))


def _fill(result: ReplayedLog) -> Iterable[tuple[float, float]]:
    """How full the yard is after each arrival and departure, as if none were turned away."""
    visits = result.log.visits
    has_pairs = any(b.overlaps for g in result.grounds for b in g.bays)
    changes = []
    for visit in visits:
        slots = 2 if has_pairs and (visit.cargo.size or LONG) >= LONG else 1
        changes.append((visit.arrival - visits[0].arrival, slots))
        if visit.departure is not None:
            changes.append((visit.departure - visits[0].arrival, -slots))
    changes.sort()
    room = max(sum(map(slots_of, result.grounds)), 1)
    taken = accumulate(slots for _, slots in changes)
    return ((time, slots / room) for (time, _), slots in zip(changes, taken, strict=True))
