"""Rows of cells from delimited text or from Python objects."""

from __future__ import annotations

import csv
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import accumulate, chain, islice
from typing import Any, NamedTuple

from crp._model.checks import printable, shown
from crp._model.errors import FormatError
from crp._model.yard.departures import NO_DATE
from crp._read.entry import place_of
from crp._read.yard.columns import likeness

MAX_ROWS = 2_000_000
HEADER_LINES = 50
"""The header must come within this many lines."""


class Table(NamedTuple):
    source: str
    """The file, and the sheet if it has several."""
    rows: Iterable[tuple[int, Sequence[object]]]
    """Each with its line number."""
    title: str = ""
    """The sheet's name."""
    day_zero: datetime = NO_DATE
    """What a date's serial number counts from."""
    place: Callable[[int], tuple[str, int]] | None = None
    """The file and the line of a row, if the table is in several."""


def best_delimiter(head: Sequence[str], mapping: Mapping[str, str]) -> tuple[int, str]:
    """The most fields that one of the first lines names, and the delimiter that shows them."""

    def fit(delimiter: str) -> tuple[int, int]:
        rows = (line[:10_000].replace('"', "").split(delimiter) for line in head[:HEADER_LINES])
        return max((likeness(row, mapping), len(row)) for row in rows)

    (fields, _), delimiter = max((fit(delimiter), delimiter) for delimiter in ",;\t|")
    return fields, delimiter


def delimited(lines: list[str], file: str, delimiter: str) -> Table:
    if len(lines) > MAX_ROWS:
        raise FormatError(f"{printable(file)}: more than the limit of {MAX_ROWS:,} rows")

    def rows() -> Iterator[tuple[int, Sequence[object]]]:
        reader = csv.reader(
            (f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True
        )
        first = 1
        try:
            for cells in reader:
                # A note may hold line breaks, but not what look like whole rows.
                if reader.line_num > first and _swallows_rows(cells, delimiter):
                    raise FormatError(f"{place_of(file, first)}: a quotation mark is not closed")
                yield first, cells
                first = reader.line_num + 1
        except csv.Error as error:
            raise FormatError(f"{place_of(file, first)}: not valid CSV ({error})") from None

    return Table(printable(file), rows())


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(delimiter) >= max(len(cells) - 1, 2) for line in later_lines)


def joined(parts: Sequence[tuple[str, Mapping[str, Sequence[object]]]], source: str) -> Table:
    """From each file's columns. In each, the header is line 1."""
    first, headers = parts[0][0], list(parts[0][1])
    for file, columns in parts:
        for name in sorted(columns.keys() ^ set(headers)):
            if not name.startswith("__index_level_"):
                raise FormatError(
                    f"{source}: its files are read as one table, but only one of {first} and "
                    f"{file} has the column {shown(name)}"
                )
    headers = [name for name in headers if not name.startswith("__index_level_")]
    starts = list(accumulate((len(columns[headers[0]]) for _, columns in parts), initial=2))

    def place(line: int) -> tuple[str, int]:
        index = max(bisect_right(starts, line) - 1, 0)
        return parts[index][0], line - starts[index] + 2

    rows = (zip(*(columns[name] for name in headers), strict=True) for _, columns in parts)
    return Table(source, enumerate(chain([headers], chain.from_iterable(rows)), 1), place=place)


def from_python(rows: Any) -> Table:
    """A pandas or polars frame, mappings, or sequences under a header. The header is line 1."""
    if hasattr(rows, "iter_rows") and hasattr(rows, "columns"):
        listed: Iterable[Any] = chain([rows.columns], rows.iter_rows())
    elif hasattr(rows, "itertuples"):
        levels = [n for n in rows.index.names if n is not None and n not in list(rows.columns)]
        frame = rows.reset_index(level=list(dict.fromkeys(levels))) if levels else rows
        listed = chain([list(frame.columns)], frame.itertuples(index=False, name=None))
    elif isinstance(rows, Iterable) and not isinstance(rows, bytes | Mapping):
        listed = _under_header(iter(rows))
    else:
        raise FormatError(f"expected a path, a data frame or rows, not {shown(rows)}")
    return Table("rows", enumerate(listed, 1))


def _under_header(rows: Iterator[Any]) -> Iterator[Sequence[object]]:
    listed = [
        row._asdict() if hasattr(row, "_asdict") else row for row in islice(rows, MAX_ROWS + 2)
    ]
    if listed and all(isinstance(row, Mapping) for row in listed):
        headers = list(dict.fromkeys(key for row in listed for key in row))
        listed = [headers, *([row.get(header) for header in headers] for row in listed)]
    for line, row in enumerate(listed, 1):
        if isinstance(row, str | bytes | Mapping) or not isinstance(row, Iterable):
            raise FormatError(f"rows, line {line}: expected a row of cells, not {shown(row)}")
        yield list(row)
