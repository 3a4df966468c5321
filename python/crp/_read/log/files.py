"""Finds the sheets or files that hold a log, and joins them."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

from crp._model.checks import printable
from crp._model.errors import FormatError
from crp._model.labels import folded
from crp._model.spelling import spelled
from crp._model.yards.visits import VisitLog
from crp._read.asking import settled
from crp._read.content import Table
from crp._read.fields import recognisers
from crp._read.fields.choice import settled_sheets
from crp._read.fields.column import Column
from crp._read.fields.rows import Rows
from crp._read.fields.sheets import Sheet
from crp._read.files import all_tables
from crp._read.keywords import COLLECTOR, reading
from crp._read.log import conflowgen
from crp._read.log.assembly import log_of
from crp._read.log.columns import settle_log
from crp._read.log.corrections import corrected
from crp._read.options import ReadOptions
from crp._read.yards.layout import read_layout

_LINES_APART = 1 << 32
"""When sheets are joined, each one's lines are numbered on from a multiple of this."""


def read_log(source: Any, options: ReadOptions) -> VisitLog:
    """Reads a log from a path, a ConFlowGen folder, a frame or rows."""
    if isinstance(source, VisitLog):
        return source
    if isinstance(source, str | os.PathLike) and conflowgen.is_export(Path(source)):
        tables = [conflowgen.visits_table(Path(source), options)]
    elif not (tables := all_tables("log", source, replace(options, grid=False))):
        raise FormatError(f"{printable(source)}: no visits")
    return replace(log_in(tables, options), files=files_of(tables))


def files_of(tables: Sequence[Table]) -> tuple[str, ...]:
    """The names of the files that held a log or its layout. A frame or rows have none."""
    return tuple(dict.fromkeys(it.source for it in tables if it.source not in ("rows", "layout")))


@COLLECTOR.quiet()
def log_in(tables: Sequence[Table], options: ReadOptions) -> VisitLog:
    by_headers: dict[tuple[str, ...], list[Sheet]] = defaultdict(list)
    for table in tables:
        sheet = Sheet.of(table, options)
        by_headers[tuple(sheet.headers)].append(sheet)
    groups = sorted(by_headers.values(), key=lambda sheets: -sheets[0].fields_named)
    sheets = [corrected(_as_one(group), options) for group in groups]
    return settled(partial(_log_in, sheets), options, tables)


def _log_in(sheets: Sequence[Sheet], options: ReadOptions) -> VisitLog:
    read_layout(options)  # for its questions
    found = settled_sheets(sheets, settle_log, _has_no_dates, options)
    first, *others = [rows for rows in found.values() if rows.lines] or found.values()
    if other := next((rows for rows in others if _kind(rows) != _kind(first)), None):
        raise FormatError(
            f"{first.source} has a row for each {_kind(first)}, and {other.source} for each "
            f"{_kind(other)}; give one of them, or choose with {spelled('sheet', 'NAME')}",
            option="sheet",
        )
    if not first.lines:
        raise FormatError(f"{first.place}: no {_kind(first)}s under the header")
    return log_of(_joined([first, *others]), sheets[0].table.day_zero)


def _has_no_dates(rows: Rows) -> bool:
    return not any(map(recognisers.dates, rows.all_columns()))


def _kind(rows: Rows) -> str:
    return "event" if "time" in rows.named else "visit"


def _as_one(sheets: Sequence[Sheet]) -> Sheet:
    """Joins sheets with the same headers, since a log may have a sheet or a file for each month."""
    if len(sheets) == 1:
        return sheets[0]

    def rows() -> Iterator[tuple[int, Sequence[object]]]:
        for index, sheet in enumerate(sheets):
            yield from ((index * _LINES_APART + line, cells) for line, cells in sheet.unread)

    def place(number: int) -> tuple[str, int]:
        index, line = divmod(number, _LINES_APART)
        return sheets[index].table.origin(line)

    table = sheets[0].table._replace(place=place)
    titles = [it.table.title for it in sheets]
    return replace(sheets[0], table=table, unread=rows(), titles=titles)


def _joined(parts: Sequence[Rows]) -> Rows:
    """Joins sheets whose headers differ: known columns by their fields, and others by header."""
    if len(parts) == 1:
        return parts[0]
    others = [{folded(column.header): column for column in part.others} for part in parts]

    def stacked(columns: Sequence[Column | None]) -> Column:
        pairs = zip(columns, parts, strict=True)
        cells = (column.cells if column else [""] * len(part.lines) for column, part in pairs)
        return replace(next(filter(None, columns)), cells=list(chain.from_iterable(cells)))

    named = {}
    for field in dict.fromkeys(chain.from_iterable(part.named for part in parts)):
        each = [part.named.get(field, []) for part in parts]
        ranks = range(max(map(len, each)))
        named[field] = [
            stacked([c[rank] if rank < len(c) else None for c in each]) for rank in ranks
        ]
    origins = [(part, line) for part in parts for line in part.lines]
    return replace(
        parts[0],
        headers=list(dict.fromkeys(chain.from_iterable(part.headers for part in parts))),
        lines=list(range(len(origins))),
        overflowing={at for at, (part, line) in enumerate(origins) if line in part.overflowing},
        named=named,
        others=[stacked([c.get(name) for c in others]) for name in dict.fromkeys(chain(*others))],
        origin=lambda index: origins[index][0].origin(origins[index][1]),
    )


def history_log(source: Any, date_order: str | None) -> VisitLog:
    """Reads a log for advice.

    A file is cached while it does not change, since a live yard asks often.
    """
    if isinstance(source, VisitLog):
        return source
    if not (isinstance(source, str | os.PathLike) and os.path.exists(source)):
        return _history(source, date_order)
    path = Path(source).resolve()
    files = sorted(path.iterdir()) if path.is_dir() else [path]
    return _kept(path, date_order, tuple((s.st_mtime_ns, s.st_size) for s in map(Path.stat, files)))


def _history(source: Any, date_order: str | None) -> VisitLog:
    with reading({"date_order": date_order}) as options:
        return read_log(source, options)


@lru_cache(maxsize=2)
def _kept(path: Path, date_order: str | None, _version: object) -> VisitLog:
    return _history(path, date_order)
