"""Parquet: a row for each bay or plan, with the fields of JSON as columns, or a yard's table."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any

from crp._model.arrow import pyarrow
from crp._model.checks import printable
from crp._model.errors import CrpError, FormatError
from crp._read.entry import Found
from crp._read.json_text import JsonLines
from crp._read.options import ReadOptions

PARQUET_MARK = b"PAR1"
_ROWS_AT_ONCE = 1_000


@contextmanager
def opened(source: Any, file: str) -> Iterator[Any]:
    try:
        pa = pyarrow()
    except CrpError as error:
        raise FormatError(f"{printable(file)}: {error}") from None
    from pyarrow.parquet import ParquetFile

    try:
        yield ParquetFile(source, buffer_size=1 << 20)
    except CrpError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        problem = f"not readable as Parquet ({printable(error)})"
        raise FormatError(f"{printable(file)}: {problem}") from None


def holds_bays(table: Any) -> bool:
    return "stacks" in table.schema_arrow.names


def read_parquet(
    source: Any, file: str, name: str, options: ReadOptions, group: int | None = None
) -> Iterator[Found]:
    """One row group, or all of them in turn."""
    with opened(source, file) as table:
        if holds_bays(table):
            if not table.metadata.num_rows:
                raise FormatError(f"{printable(file)}: the table is empty")
            yield from (replace(rows, name=name) for rows in rows_as_json(table, file, group))
            return
        from crp._read.yard import bays, tables

        columns = (map(_values, batch.columns) for batch in table.iter_batches())
        rows = chain.from_iterable(zip(*batch, strict=True) for batch in columns)
        listed = enumerate(chain([table.schema_arrow.names], rows), 1)
        yield from bays.read_yard([tables.Table(file, listed)], file, name, options)


def _values(column: Any) -> Sequence[object]:
    """Python's times hold no nanoseconds."""
    pa = pyarrow()
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    return list(column.to_pylist())


def rows_as_json(table: Any, file: str, group: int | None = None) -> Iterator[JsonLines]:
    """So that the rows are read, and their faults worded, just as JSON's are."""
    sizes = [table.metadata.row_group(index).num_rows for index in range(group or 0)]
    first, names = 1 + sum(sizes), table.schema_arrow.names
    for index in range(table.num_row_groups) if group is None else [group]:
        for batch in table.iter_batches(_ROWS_AT_ONCE, row_groups=[index], use_threads=False):
            texts = _objects(names, batch.columns).to_pylist()
            yield JsonLines(file, range(first, first + len(texts)), texts, unit="row")
            first += len(texts)


def _objects(names: list[str], columns: list[Any]) -> Any:
    from pyarrow import compute

    parts = []
    for place, (name, column) in enumerate(zip(names, columns, strict=True)):
        parts += [f"{', ' if place else '{'}{json.dumps(name)}: ", _as_json(column)]
    return compute.binary_join_element_wise(*parts, "}", "")


def _as_json(column: Any) -> Any:
    """Each value as JSON text. Integers, and lists of them, never become Python's objects."""
    from pyarrow import compute

    pa = pyarrow()
    kind = column.type
    if pa.types.is_fixed_size_list(kind) or pa.types.is_large_list(kind):
        return _as_json(column.cast(pa.list_(kind.value_type)))
    if pa.types.is_integer(kind):
        texts = column.cast(pa.string())
    elif pa.types.is_struct(kind) and kind.num_fields:
        objects = _objects([field.name for field in kind], column.flatten())
        texts = compute.if_else(column.is_valid(), objects, None)
    elif column.null_count == len(column):
        texts = pa.nulls(len(column), pa.string())
    elif pa.types.is_list(kind):
        lengths = compute.cumulative_sum(column.value_lengths().fill_null(0))
        offsets = pa.concat_arrays([pa.array([0], lengths.type), lengths])
        items = pa.ListArray.from_arrays(offsets, _as_json(column.flatten()))
        joined = compute.binary_join_element_wise("[", compute.binary_join(items, ", "), "]", "")
        texts = compute.if_else(column.is_valid(), joined, None)
    else:
        # pandas turns a column of integers into floats if one is missing.
        values = (int(v) if isinstance(v, float) and v.is_integer() else v for v in _values(column))
        texts = pa.array(map(json.JSONEncoder(default=str).encode, values), pa.string())
    return texts.fill_null("null")
