"""Tells whether a table has a row for each visit or for each event, and which column is which."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._model.labels import folded
from crp._model.questions import InDoubt, Question
from crp._read.fields import recognisers, recognition, stems
from crp._read.fields.catalog import SLOT_FIELDS
from crp._read.fields.column import Column, headers_of, naming
from crp._read.fields.headers import meaning, words_of
from crp._read.fields.rows import UNUSED, Rows
from crp._read.fields.stems import Stems
from crp._read.values.dates import parse_moment
from crp._read.values.events import kind_of_event

_EXPECTED = re.compile(
    "(expected|planned|estimated|est|scheduled|booked)(departure|dep|pickup|gateout|out)?"
    "(date|time|at)*|etd|appointment(time)?|(计划|预计|預計)(出场|离场|提箱)(时间)?"
)
_ACTUAL = re.compile(
    "atd|actual(departure|pickup|gateout|out).*|departed(at|on)?|left|dateout|out(time|date)?"
)
_EVENT = Stems(
    "event* move movement activity action operation transaction txn kind vorgang bewegung mouvement"
    " movimiento movimento evento operaci* işlem* hareket* операци* событи* 作业 作業 작업"
)
_TIME = Stems("time date datetime timestamp stamp ts dt when at t")
_DONE = Stems(
    "complet* done finish* end put actual occur* ende fin заверш* окончан* 完成 完了 완료"
)
_NOT_THE_TIME = Stems(
    "creat* updat* modif* chang* last valid* sent cutoff free expir* due 생성 创建"
)
_SIDES = {
    "from": ("from", "source", "old", "prev", "previous"),
    "to": ("to", "target", "new", "destination", "dest"),
}
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")
_MOST_KINDS, _MOST_SITES = 100, 20
_LONGEST_JOB = 3_600


def settle_log(rows: Rows) -> Rows:
    """Leaves one column for each of a log's fields.

    Those of a visit are `arrival`, `departure` and `expected`. An event has a `time`, and an
    `event` unless its positions tell the kind. Slots are in fields such as `at bay` and `from bay`.
    """
    given = rows.options.columns
    if "container" not in rows.named:
        recognition.settle(rows, ["container"])
        raise rows.missing("container")
    if given.get("arrival") and folded(given["arrival"]) == folded(given.get("departure", "")):
        raise FormatError(
            f"{rows.place}: {shown(given['arrival'])} cannot be both the arrival and the "
            "departure; if a row is an event, give --column event=HEADER and --column time=HEADER"
        )
    rows.move(rows.of("priority"), UNUSED)
    dated = list(filter(recognisers.dates, (*rows.others, *rows.of("moment"))))
    _find_visits(rows)
    if _is_of_events(rows):
        _find_events(rows, dated)
    elif not {"arrival", "departure"} <= rows.named.keys():
        raise _lacking_visits(rows, dated)
    recognition.settle(rows, recognition.OF_CARGO)
    if questions := [
        question for column in rows.all_columns() for question in _sites(rows, column)
    ]:
        raise InDoubt(questions)
    for field in (*stems.FLAGS, "temperature"):
        rows.move((column for column in rows.of(field) if not any(column.cells)), UNUSED)
    return replace(
        rows, named={f"at {f}" if f in SLOT_FIELDS else f: c for f, c in rows.named.items()}
    )


def _find_visits(rows: Rows) -> None:
    """Also tells the departure that happened from the one that was expected."""
    given = rows.options.columns
    for column in [c for c in rows.all_columns() if not set(rows.of(*given)) & {c}]:
        name, is_foreseen = folded(column.header), column.says(stems.FORESEEN)
        is_free = column in rows.others or column in rows.of("in_yard", "moment")
        is_dated = is_free and (recognisers.dates(column) or not column.values)
        if _EXPECTED.fullmatch(name):
            field = "expected"
        elif is_dated and recognisers.is_about(column, stems.LEAVING):
            field = "expected" if is_foreseen else "departure"
        elif is_dated and recognisers.is_about(column, stems.ARRIVING) and not is_foreseen:
            field = "arrival"
        elif is_free and _ACTUAL.fullmatch(name) and column.most_values(_NUMBER.fullmatch):
            field = "departure"
        else:
            continue
        if field not in given:
            rows.move([column], None)
            rows.others.remove(column)
            by_values = not (_EXPECTED.fullmatch(name) or _ACTUAL.fullmatch(name))
            rows.named.setdefault(field, []).append(replace(column, by_values=by_values))
    foreseen = [
        c for c in rows.of("expected") if (m := meaning(c.header)) and m.field == "departure"
    ]
    if foreseen and "arrival" in rows.named and not rows.named.keys() & {"departure", *given}:
        rows.move(foreseen, "departure")
        rows.options.note("the log has only expected departures, which are taken to have been kept")


def _is_of_events(rows: Rows) -> bool:
    given = rows.options.columns
    if given.get("event") or given.get("time"):
        return True
    by_values = _event_columns(rows, by_header=False)
    if {"arrival", "departure"} <= rows.named.keys():
        # Each event may repeat its visit's times.
        visits = zip(rows.cells("container"), rows.cells("arrival"), strict=True)
        filled = [visit for visit in visits if all(visit)]
        return bool(by_values) and len(set(filled)) < 0.8 * len(filled)
    if by_values or _has_both_ends(rows):
        return True
    by_header = _event_columns(rows, by_header=True)
    return any(_repeats_ids(rows) or column.most_values(kind_of_event) for column in by_header)


def _repeats_ids(rows: Rows) -> bool:
    ids = list(filter(None, rows.cells("container")))
    return len(set(ids)) < len(ids)


def _event_columns(rows: Rows, by_header: bool) -> list[Column]:
    """The likeliest comes first."""
    if "event" in rows.options.columns:
        return rows.of("event")
    columns, given = (*rows.others, *rows.of("status", "in_yard")), rows.options.events
    columns = tuple(column for column in columns if 0 < len(column.values) < _MOST_KINDS)
    fitting = [
        column
        for column in columns
        if recognisers.events(column) or any(folded(value) in given for value in column.values)
    ]
    if fitting:
        named = (column for column in columns if column.says(_EVENT) and column not in fitting)
        fitting += [column for column in named if column.all_values(kind_of_event)]
    elif by_header:
        named = (column for column in columns if column.says(_EVENT))
        fitting = [
            c for c in named if not c.most_values(lambda value: value[0].isdigit()) or c.says(_CODE)
        ]
    return sorted(fitting, key=lambda column: not column.says(_EVENT))


_CODE = Stems("code type kind")


def _has_both_ends(rows: Rows) -> bool:
    return {"from position", "to position"} <= _slot_columns(rows.others).keys()


def _slot_columns(columns: Sequence[Column]) -> dict[str, Column]:
    """Columns such as `From Position` and `to_bay`."""
    found: dict[str, Column] = {}
    for column in columns:
        words = words_of(column.header[:100])
        for side, marks in _SIDES.items():
            rest = [word for word in words if word not in marks]
            if len(rest) == len(words) or recognisers.dates(column):
                continue
            known = meaning(" ".join(rest) or "position" * (words[0] in _SIDES))
            if known and known.field in SLOT_FIELDS:
                found.setdefault(f"{side} {known.field}", column)
    return found


def _find_events(rows: Rows, dated: list[Column]) -> None:
    events = _event_columns(rows, by_header=True)
    if not (events or _has_both_ends(rows)):
        raise rows.missing("event")
    if "event" in rows.options.columns and len(events) > 1:
        parts = zip(*(column.cells for column in events), strict=True)
        header = "+".join(column.header for column in events)
        rows.named["event"] = [Column(header, [" ".join(filter(None, part)) for part in parts])]
    elif events:
        kinds = [list(map(kind_of_event, column.cells)) for column in events]
        is_tied = [c.says(_EVENT) == events[0].says(_EVENT) for c in events]
        if any(tie and its != kinds[0] for tie, its in zip(is_tied, kinds, strict=True)):
            raise InDoubt([rows.rivals("event", events)])
        rows.move(events[:1], "event")
    of_visits = rows.of("arrival", "departure")
    rows.move(of_visits, UNUSED)
    if "time" not in rows.named:
        rows.move([_time(rows, dated, of_visits)], "time")
    for field, column in _slot_columns(rows.others).items():
        rows.move([column], field)
    kind = f"its kind in {headers_of(rows.of('event'))}" if events else "its kind by its positions"
    rows.options.note(
        f"a row is an event, with {kind} and its time in {headers_of(rows.of('time'))}"
    )


def _time(rows: Rows, dated: list[Column], of_visits: list[Column]) -> Column:
    free = (*rows.others, *rows.of("moment"))
    numbered = [c for c in free if c.says(_TIME) and c.all_values(_NUMBER.fullmatch)]
    columns = (
        [c for c in dated if c in free] or list(filter(recognisers.dates, of_visits)) or numbered
    )

    def rank(column: Column) -> list[bool]:
        is_of_another = column.says(_NOT_THE_TIME) or column.says(stems.FORESEEN)
        lacks = [not column.says(words) for words in (_DONE, _EVENT, _TIME)]
        return [is_of_another, *lacks, column.has_blanks]

    if not columns:
        raise rows.missing("time")
    best = [column for column in columns if rank(column) == min(map(rank, columns))]
    if any(column.cells != best[0].cells for column in best):
        # A job is done at the last of its times.
        raise InDoubt([rows.rivals("time", best[::-1])])
    return best[0]


def _lacking_visits(rows: Rows, dated: list[Column]) -> FormatError:
    """Two dates of which one always comes first may be a visit's, or a job's."""
    free = [column for column in dated if column in (*rows.others, *rows.of("moment"))]
    open_ = [column for column in free if not column.says(_NOT_THE_TIME)]
    pair = [*rows.of("arrival")[:1], *open_, *rows.of("departure")[:1]]
    for early, late in (pair, pair[::-1])[: len(open_)] if len(pair) == 2 else ():
        if (span := _usual_span(early, late)) is None:
            continue
        doubt = f"{shown(early.header)} may be the arrival and {shown(late.header)} the departure"
        visits = naming("they are", arrival=[early], departure=[late])
        if span < _LONGEST_JOB:
            doubt += (
                ", or they may be a job's; then give --column event=HEADER --column time=HEADER"
            )
            return InDoubt([rows.question(doubt, [early, late], None, visits)])
        return InDoubt([rows.question(doubt, [early, late], visits)])
    may_be_events = _repeats_ids(rows) and "event" not in rows.options.columns
    if may_be_events and len(free) == 1 and not rows.of("arrival", "departure"):
        return rows.missing("event", f"; a row seems to be an event, at {headers_of(free)}")
    field = "departure" if "arrival" in rows.named else "arrival"
    hints = (f"; if its dates are that, give {column.as_field(field)}" for column in free[:4])
    return rows.missing(field, "".join(hints))


def _usual_span(early: Column, late: Column) -> float | None:
    """The seconds between them, if in some order of day and month nearly none is negative."""
    pairs = zip(map(parse_moment, early.sample()), map(parse_moment, late.sample()), strict=True)
    spans = [
        max((second.readings[order] - first.readings[order]).total_seconds() for order in shared)
        for first, second in pairs
        if first and second and (shared := first.readings.keys() & second.readings.keys())
    ]
    return median(spans) if spans and 20 * sum(span < 0 for span in spans) <= len(spans) else None


def _sites(rows: Rows, column: Column) -> list[Question]:
    """The boxes of two terminals never shared a yard."""
    options, known = rows.options, meaning(column.header)
    spoken_for = map(folded, (*options.where, *options.grouping_columns))
    names_site = column.says(stems.SITES) and (
        known.field == "place" if known else len(words_of(column.header)) == 1
    )
    if (
        not names_site
        or folded(column.header) in spoken_for
        or not 1 < len(column.values) <= _MOST_SITES
    ):
        return []
    [(largest, _)] = Counter(filter(None, column.cells)).most_common(1)
    one = column.only([largest, *[""] * column.has_blanks], f"only {shown(largest)} is meant")
    joint = column.as_field("group", "they share one yard")
    return [
        rows.question(
            f"by {shown(column.header)}, the log is of several sites", [column], one, joint
        )
    ]
