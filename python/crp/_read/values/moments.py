"""Reads all the times of a table in one way."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from crp._model.yard.departures import DATE, NO_DATE, kind_of, offset_of, value_of
from crp._read.options import ReadOptions
from crp._read.values.departures import Reading, read_departures

_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[ T][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{6})?)?")


class Moments(NamedTuple):
    values: dict[str, float | str | None]
    """For each text: its seconds or its number, what is wrong with it, or `None` for a blank."""
    kind: str
    offset: int


def iso_moments(texts: Collection[str]) -> dict[str, datetime]:
    """Reads the texts quickly if all are ISO 8601.

    A year's log has a million, and they nearly always are.
    """
    with suppress(ValueError):
        if all(map(_ISO.fullmatch, filter(None, texts))):
            return {text: datetime.fromisoformat(text) for text in texts if text}
    return {}


def read_moments(
    texts: Iterable[str], place_of: Callable[[str], str], day_zero: datetime, options: ReadOptions
) -> Moments:
    values: dict[str, float | str | None] = dict.fromkeys(texts)
    if quick := iso_moments(values):
        values.update((text, (moment - NO_DATE).total_seconds()) for text, moment in quick.items())
        return Moments(values, DATE, 0)
    readings = read_departures([values], place_of, day_zero, replace(options, compares_bays=True))
    first = None
    for text, reading in readings.items():
        if not isinstance(reading, Reading):
            values[text] = reading
        elif reading.departure is not None:
            values[text] = value_of(reading.departure)
            first = reading.departure if first is None else first
    return Moments(values, kind_of(first), offset_of(first))
