"""A table from Python objects: a data frame, or rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._read.content import MAX_ROWS, Table


def from_python(rows: Any) -> Table:
    """A table from a pandas or polars frame, from mappings, or from rows under a header, which is
    line 1.
    """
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
