"""Parquet: a row for each bay or plan, with the fields of JSON as columns, or a yard's table."""

from __future__ import annotations

import io
import os
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import accumulate, chain, repeat
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from crp._model.arrow import pyarrow
from crp._model.checks import printable, shown
from crp._model.errors import CrpError, FormatError
from crp._read.content import Content, Table, Tables
from crp._read.input_file import InputFile
from crp._read.limits import check_size
from crp._read.source import Part, Source, unchanged
from crp._read.tables.arrow_rows import ArrowRows
from crp._read.tables.arrow_values import each_value
from crp._read.text.json_text import JsonLines

PARQUET_MARK = b"PAR1"
_MOST_ROWS_AT_ONCE = 4_000
_STORED_BYTES_AT_ONCE = 1 << 18
_TEXTS_AT_ONCE = 4_096


def recognises(file: InputFile) -> bool:
    return file.head.startswith(PARQUET_MARK) and b"\0" in file.head


def read(file: InputFile) -> Iterator[Content]:
    source = file.stream if file.stream.seekable() else io.BytesIO(file.all_bytes())
    return read_parquet([(source, Part(Path(file.path)))], file.path, file.name)


@contextmanager
def opened(source: Any, file: str) -> Iterator[Any]:
    try:
        pa = pyarrow()
    except CrpError as error:
        raise FormatError(f"{printable(file)}: {error}") from None
    from pyarrow.parquet import ParquetFile

    try:
        yield ParquetFile(
            source,
            buffer_size=1 << 20,
            # A thread that reads ahead from a Python stream can abort the process at exit.
            pre_buffer=False,
            # Spark's times would wrap round after 2262 as nanoseconds.
            coerce_int96_timestamp_unit="us",
        )
    except CrpError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        problem = f"not readable as Parquet ({printable(error)})"
        raise FormatError(f"{printable(file)}: {problem}") from None


def is_parquet(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with open(path, "rb", buffering=0) as stream:
                return stream.read(len(PARQUET_MARK)) == PARQUET_MARK
    return False


def holds_bays(table: Any) -> bool:
    return "stacks" in table.schema_arrow.names


class DatasetFile(NamedTuple):
    part: Part
    rows: int
    columns: int
    holds_bays: bool


def dataset(paths: list[Path], root: Path) -> dict[Path, DatasetFile]:
    """Describes each file of a Parquet table.

    A part that cannot be read is left out, to be reported when its turn comes. A yard's part raises
    instead: its containers would be missing, and their ground would seem free.
    """
    found = {}
    damage = None
    for path in paths:
        try:
            with opened(str(path), str(path)) as table:
                part = Part(path, _partition(path, root))
                size = table.metadata.num_rows, table.metadata.num_columns
                found[path] = DatasetFile(part, *size, holds_bays(table))
        except FormatError as error:
            damage = error
    if damage and any(file.rows and not file.holds_bays for file in found.values()):
        raise damage
    of_yard = [file for file in found.values() if not file.holds_bays]
    if len(of_yard) > 1:
        width = max(file.columns for file in of_yard)
        check_size(str(root), sum(file.rows for file in of_yard), width)
    return found


def _partition(path: Path, root: Path) -> tuple[tuple[str, str | None], ...]:
    """The columns in a file's folders, as in `block=A/`. They are text, as `007` may be a name."""
    root = Path(os.path.abspath(root))
    while "=" in root.name:
        root = root.parent
    folders = [f for f in Path(os.path.abspath(path)).relative_to(root).parts[:-1] if "=" in f]
    if not folders:
        return ()
    from pyarrow import dataset

    pa = pyarrow()
    keys = dict.fromkeys((unquote(folder.partition("=")[0]) for folder in folders), pa.string())
    hive = dataset.partitioning(pa.schema(keys), flavor="hive")
    values = dataset.get_partition_keys(hive.parse("/".join([*folders, "part"])))
    # DuckDB spells a missing value so.
    return tuple((key, None if values.get(key) == "NULL" else values.get(key)) for key in keys)


def read_parts(source: Source) -> Iterator[Content]:
    def streams() -> Iterator[tuple[Any, Part]]:
        for part in source.parts:
            with open(part.path, "rb") as stream, unchanged(stream, part.path):
                yield stream, part

    return read_parquet(streams(), str(source.path), source.name)


class _YardFile(NamedTuple):
    path: str
    rows: int
    columns: dict[str, Iterator[object]]


def read_parquet(
    parts: Iterable[tuple[Any, Part]],
    file: str,
    name: str,
    group: int | None = None,
) -> Iterator[Content]:
    """Yields the bays of one row group or of all, or else one table from all the parts."""
    yard: list[_YardFile] = []
    for stream, part in parts:
        with opened(stream, str(part.path)) as table:
            if not table.metadata.num_rows:
                raise FormatError(f"{printable(file)}: the table is empty")
            if holds_bays(table):
                runs = row_runs(table, file, group, part.partition)
                yield from (replace(rows, name=name) for rows in runs)
            else:
                yard.append(_yard_file(table, part))
    if yard:
        yield Tables([_as_one_table(yard, printable(file))], file, name)


def _as_one_table(parts: Sequence[_YardFile], source: str) -> Table:
    """Joins the files' columns into one table. In each file, the header counts as line 1."""
    first = parts[0].path
    headers = list(parts[0].columns)
    for file, _, columns in parts:
        for name in sorted(columns.keys() ^ set(headers)):
            if not name.startswith("__index_level_"):
                raise FormatError(
                    f"{source}: its files are read as one table, but only one of {first} and "
                    f"{file} has the column {shown(name)}"
                )
    headers = [name for name in headers if not name.startswith("__index_level_")]
    if not headers:
        raise FormatError(f"{source}: the table has no columns")
    starts = list(accumulate((part.rows for part in parts), initial=2))

    def place(line: int) -> tuple[str, int]:
        index = max(bisect_right(starts, line) - 1, 0)
        return parts[index].path, line - starts[index] + 2

    rows = (zip(*(part.columns[name] for name in headers), strict=True) for part in parts)
    lines = enumerate(chain([headers], chain.from_iterable(rows)), 1)
    return Table(source, lines, place=place, size=starts[-1] - starts[0])


def _yard_file(table: Any, part: Part) -> _YardFile:
    check_size(str(part.path), table.metadata.num_rows, table.metadata.num_columns)
    rows = table.metadata.num_rows
    names = table.schema_arrow.names
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise FormatError(f"{printable(part.path)}: two columns are named {shown(repeated[0])}")
    columns: dict[str, Iterator[object]] = {n: repeat(value, rows) for n, value in part.partition}
    for name in names:
        batches = table.iter_batches(_TEXTS_AT_ONCE, columns=[name], use_threads=False)
        columns[name] = each_value([_compact(batch.column(name)) for batch in batches], name)
    return _YardFile(printable(part.path), rows, columns)


def _compact(column: Any) -> Any:
    """Holds each text once, since a small file may have a long one in every cell."""
    is_text = re.fullmatch("(large_)?(string|binary)", str(column.type))
    return column.dictionary_encode() if is_text else column


def row_runs(
    table: Any,
    file: str,
    group: int | None = None,
    partition: Sequence[tuple[str, str | None]] = (),
) -> Iterator[JsonLines]:
    """The rows of bays or of plans, a run at a time."""
    sizes = [table.metadata.row_group(index).num_rows for index in range(group or 0)]
    first = 1 + sum(sizes)
    names = table.schema_arrow.names
    kept = [place for place, name in enumerate(names) if not name.startswith("__index_level_")]
    shared = {name: value for name, value in partition if name not in names}
    for index in range(table.num_row_groups) if group is None else [group]:
        stored = table.metadata.row_group(index)
        fitting = stored.num_rows * _STORED_BYTES_AT_ONCE // max(stored.total_byte_size, 1)
        at_once = min(max(fitting, 1), _MOST_ROWS_AT_ONCE)
        for batch in table.iter_batches(at_once, row_groups=[index], use_threads=False):
            rows = ArrowRows(batch.select(kept), shared)
            yield JsonLines(file, range(first, first + len(rows)), rows.for_reading(), unit="row")
            first += len(rows)
