"""Departures that would leave in another order if their dates were plain."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta
from itertools import pairwise

from crp._model.checks import shown
from crp._model.questions import InDoubt, Question, answer
from crp._model.yard.dating import date_order_question
from crp._read.fields.column import Column
from crp._read.options import ReadOptions
from crp._read.values.date_order import likeliest_first
from crp._read.values.dates import ORDERS, parse_moment
from crp._read.values.departures import Reading

_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)
_LONG_BREAK = timedelta(hours=8)


def check_no_hidden_dates(
    readings: Mapping[str, Reading | str], column: Column, place: str, options: ReadOptions
) -> None:
    read = {t: r.departure for t, r in readings.items() if isinstance(r, Reading)}
    numbers = {text: due for text, due in read.items() if isinstance(due, int)}
    times = {due: text for text, due in read.items() if isinstance(due, timedelta)}
    if numbers and not options.date_order:
        _check_numbers(numbers, column, place)
    if times and options.day_start is None:
        _check_midnight(times, place)


def _check_numbers(numbers: Mapping[str, int], column: Column, place: str) -> None:
    """Six digits may be a date. A spreadsheet drops the zero from `030527`."""
    lengths = set(map(len, numbers))
    if not {6} <= lengths <= {5, 6}:
        return
    moments = [parse_moment(f"{value:06} 0000") for value in sorted(set(numbers.values()))]
    dates = [moment.readings for moment in moments if moment]
    orders = [o for o in ORDERS if len(dates) == len(moments) and all(o in date for date in dates)]
    if all(early[o] < late[o] for early, late in pairwise(dates) for o in orders):
        return
    doubt = f"the numbers in {shown(column.header)} may be dates"
    [question] = date_order_question(place, doubt, likeliest_first(orders, dates)).questions
    others = *question.others, column.as_field("priority", "they are plain numbers")
    raise InDoubt([Question(place, doubt, tuple(numbers)[:6], question.guess, others)])


def _check_midnight(times: Mapping[timedelta, str], place: str) -> None:
    """Times with no date may be those of a night, if they gather on both sides of midnight."""
    ordered = sorted(times)
    gaps = ((late - early, early, late) for early, late in pairwise(ordered))
    gap, early, late = max(gaps, default=(timedelta(), ordered[0], ordered[0]))
    over_midnight = _DAY - ordered[-1] + ordered[0]
    if ordered[-1] >= _DAY or gap < _LONG_BREAK or gap <= 2 * over_midnight:
        return
    start = f"{(early + gap / 2) // _HOUR:02}:00"
    guess = answer(f"{shown(times[early])} is after the midnight that follows", "day-start", start)
    one_day = answer("they are all on one day", "day-start", "00:00")
    doubt = "the departures are times with no date, and may run past midnight"
    raise InDoubt([Question(place, doubt, (times[late], times[early]), guess, (one_day,))])
