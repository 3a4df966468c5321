"""Reads the whole priority or departure column in one way, or stops where that is not safe."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from itertools import chain, pairwise
from typing import Any, NamedTuple

from crp._model.checks import shown
from crp._model.errors import CrpError, FormatError
from crp._model.yard.container import Departure
from crp._model.yard.departures import NO_DATE, NUMBER, TIME_OF_DAY, ZONED
from crp._read.options import ReadOptions
from crp._read.values.dates import ORDERS, from_serial, parse_moment
from crp._read.values.times import window_starts

_STAYS = {"-", "--", "\u2013", "\u2014", "na", "n/a", "null", "none", "nan", "nat", "stay", "stays"}
_SEPARATORS = ("point", "comma")
_GROUPED = (
    r"[+-]?(?:[0-9]{{1,30}}|[1-9][0-9]{{0,2}}(?:[{0} '][0-9]{{3}}){{1,9}})(?:[{1}][0-9]{{0,30}})?"
)
_NUMBER = {
    "point": re.compile(_GROUPED.format(",", ".")),
    "comma": re.compile(_GROUPED.format(".", ",")),
}
# A large exponent means that a spreadsheet has dropped digits.
_SCIENTIFIC = re.compile(r"[+-]?[0-9]([.,][0-9]{1,20})?[eE][+-]0[0-5]")
_DAY_AND_CLOCK = re.compile(r"[0-9]{6,8} [0-9]{4,6}")
_LONGEST_PLAUSIBLE_SPAN = timedelta(days=800)


class Reading(NamedTuple):
    departure: Departure | None
    """`None` for a container that stays."""
    written: str | None = None
    """The text as it was written.

    It is kept, to be shown, only where day and month are uncertain.
    """


class _Value(NamedTuple):
    kind: str
    readings: Mapping[str, Any]
    offset: int = 0


def read_departures(
    bays: Sequence[Collection[str]],
    place_of: Callable[[str], str],
    day_zero: datetime,
    options: ReadOptions,
) -> dict[str, Reading | str]:
    """For each text: its departure, or what is wrong with it. Each bay's order must be certain."""
    date_order, note = options.date_order, options.note
    first_use = dict.fromkeys(chain.from_iterable(bays))
    if options.compares_bays:
        bays = [first_use]
    result: dict[str, Reading | str] = {}
    for written in [text for text in first_use if not text or text.lower() in _STAYS]:
        result[written] = Reading(None)
        del first_use[written]
        if written:
            note(f"a departure of {shown(written)} is taken to mean that the container stays")
    starts = window_starts(first_use)
    for window, start in list(starts.items())[:1]:
        note(f"a time window such as {shown(window)} counts by its start, {shown(start)}")
    values = {written: _value(starts.get(written, written), date_order) for written in first_use}
    kinds = Counter(value.kind for value in values.values() if value)
    if kinds["date"]:
        values = {written: _as_date(value, day_zero) for written, value in values.items()}
        kinds = Counter(value.kind for value in values.values() if value)
    kind = max(sorted(kinds), key=kinds.__getitem__, default="number")
    usable, offsets = {}, {}
    for written, value in values.items():
        if value is None:
            result[written] = f"{shown(written)} is neither a number nor a date"
        elif value.kind != kind:
            result[written] = (
                f"{shown(written)} is a {value.kind}, but the column holds a {kind} elsewhere"
            )
        elif kind != "number" and date_order and date_order not in value.readings:
            result[written] = f"{shown(written)} is not a date in the order {date_order}"
        else:
            usable[written], offsets[written] = value.readings, value.offset
    ways = _SEPARATORS if kind == "number" else (date_order,) if date_order else ORDERS
    way, certain = _settle(ways, usable, bays, place_of)
    if kind != "number" and not date_order and any(map(_depends_on_order, usable.values())):
        note(
            f"dates are read in the order {way}"
            if certain
            else "day and month are ambiguous, but either way the order is the same"
        )
    for written, readings in usable.items():
        departure = _departure(readings[way], kind, offsets[written])
        result[written] = Reading(departure, None if certain else written)
    return result


def read_values(texts: Sequence[str], place: str, options: ReadOptions) -> dict[str, Departure]:
    """Reads another column of numbers or moments, in which every value must be readable."""
    values = {}
    for text, reading in read_departures([texts], lambda _: place, NO_DATE, options).items():
        if isinstance(reading, str) or reading.departure is None:
            raise FormatError(f"{place}: {reading if isinstance(reading, str) else shown(text)}")
        values[text] = reading.departure
    return values


def one_departure(written: str, date_order: str | None = None) -> Departure | None:
    """Reads one departure, as typed on the command line."""
    if not written.strip() or written.lower() in _STAYS:
        return None
    value = _value(window_starts([written]).get(written, written), date_order)
    if value is None or (value.kind != "number" and date_order not in (None, *value.readings)):
        raise CrpError(f"the departure {shown(written)} is neither a number nor a date")
    keys = {
        key
        for way, key in value.readings.items()
        if value.kind == "number" or date_order in (None, way)
    }
    if len(keys) > 1:
        raise CrpError(f"the departure {shown(written)} is ambiguous; write it as 2027-03-14 08:00")
    return _departure(keys.pop(), value.kind, value.offset)


def _departure(key: Any, kind: str, offset: int) -> Departure:
    """A departure from a number, or from a moment in UTC."""
    departure: Departure = key
    if kind == NUMBER and key == int(key):
        departure = int(key)
    elif kind == TIME_OF_DAY:
        departure = key - NO_DATE
    elif kind == ZONED:
        ahead = timedelta(seconds=offset)
        departure = (key + ahead).replace(tzinfo=timezone(ahead))
    return departure


def _depends_on_order(readings: Mapping[str, Any]) -> bool:
    return len(readings) < len(ORDERS) or len(set(readings.values())) > 1


def _value(written: str, date_order: str | None) -> _Value | None:
    plain = written.removeprefix("'")
    # Six digits are a number, unless the user says that the column holds dates.
    if date_order and re.fullmatch(r"[0-9]{6}", plain) and parse_moment(f"{plain} 0000"):
        plain += " 0000"
    if not plain.isascii():
        plain = unicodedata.normalize("NFKC", plain).replace("\u2212", "-")
    numbers = {} if ":" in plain or _DAY_AND_CLOCK.fullmatch(plain) else _numbers(plain)
    # 20270314 is a date too, and must sort with 202703131200.
    if moment := parse_moment(plain) if not numbers or plain.isdigit() else None:
        return _Value(moment.kind, moment.readings, moment.offset)
    return _Value("number", numbers) if numbers else None


def _numbers(plain: str) -> dict[str, Decimal]:
    if _SCIENTIFIC.fullmatch(plain):
        return dict.fromkeys(_SEPARATORS, Decimal(plain.replace(",", ".")))
    return {
        way: Decimal(re.sub(f"[ '{grouping}]", "", plain).replace(",", "."))
        for way, grouping in zip(_SEPARATORS, ",.", strict=True)
        if _NUMBER[way].fullmatch(plain)
    }


def _as_date(value: _Value | None, day_zero: datetime) -> _Value | None:
    """Reads a number as a date if it is in the right range.

    Among dates, it is a cell that lost its format.
    """
    if value and value.kind == "number":
        for days in value.readings.values():
            if moment := from_serial(days, day_zero):
                return _Value("date", dict.fromkeys(ORDERS, moment))
    return value


def _settle(
    ways: Sequence[str],
    values: Mapping[str, Mapping[str, Any]],
    bays: Sequence[Collection[str]],
    place_of: Callable[[str], str],
) -> tuple[str, bool]:
    """The way to read the column, and whether no other way gives other values."""

    def cited(written: str) -> str:
        return f"{shown(written)} ({place_of(written)})"

    objection = {
        way: next((t for t, readings in values.items() if way not in readings), None)
        for way in ways
    }
    viable = [way for way in ways if objection[way] is None]
    if not viable:
        clash = " and ".join(
            cited(text) for text in dict.fromkeys(objection[way] for way in ways[:2]) if text
        )
        raise FormatError(f"the departures are not all written the same way: see {clash}")
    if values and ways == ORDERS:
        # With two-digit years, a wrong order spreads a few days over many years.
        moments = {way: [readings[way] for readings in values.values()] for way in viable}
        viable = [
            w for w in viable if max(moments[w]) - min(moments[w]) < _LONGEST_PLAUSIBLE_SPAN
        ] or viable
    way, *others = viable
    others = [other for other in others if any(r[other] != r[way] for r in values.values())]
    for other in others:
        for bay in bays:
            texts = sorted(values.keys() & bay, key=lambda t: (values[t][way], t))
            for early, late in pairwise(texts):
                if _compare(values[early], values[late], way) != _compare(
                    values[early], values[late], other
                ):
                    remedy = f"settle it with --date-order {way} or --date-order {other}"
                    if way in _SEPARATORS:
                        remedy = "save the column without thousands separators"
                    raise FormatError(
                        f"it is ambiguous which of {cited(early)} and {cited(late)} "
                        f"leaves first; {remedy}"
                    )
    return way, not others


def _compare(left: Mapping[str, Any], right: Mapping[str, Any], way: str) -> int:
    return int(left[way] > right[way]) - int(left[way] < right[way])
