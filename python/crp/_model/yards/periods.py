"""The stretch of a log that a backtest counts, and the periods into which it is cut."""

from __future__ import annotations

from typing import NamedTuple

from crp._model.yards.visits import VisitLog

_STRAY_SHARE = 0.01
_FEWEST_STRAYS = 2
"""A visit's arrival and its departure."""
_MARGIN = 0.1
_LEAST_MARGIN = 28 * 86_400


class Span(NamedTuple):
    """The counted events. Times count from the log's start, as a packed move's do."""

    events: list[float]
    """In order, without the strays."""
    strays: int
    """The events that lie far before or after the others, as one with a mistyped year does."""

    @property
    def start(self) -> float:
        return self.events[0]

    @property
    def length(self) -> float:
        return self.events[-1] - self.events[0]

    def cuts(self, periods: int) -> list[float]:
        """The times that part it into so many periods, with about as many events in each."""
        times = (self.events[len(self.events) * it // periods] for it in range(1, periods))
        return sorted(set(times) - {self.start})


def span_of(log: VisitLog, since: float) -> Span:
    """The events from so long after the log's start."""
    start = log.start
    times = [visit.arrival - start for visit in log.visits[log.opening :]]
    times += (visit.departure - start for visit in log.visits if visit.departure is not None)
    times = sorted(time for time in times if time >= since) or [since]
    outer = min(max(_FEWEST_STRAYS, int(_STRAY_SHARE * len(times))), max(len(times) // 2 - 1, 0))
    first = times[outer]
    last = times[-1 - outer]
    margin = max(_MARGIN * (last - first), _LEAST_MARGIN) if log.has_dates else last - first
    kept = [time for time in times if first - margin <= time <= last + margin]
    return Span(kept, len(times) - len(kept))
