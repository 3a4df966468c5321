"""The checked arguments of a yard's methods, shared by every way of asking."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from crp._model import above
from crp._model.checks import as_integer, flag, one_of, shown, whole_number
from crp._model.errors import CrpError
from crp._model.online import POLICIES
from crp._model.request import checked_request
from crp._model.yard.container import Container, Departure
from crp._model.yard.crane import BETWEEN_BAYS, Crane, core_crane
from crp._model.yard.visits import Log
from crp._model.yard.windows import Window

_MOST_MOVES = 10**9


class Night(NamedTuple):
    """The most that housekeeping may take: moves in all, and seconds for each crane."""

    moves: int | None
    seconds: float | None


class Order(NamedTuple):
    crane: Crane
    between_bays: str
    time_limit: float | None
    effort: float | None
    threads: int
    until: Departure | None = None
    night: Night | None = None
    window: Window | None = None


class Asking(NamedTuple):
    policy: str
    window: Window | None
    crane: Crane
    between_bays: str
    history: Log | None = None


def checked_order(
    crane: Crane, between_bays: object, time_limit: object, effort: object, threads: object
) -> Order:
    core_crane(crane)
    request = checked_request(time_limit=time_limit, effort=effort, threads=threads)
    between = one_of("between_bays", between_bays, BETWEEN_BAYS)
    return Order(crane, between, request.time_limit, request.effort, request.threads)


def checked_asking(policy: object, window: object, crane: Crane, between_bays: object) -> Asking:
    core_crane(crane)
    between = one_of("between_bays", between_bays, BETWEEN_BAYS)
    return Asking(one_of("policy", policy, POLICIES), Window.parse(window), crane, between)


def checked_night(budget: object, seconds: Any) -> Night:
    if isinstance(seconds, timedelta):
        seconds = seconds.total_seconds()
    if seconds is not None and not (_is_number(seconds) and seconds >= 0):
        raise CrpError(f"seconds must be 0 or more, not {shown(seconds)}")
    moves = None if budget is None else min(whole_number("budget", budget, 0), _MOST_MOVES)
    return Night(moves, None if seconds is None else float(min(seconds, 1e18)))


def parsed_night(written: str) -> Night:
    """From `200`, which is moves, or from a time such as `2h`."""
    if re.fullmatch(r"\s*[0-9]{1,9}\s*", written):
        return Night(int(written), None)
    try:
        span = Window.parse(written)
    except CrpError:
        span = None
    if span is None or not span.is_time:
        raise CrpError(
            f"--housekeeping takes moves, as in 200, or a time such as 2h, not {shown(written)}"
        )
    return Night(None, span.length)


def _is_number(value: Any) -> bool:
    is_real = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    return is_real and bool(value == value)


def checked_departure(given: Any) -> Departure | None:
    if type(given).__name__ == "datetime64":
        given = given.astype("datetime64[us]").item()
    if given is None or given != given:
        return None
    if isinstance(given, datetime | timedelta):
        return given
    if isinstance(given, date):
        return datetime.combine(given, time())
    if isinstance(given, time):
        return datetime.combine(date.min, given, None) - datetime.min
    if (whole := as_integer(given)) is not None:
        return whole
    if not (_is_number(given) and math.isfinite(given)):
        raise CrpError(f"a departure is a number, a date or a time, not {shown(given)}")
    return int(given) if given == int(given) else Decimal(str(float(given)))


def checked_container(box: object) -> Container:
    if not isinstance(box, Container):
        raise CrpError(f"expected a crp.Container, not {shown(box)}")
    id_ = box.id if isinstance(box.id, str) else as_integer(box.id)
    if id_ is None or not str(id_).strip():
        raise CrpError(f"an id is a string or integer, not {shown(box.id)}")
    feet = None if box.size is None else above.find("_read.yard.sizes.feet_of")(str(box.size))
    if box.size is not None and feet is None:
        raise CrpError(f"--size takes a length in feet or an ISO 6346 code, not {shown(box.size)}")
    if box.weight is not None and not (_is_number(box.weight) and 0 <= box.weight <= 100):
        raise CrpError(f"a weight is from 0 to 100 tonnes, not {shown(box.weight)}")
    if not isinstance(box.groups, Mapping | None):
        raise CrpError(f"groups must map headers to values, not {shown(box.groups)}")
    return box._replace(
        id=id_,
        size=feet,
        reefer=flag("reefer", box.reefer),
        dangerous=flag("dangerous", box.dangerous),
        oog=flag("oog", box.oog),
        full=None if box.full is None else flag("full", box.full),
        weight=None if box.weight is None else float(box.weight),
        sequence=whole_number("sequence", box.sequence, 0),
    )
