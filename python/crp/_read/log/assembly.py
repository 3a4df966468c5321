"""Makes a log of visits from a table's rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache
from itertools import chain, repeat
from operator import attrgetter
from typing import Any

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._model.labels import counted, folded
from crp._model.yard.container import Container
from crp._model.yard.departures import NUMBER, TIME_OF_DAY
from crp._model.yard.visits import Log, Relocation, Visit
from crp._read.fields import recognisers
from crp._read.fields.cargo import CargoColumns, RowCargo
from crp._read.fields.groupings import is_outbound
from crp._read.fields.rows import Rows
from crp._read.fields.sizes import size_columns, sizes_in
from crp._read.log.events import stays_of_events
from crp._read.log.giveaways import Groupings, groupings_of
from crp._read.log.stays import Stay, without_remarks
from crp._read.log.visits import stays_of_visits
from crp._read.values.dates import SERIAL_DAYS
from crp._read.values.moments import Moments, read_moments
from crp._read.values.sizes import feet_of

_MOST_TOLD = 100
_TIMES = ("arrival", "departure", "time", "expected")
_UNUSED_FIELDS = ("row_id", "in_yard", "slot_status", "place")


def log_of(rows: Rows, day_zero: datetime) -> Log:
    """`rows` are as `log_rows` gives them. Their cells are used up."""
    rows = without_remarks(rows)
    options, moments, is_of_events = rows.options, _moments(rows, day_zero), "time" in rows.named
    if is_of_events:
        found = stays_of_events(rows, moments.values, moments.kind != NUMBER)
    else:
        found = stays_of_visits(rows, moments.values)
    stays, faults = sorted(found.sound, key=attrgetter("row")), found.faults
    if not stays:
        raise _nothing_left(rows, faults)
    first_rows = _first_rows(rows, stays)
    expectations = list(map(moments.values.__getitem__, first_rows.moments("expected")))
    moments.values.clear()
    groupings, fields = groupings_of(first_rows, stays), set[str]()
    headers = tuple(column.header for column in groupings.columns)
    if headers:
        options.note(
            f"boxes are grouped by {', '.join(map(shown, headers))} (--column ignore=HEADER)"
        )
    start = _start(stays, rows)
    sound = []
    for stay, id_, cargo, expected, groups in zip(
        stays,
        first_rows.cells("container"),
        _cargoes(first_rows, fields),
        expectations,
        _groups(groupings),
        strict=False,
    ):
        if isinstance(cargo, str) or isinstance(expected, str):
            faults[stay.row] = str(expected if isinstance(expected, str) else cargo)
            continue
        if stay.arrival is None and is_of_events and stay.departure is not None:
            expected, groups = None, ("",) * len(groups)
        arrival = start if stay.arrival is None else stay.arrival
        slots = stay.slot, stay.last_slot
        sound.append((Visit(arrival, stay.departure, expected, id_, cargo, groups, *slots), stay))
    if not sound:
        raise _nothing_left(rows, faults)
    sound.sort(key=lambda pair: (pair[1].arrival is not None, pair[0].arrival))
    if opening := sum(stay.arrival is None for _, stay in sound):
        options.note(f"{counted(opening, 'container')} with no arrival: there at the start")
    first_clock, *clock_changes = moments.clocks
    log = Log(
        [visit for visit, _ in sound],
        moments.kind,
        first_clock.offset,
        headers,
        tuple(place for place, header in enumerate(headers) if is_outbound(header)),
        frozenset(fields),
        _reported(rows, faults),
        opening,
        _relocations([stay for _, stay in sound]),
        _uses(first_rows, fields, groupings),
        [(since, offset) for since, offset in clock_changes],
    )
    return log.scrambled(seed=0)


def _first_rows(rows: Rows, stays: Sequence[Stay]) -> Rows:
    """The row of each arrival, since only that tells what was known then."""
    if len(stays) == len(rows.lines):
        return rows
    wanted = {stay.row for stay in stays}
    kept = rows.keeping([index in wanted for index in range(len(rows.lines))])
    # A year's events and the visits that are made of them would not fit in memory together.
    for column in rows.all_columns():
        column.cells.clear()
    return kept


def _moments(rows: Rows, day_zero: datetime) -> Moments:
    times = [rows.moments(field) for field in _TIMES if field in rows.named]

    def place_of(text: str) -> str:
        return rows.cited(next(column.index(text) for column in times if text in column))

    others = (column.cells for column in rows.others if recognisers.dates(column))
    stays = rows.moments("arrival"), rows.moments("departure")
    moments = read_moments(chain([""], *times), place_of, day_zero, rows.options, others, stays)
    if moments.kind == TIME_OF_DAY:
        raise FormatError(f"{rows.place}: the log has times of day, and no dates")
    if moments.kind == NUMBER and _are_serial_dates(moments):
        raise FormatError(
            f"{rows.place}: the times look like a spreadsheet's dates that have lost their format; "
            "save them as dates, or if they are plain numbers, count them from 0"
        )
    return moments


def _are_serial_dates(moments: Moments) -> bool:
    numbers = [value for value in moments.values.values() if isinstance(value, float)]
    return bool(numbers) and SERIAL_DAYS[0] < min(numbers) and max(numbers) < SERIAL_DAYS[1]


def _start(stays: Sequence[Stay], rows: Rows) -> float:
    """The time of the first event."""
    firsts = (
        stay.arrival if stay.arrival is not None
        else stay.relocations[0][0] if stay.relocations
        else stay.departure
        for stay in stays
    )  # fmt: skip
    if (start := min((time for time in firsts if time is not None), default=None)) is None:
        raise _nothing_left(rows, {})
    return start


def _nothing_left(rows: Rows, faults: dict[int, str]) -> FormatError:
    if not faults:
        return FormatError(f"{rows.place}: no container arrives or leaves")
    return FormatError(f"{rows.cited(min(faults))}: {faults[min(faults)]}")


def _reported(rows: Rows, faults: dict[int, str]) -> tuple[str, ...]:
    told = tuple(f"{rows.cited(index)}: {faults[index]}" for index in sorted(faults))
    for fault in told[:_MOST_TOLD]:
        rows.options.warn(f"left out: {fault}")
    if len(told) > _MOST_TOLD:
        rows.options.warn(f"{len(told) - _MOST_TOLD:,} more rows are left out")
    return told


def _relocations(stays: Sequence[Stay]) -> list[Relocation]:
    moves = (
        Relocation(time, visit, source, target)
        for visit, stay in enumerate(stays)
        for time, source, target in stay.relocations
    )
    return sorted(moves, key=attrgetter("time"))


def _groups(groupings: Groupings) -> Iterator[tuple[str, ...]]:
    if not groupings.columns:
        return repeat(())
    name = cache(folded)
    return _shared(zip(*(map(name, column.cells) for column in groupings.columns), strict=True))


def _shared(values: Iterable[Any]) -> Iterator[Any]:
    """Makes equal values one object, to save memory."""
    known: dict[Any, Any] = {}
    return (known.setdefault(value, value) for value in values)


def _cargoes(rows: Rows, fields: set[str]) -> Iterator[Container | str]:
    """Each row's cargo, or what is wrong with it. Adds the fields that it reads to `fields`."""
    count, cargo, sizes = len(rows.lines), CargoColumns(rows), sizes_in(rows)
    fields.update(field for field, column in {"size": sizes, **cargo.by_field}.items() if column)
    extras = cargo.extras()

    @cache
    def box(size: str, told: RowCargo, *extra_values: object) -> Container | str:
        if sizes and not size:
            return "the size is empty"
        if size and feet_of(size) is None:
            return f"the size {shown(size)} is neither a length in feet nor an ISO 6346 code"
        feet = feet_of(size) if sizes else None
        groups = dict(zip(extras, extra_values, strict=True)) if extras else None
        return Container("", None, None, feet, *told, groups=groups)

    return map(box, sizes or repeat("", count), cargo.each_row(), *extras.values())


def _uses(rows: Rows, fields: set[str], groupings: Groupings) -> dict[str, str]:
    """By header: what each column is taken for, or else `left out` and why."""
    uses: dict[str, list[str]] = {header: [] for header in rows.headers if header}
    sizes = rows.named.get("size") or (size_columns(rows)[:1] if "size" in fields else [])
    for field, columns in {**rows.named, "size": sizes}.items():
        is_idle = field in _UNUSED_FIELDS or (field == "status" and "full" not in fields)
        for column in [] if is_idle else columns:
            for header in [column.header] if column.header in uses else column.header.split("+"):
                uses.setdefault(header, []).append(field.removeprefix("at ").replace("_", " "))
    for column in groupings.columns:
        uses[column.header].append("groups boxes")
    reasons = groupings.left_out | {h: "it is ignored" for h in uses if rows.options.ignores(h)}
    return {
        header: ", ".join(taken)
        or f"left out: {reasons.get(header, 'a backtest has no use for it')}"
        for header, taken in uses.items()
    }
