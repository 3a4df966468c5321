"""Tells whether a table has a row for each visit or for each event, and which column is which."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._model.labels import folded
from crp._read.fields import recognisers, recognition
from crp._read.fields.catalog import SLOT_FIELDS
from crp._read.fields.column import Column
from crp._read.fields.columns import candidates, chosen_note, no_column, part_held
from crp._read.fields.headers import meaning
from crp._read.fields.recognisers import has_word
from crp._read.fields.recognition import Sorted
from crp._read.fields.rows import Rows
from crp._read.fields.sheets import Sheet
from crp._read.options import ReadOptions
from crp._read.values.dates import parse_moment
from crp._read.values.events import CANCELS, CORRECTION, REPLACES, kind_of_event

_EXPECTED = re.compile(
    "(expected|planned|estimated|est|scheduled|booked)(departure|dep|pickup|gateout|out)?"
    "(date|time|at)*|etd|appointment(time)?|(计划|预计|預計)(出场|离场|提箱)(时间)?"
)
_ACTUAL = re.compile(
    "atd|actual(departure|pickup|gateout|out).*|departed(at|on)?|left|dateout|out(time|date)?"
)
_FORESEEN = r"expect\w*|plan\w*|est|estimat\w*|sched\w*|booked|etd|eta|appt|appointment"
_EVENT = (
    r"events?|move(ment)?|activity|action|operation|transaction|txn|kind|vorgang|作业|作業|작업"
)
_TIME = r"time|date|datetime|timestamp|stamp|ts|dt|when|at|t"
_TIME_RANKS = (r"complet\w*|done|finish\w*|end|put|actual|occur\w*", f"{_EVENT}|timestamp", _TIME)
_NOT_THE_TIME = rf"{_FORESEEN}|creat\w*|updat\w*|modif\w*|chang\w*|last|valid\w*|sent|cutoff"
_SIDES = {
    "from": ("from", "source", "old", "prev", "previous"),
    "to": ("to", "target", "new", "destination", "dest"),
}
_CARGO_FLAGS = ("reefer", "temperature", "dangerous", "oog")
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")


class MissingColumn(FormatError):
    """The sheet lacks some column of a log, so it may hold something else."""


def log_rows(sheet: Sheet, options: ReadOptions) -> Rows:
    """The sheet's rows, with one column for each of a log's fields.

    Those of a visit are `arrival`, `departure` and `expected`. An event has a `time`, and an
    `event` unless its positions tell the kind. Slots are in fields such as `at bay` and `from bay`.
    """
    choice = _Choice(sheet, options)
    mapping = choice.mapping()
    rows = sheet.rows(replace(options, columns=mapping), recognition.OF_CARGO)
    rows.notes.extend(choice.notes)
    if "container" not in rows.named:  # a field that is chosen by its header takes both columns
        raise _headed_alike(sheet.place, sheet.sorted_columns(options).named["container"][0])
    is_of_events = bool(mapping.get("time"))
    named = {f"at {f}" if f in SLOT_FIELDS else f: found for f, found in rows.named.items()}
    blank = [f for f in _CARGO_FLAGS if not any(any(c.cells) for c in named.get(f, ()))]
    for field in ("priority", *blank):
        named.pop(field, None)
    if is_of_events:
        for field in ("arrival", "departure", "moment"):
            named.pop(field, None)
        named |= _slot_columns(rows.others)
        for column in rows.others:
            if column.header == CORRECTION and set(column.values) <= {CANCELS, REPLACES}:
                named["correction"] = [column]
    rows = replace(rows, named=named)
    plain = {field: named[field] for field in named if field != "moment"}
    for field in plain.keys() & ("arrival", "expected", "time"):
        header = _taken(named[field])
        plain[field] = [Column(header, rows.moments(field))]
        if header == named[field][0].header and (beaten := named[field][1:]):
            rows.notes.append(chosen_note(field, named[field][0], beaten))
    if "event" in named:
        plain["event"] = [_as_one_event(named["event"], rows)]
    plain["container"] = [rows.columns.of["container"]]
    if not is_of_events:
        taken = filter(None, (rows.columns.of["departure"], rows.columns.clock))
        plain["departure"] = [Column("+".join(c.header for c in taken), rows.departures())]
    apart = [
        c for field in plain if field.split()[0] in (*_SIDES, "correction") for c in plain[field]
    ]
    return replace(rows, named=plain, others=[c for c in rows.others if c not in apart])


def _as_one_event(columns: list[Column], rows: Rows) -> Column:
    """An event may be told by two columns together, as with `--column event=Place+Direction`."""
    first, *others = (column for column in columns if column is columns[0] or any(column.cells))
    others = [column for column in others if column.cells != first.cells]
    if any(folded(column.header) == folded(first.header) for column in others):
        raise _headed_alike(rows.place, first)
    if not others:
        return first
    parts = zip(*(column.cells for column in (first, *others)), strict=True)
    header = "+".join(column.header for column in (first, *others))
    return Column(header, [" ".join(filter(None, part)) for part in parts])


def _headed_alike(place: str, column: Column) -> FormatError:
    return FormatError(f"{place}: two columns are headed {shown(column.header)}; rename one")


def _taken(columns: list[Column]) -> str:
    """The header of a field's column, or those of its day and its time."""
    held = list(map(part_held, columns))
    if "day" in held and "time" in held:
        return "+".join(columns[held.index(part)].header for part in ("day", "time"))
    return columns[0].header


def _slot_columns(columns: Sequence[Column]) -> dict[str, list[Column]]:
    """Columns such as `From Position` and `to_bay`."""
    found: dict[str, list[Column]] = {}
    for column in columns:
        for side, words in _SIDES.items():
            rest = [word for word in column.words if word not in words]
            if len(rest) == len(column.words) or recognisers.dates(column):
                continue
            known = meaning(" ".join(rest) or "position" * (column.words[0] in _SIDES))
            if known and known.field in SLOT_FIELDS:
                found.setdefault(f"{side} {known.field}", [column])
    return found


class _Choice:
    """Works out the `--column` options that the user has not given."""

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self._sheet, self._options = sheet, options
        self.notes: list[str] = []
        self._named = self._by_headers()
        self._found = self._sorted(self._named)
        every = (*self._found.others, *self._found.named.get("moment", ()))
        self._dated = list(filter(recognisers.dates, every))
        self._clocks = [c for c in every if has_word(c, f"{_TIME}|tm") and part_held(c) == "time"]

    def mapping(self) -> dict[str, str]:
        given = self._options.columns
        for field in ("container", *(field for field, header in given.items() if header)):
            if field not in self._found.named:
                raise self._missing(field)
        if given.get("arrival") and folded(given["arrival"]) == folded(given.get("departure", "")):
            raise FormatError(
                f"{self._sheet.place}: {shown(given['arrival'])} cannot be both the arrival and "
                "the departure; if a row is an event, give --column event=HEADER and "
                "--column time=HEADER"
            )
        if given.get("event") or given.get("time"):
            return self._of_events(self._event_column(by_header=True))
        visits, notes = self._of_visits()
        event = self._event_column(by_header=False)
        if self._is_whole(visits) and not (event and self._repeats_visits(visits)):
            self.notes += notes
            return visits
        if event or self._has_both_ends():
            return self._of_events(event or self._event_column(by_header=True))
        self._ask_of_two_dates(visits)
        event = self._event_column(by_header=True)
        if event and (self._repeats_ids() or event.most_values(kind_of_event)):
            return self._of_events(event)
        named = self._sorted(visits).named
        raise self._missing("departure" if "arrival" in named else "arrival", self._dated)

    def _sorted(self, mapping: dict[str, str]) -> Sorted:
        return self._sheet.sorted_columns(replace(self._options, columns=mapping))

    def _missing(self, field: str, likely: Sequence[Column] = ()) -> FormatError:
        remedy = f"name it with --column {field}=HEADER"
        if len(likely) == 1 and field == "arrival":
            remedy += (
                f", or if a row is an event give {likely[0].option('time')} --column event=HEADER"
            )
        elif likely:
            remedy = "give " + " or ".join(column.option(field) for column in likely[:4])
        sheet = self._sheet
        return MissingColumn(f"{sheet.place}: {no_column(field, sheet.headers)}; {remedy}")

    def _by_headers(self) -> dict[str, str]:
        """Tells the departure that happened from the one that was expected."""
        named = dict(self._options.columns)
        headers = [header for header in self._sheet.headers if not self._options.ignores(header)]
        free = [header for header in headers if folded(header) not in map(folded, named.values())]
        expected = [header for header in free if _EXPECTED.fullmatch(folded(header))]
        if "departure" not in candidates([h for h in free if h not in expected], {}):
            actual = [header for header in free if _ACTUAL.fullmatch(folded(header))]
            if actual:
                named.setdefault("departure", self._with_its_time(actual))
        if expected:
            named.setdefault("expected", self._with_its_time(expected))
        return named

    def _with_its_time(self, headers: list[str]) -> str:
        """The first header, or those of a day and a time that belong together."""
        columns = [column for column in self._sheet.body.columns if column.header in headers]
        return _taken(columns)

    def _of_visits(self) -> tuple[dict[str, str], list[str]]:
        """Adds the dates whose headers have a word such as in or out. Also gives notes on them."""
        named, notes = dict(self._named), []

        def add(field: str, fits: Callable[[Column], bool]) -> None:
            found = list(filter(fits, self._dated))
            if field not in self._found.named and field not in named and len(found) == 1:
                named[field] = _taken([*found, *filter(fits, self._clocks)])
                notes.append(
                    f"by its values, {shown(named[field])} is the {field} (--column changes it)"
                )

        def is_foreseen(column: Column) -> bool:
            return has_word(column, _FORESEEN)

        add("arrival", lambda c: recognition.is_about_arriving(c) and not is_foreseen(c))
        add("departure", lambda c: recognition.is_about_leaving(c) and not is_foreseen(c))
        add("expected", lambda c: recognition.is_about_leaving(c) and is_foreseen(c))
        has_departure = "departure" in named or "departure" in self._found.named
        is_ours = "expected" in named and "expected" not in self._options.columns
        if is_ours and not has_departure and "departure" in candidates([named["expected"]], {}):
            # With no other departure, the one that is called expected is all that there is.
            del named["expected"]
            notes.append("the log has only expected departures, which are taken to have been kept")
        return named, notes

    def _has_both_ends(self) -> bool:
        return {"from position", "to position"} <= _slot_columns(self._found.others).keys()

    def _is_whole(self, mapping: dict[str, str]) -> bool:
        return {"arrival", "departure"} <= self._sorted(mapping).named.keys()

    def _repeats_visits(self, mapping: dict[str, str]) -> bool:
        """Whether several rows have one arrival, as when each event repeats its visit's times."""
        named = self._sorted(mapping).named
        pairs = zip(named["container"][0].cells, named["arrival"][0].cells, strict=True)
        filled = [pair for pair in pairs if all(pair)]
        return len(set(filled)) < 0.8 * len(filled)

    def _repeats_ids(self) -> bool:
        ids = list(filter(None, self._found.named["container"][0].cells))
        return len(set(ids)) < len(ids)

    def _ask_of_two_dates(self, mapping: dict[str, str]) -> None:
        """Raises if there are just two dates, and one always comes first. They may be a job's."""
        found = self._sorted(mapping).named
        taken = [
            column
            for field in ("arrival", "departure", "expected")
            for column in found.get(field, ())
        ]
        free = [c for c in self._dated if c not in taken and not has_word(c, _NOT_THE_TIME)]
        pair = [*found.get("arrival", ())[:1], *free, *found.get("departure", ())[:1]]
        if len(pair) != 2 or any(has_word(column, "free|expir\\w+|due") for column in free):
            return
        for early, late in (pair, pair[::-1])[: len(free)]:
            if _comes_first(early, late):
                raise FormatError(
                    f"{self._sheet.place}: {shown(early.header)} may be the arrival and "
                    f"{shown(late.header)} the departure; if so, give {early.option('arrival')} "
                    f"{late.option('departure')}"
                )

    def _event_column(self, by_header: bool) -> Column | None:
        if chosen := self._found.named.get("event"):
            return chosen[0]
        if self._options.columns.get("event") == "":
            return None
        states = (c for field in ("status", "in_yard") for c in self._found.named.get(field, ()))
        columns = [c for c in (*self._found.others, *states) if c not in self._dated]
        given = self._options.events
        fitting = [
            column
            for column in columns
            if recognisers.events(column) or any(folded(value) in given for value in column.values)
        ]
        if not fitting and by_header:
            fitting = [c for c in columns if has_word(c, _EVENT) and 0 < len(c.values) < 100]
            fitting = [c for c in fitting if not has_word(c, f"{_TIME}|id|no|nr|nbr|number")]
        return min(fitting, key=lambda column: not has_word(column, _EVENT), default=None)

    def _of_events(self, event: Column | None) -> dict[str, str]:
        given = self._options.columns
        named = {f: h for f, h in self._named.items() if f in given or f == "expected"}
        if event:
            named.setdefault("event", event.header)
        elif not self._has_both_ends():
            raise self._missing("event")
        if not named.get("time"):
            named["time"] = self._time()
        kind = f"its kind in {shown(event.header)}" if event else "its kind by its positions"
        self.notes.append(f"a row is an event, with {kind} and its time in {shown(named['time'])}")
        return named

    def _time(self) -> str:
        found = self._found
        of_visit = [c for field in ("arrival", "departure") for c in found.named.get(field, ())]
        every = (*found.others, *found.named.get("moment", ()))
        numbered = [c for c in every if has_word(c, _TIME) and c.all_values(_NUMBER.fullmatch)]
        columns = self._dated or list(filter(recognisers.dates, of_visit)) or numbered

        def rank(column: Column) -> list[bool]:
            lacks = [not has_word(column, words) for words in _TIME_RANKS]
            return [has_word(column, _NOT_THE_TIME), *lacks, column.has_blanks]

        first = min(map(rank, columns), default=None)
        best = [column for column in columns if rank(column) == first]
        if len(best) > 1 and len({folded(column.header) for column in best}) == 1:
            raise _headed_alike(self._sheet.place, best[0])
        if len(best) != 1:
            raise self._missing("time", best)
        clocks = sorted((clock for clock in self._clocks if clock is not best[0]), key=rank)
        return _taken([*best, *clocks[:1]])


def _comes_first(early: Column, late: Column) -> bool:
    """Whether, in some order of day and month, nearly no row has them the other way round."""
    pairs = zip(map(parse_moment, early.sample()), map(parse_moment, late.sample()), strict=True)
    in_order = [
        any(first.readings[order] <= second.readings[order] for order in shared)
        for first, second in pairs
        if first and second and (shared := first.readings.keys() & second.readings.keys())
    ]
    return bool(in_order) and sum(in_order) >= 0.95 * len(in_order)
