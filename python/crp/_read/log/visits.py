"""A table of visits."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from crp._model.checks import printable, shown
from crp._model.errors import FormatError
from crp._model.labels import folded, plain_id
from crp._model.yard.container import Container
from crp._model.yard.departures import TIME_OF_DAY
from crp._model.yard.rules import LONG
from crp._model.yard.visits import Log, Visit
from crp._read.content import Table, Tables
from crp._read.fields.cargo import CargoColumns, RowCargo
from crp._read.fields.columns import candidates
from crp._read.fields.groupings import grouping_columns, is_outbound
from crp._read.fields.headers import meaning
from crp._read.fields.rows import Rows, Sheet
from crp._read.fields.sizes import sizes_of
from crp._read.files import all_contents
from crp._read.keywords import reading
from crp._read.log import conflowgen
from crp._read.options import ReadOptions
from crp._read.values.cells import is_error
from crp._read.values.moments import Moments, read_moments
from crp._read.values.sizes import feet_of

_EXPECTED = re.compile(
    "(expected|planned|estimated|est|scheduled|booked)(departure|dep|pickup|gateout|out)?"
    "(date|time|at)*|etd|appointment(time)?|(计划|预计|預計)(出场|离场|提箱)(时间)?"
)
_ACTUAL = re.compile(
    "atd|actual(departure|pickup|gateout|out).*|departed(at|on)?|left|dateout|out(time|date)?"
)
_MOST_TOLD = 100
# A log may record where each container stood, but a backtest makes its own choices.
_OF_THE_PAST_YARD = ("block", "bay", "row", "tier", "position", "priority")


def read_log(source: Any, options: ReadOptions) -> Log:
    """Reads a log from a path, a ConFlowGen folder, a frame or rows."""
    sheets = [Sheet.of(table, options) for table in _tables(source, options)]
    if not sheets:
        raise FormatError(f"{printable(source)}: no visits")
    sheet, *others = sorted(sheets, key=lambda each: -each.fields_named)
    for other in others:
        if other.headers != sheet.headers and any(other.headers):
            options.warn(
                f"{other.table.source} has other headers than {sheet.table.source}, and is skipped"
            )
    alike = [sheet, *(other for other in others if other.headers == sheet.headers)]
    options = _with_columns(sheet, options)
    rows = _as_one(alike).rows(options)
    if not rows.lines:
        raise FormatError(f"{rows.place}: no visits under the header")
    return _log(rows, sheet.table, options)


def _tables(source: Any, options: ReadOptions) -> Iterator[Table]:
    if isinstance(source, str | os.PathLike) and conflowgen.is_export(Path(source)):
        yield conflowgen.visits_table(Path(source), options)
        return
    for content in all_contents(source, replace(options, grid=False)):
        if not isinstance(content, Tables):
            raise FormatError(f"{printable(source)}: the visits must be a table with a header")
        yield from content.sheets


def _as_one(sheets: Sequence[Sheet]) -> Sheet:
    """Joins the sheets, since a log may come as a sheet or a file for each month."""
    if len(sheets) == 1:
        return sheets[0]
    rows = [((s.table.source, line), cells) for s in sheets for line, cells in s.body]
    table = sheets[0].table._replace(place=lambda index: rows[index][0])
    return replace(sheets[0], table=table, body=enumerate(cells for _, cells in rows))


def _with_columns(sheet: Sheet, options: ReadOptions) -> ReadOptions:
    ignored = set(map(folded, options.ignored_columns))
    headers, named = [h for h in sheet.headers if folded(h) not in ignored], dict(options.columns)
    free = [header for header in headers if folded(header) not in map(folded, named.values())]
    if not candidates([h for h in free if not _EXPECTED.fullmatch(folded(h))], {}).get("departure"):
        for header in (header for header in free if _ACTUAL.fullmatch(folded(header))):
            named.setdefault("departure", header)
    for header in (header for header in free if _EXPECTED.fullmatch(folded(header))):
        if "departure" in candidates(headers, {"expected": header} | named):
            named.setdefault("expected", header)
    found = candidates(headers, named)
    for field in ("container", "arrival", "departure", *named):
        if field not in found:
            raise FormatError(
                f"{sheet.table.source}, line {sheet.header_line}: no {field} column among the "
                f"headers {', '.join(map(shown, sheet.headers[:40]))}; "
                f"name it with --column {field}=HEADER"
            )
    unused = [
        h
        for h in free
        if h not in named.values() and (known := meaning(h)) and known.field in _OF_THE_PAST_YARD
    ]
    return replace(options, columns=named, ignored_columns=(*options.ignored_columns, *unused))


def _log(rows: Rows, table: Table, options: ReadOptions) -> Log:
    times = [rows.moments("arrival"), rows.departures(), rows.moments("expected")]

    def place_of(text: str) -> str:
        return rows.cited(next(column.index(text) for column in times if text in column))

    moments = read_moments(chain(*times), place_of, table.day_zero, options)
    if moments.kind == TIME_OF_DAY:
        raise FormatError(f"{rows.place}: the visits have times of day, and no dates")
    columns, fields = grouping_columns(rows), set[str]()
    headers = tuple(column.header for column in columns)
    if headers:
        options.note(
            f"boxes are grouped by {', '.join(map(shown, headers))} (--column ignore=HEADER)"
        )
    groups = _shared(zip(*(map(_Names().__getitem__, c.cells) for c in columns), strict=True))
    listed = zip(
        rows.cells("container"),
        *times,
        _cargoes(rows, fields, options),
        groups if columns else repeat((), len(rows.lines)),
        strict=True,
    )
    visits, faults = {}, {}
    for index, (id_, arrival, departure, expected, cargo, its_groups) in enumerate(listed):
        if rows.lines[index] in rows.overflowing:
            faults[index] = "the row has more cells than the header"
        elif isinstance(
            visit := _visit(id_, (arrival, departure, expected), cargo, its_groups, moments), str
        ):
            faults[index] = visit
        else:
            visits[index] = visit
    in_order = sorted(visits, key=lambda index: visits[index].arrival)
    faults |= _overlaps(in_order, visits, rows)
    told = tuple(f"{rows.cited(index)}: {faults[index]}" for index in sorted(faults))
    if not (sound := [visits[index] for index in in_order if index not in faults]):
        raise FormatError(told[0])
    for fault in told[:_MOST_TOLD]:
        options.warn(f"left out: {fault}")
    if len(told) > _MOST_TOLD:
        options.warn(f"{len(told) - _MOST_TOLD:,} more visits are left out")
    outbound = tuple(place for place, header in enumerate(headers) if is_outbound(header))
    return Log(sound, moments.kind, moments.offset, headers, outbound, frozenset(fields), told)


class _Names(dict[str, str]):
    def __missing__(self, cell: str) -> str:
        return self.setdefault(cell, folded(cell))


def _shared(values: Iterable[Any]) -> Iterator[Any]:
    """Makes equal values one object, to save memory."""
    known: dict[Any, Any] = {}
    return (known.setdefault(value, value) for value in values)


def _cargoes(rows: Rows, fields: set[str], options: ReadOptions) -> Iterator[Container | str]:
    """Each row's cargo, or what is wrong with it. Adds the fields that it reads to `fields`."""
    count, cargo = len(rows.lines), CargoColumns(rows, options)
    sizes = sizes_of(rows.named.get("size", []), rows.others, rows.place, options)
    fields.update(field for field, column in {"size": sizes, **cargo.by_field}.items() if column)
    if sizes and not all(sizes):
        options.warn(f"a container with no size is taken to be {LONG} ft long")

    extras = cargo.extras()

    def box(size: str, told: RowCargo, *extra_values: object) -> Container | str:
        if size and feet_of(size) is None:
            return f"the size {shown(size)} is neither a length in feet nor an ISO 6346 code"
        feet = feet_of(size or str(LONG)) if sizes else None
        groups = dict(zip(extras, extra_values, strict=True)) if extras else None
        return Container("", None, None, feet, *told, groups=groups)

    return _shared(map(box, sizes or repeat("", count), cargo.each_row(), *extras.values()))


def _visit(
    id_: str,
    written: Sequence[str],
    cargo: Container | str,
    groups: tuple[str, ...],
    moments: Moments,
) -> Visit | str:
    arrival, departure, expected = map(moments.values.__getitem__, written)
    if not id_ or is_error(id_):
        return f"the container id is {shown(id_) if id_ else 'empty'}"
    if isinstance(arrival, str) or arrival is None:
        return arrival or f"{shown(id_)} has no arrival"
    if isinstance(departure, str):
        return departure
    if isinstance(expected, str):
        return expected
    if departure is not None and departure < arrival:
        return (
            f"{shown(id_)} leaves at {shown(written[1])}, before it arrives at {shown(written[0])}"
        )
    return (
        cargo if isinstance(cargo, str) else Visit(arrival, departure, expected, id_, cargo, groups)
    )


def _overlaps(in_order: list[int], visits: dict[int, Visit], rows: Rows) -> dict[int, str]:
    latest: dict[str, int] = {}
    faults = {}
    for index in in_order:
        visit = visits[index]
        earlier = latest.setdefault(id_ := plain_id(visit.id), index)
        left = visits[earlier].departure
        if earlier != index and (left is None or left > visit.arrival):
            faults[index] = (
                f"{shown(visit.id)} arrives while it is still here, from {rows.cited(earlier)}"
            )
        else:
            latest[id_] = index
    return faults


def history_of(source: Any, date_order: str | None) -> Log:
    """Reads a log for advice.

    A file is cached while it does not change, since a live yard asks often.
    """
    if isinstance(source, Log):
        return source
    if not (isinstance(source, str | os.PathLike) and os.path.exists(source)):
        return _history(source, date_order)
    path = Path(source).resolve()
    files = sorted(path.iterdir()) if path.is_dir() else [path]
    return _kept(path, date_order, tuple((s.st_mtime_ns, s.st_size) for s in map(Path.stat, files)))


def _history(source: Any, date_order: str | None) -> Log:
    with reading({"date_order": date_order}, []) as options:
        return read_log(source, options)


@lru_cache(maxsize=2)
def _kept(path: Path, date_order: str | None, _version: object) -> Log:
    return _history(path, date_order)
