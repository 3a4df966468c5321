"""The time from which a backtest counts."""

from __future__ import annotations

from crp._model.checks import shown
from crp._model.errors import CrpError
from crp._model.spelling import subject
from crp._model.yards.departures import DATE, ZONED, kind_of, shown_departure, value_of
from crp._model.yards.options import checked_departure
from crp._model.yards.visits import VisitLog
from crp._read.values.departures import one_departure


def counted_since(given: object, log: VisitLog, date_order: str | None) -> float:
    """How long after the log's start that is. A time with no zone is on the log's own clock."""
    if given is None:
        return 0.0
    try:
        when = checked_departure(
            one_departure(given, date_order) if isinstance(given, str) else given
        )
    except CrpError:
        when = None
    kind = None if when is None else kind_of(when)
    if kind != log.kind and (kind, log.kind) != (DATE, ZONED):
        example = shown_departure(log.moment(log.visits[len(log.visits) // 2].arrival))
        raise CrpError(
            f"{subject('from_')} must be a {log.kind} as in the log, written like {example}, "
            f"not {shown(given)}",
            option="from_",
        )
    time = value_of(when)
    if kind != log.kind:
        time -= log.offset_at(time - log.offset_at(time))
    if time > log.end:
        raise CrpError(
            f"{subject('from_')} is after the log's last event, at "
            f"{shown_departure(log.moment(log.end))}, so nothing would be counted",
            option="from_",
        )
    return max(time - log.start, 0.0)
