"""Parquet. The rows for bays come as tables from the core, or are made from their JSON records."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from crp._model.arrow import pyarrow
from crp._model.checks import printable
from crp._write.streams import Write

if TYPE_CHECKING:
    import pyarrow as pa

_BYTES_A_GROUP = 8 << 20
_JSON_AT_ONCE = 4 << 20
_UNFIT = "Parquet holds no number past 64 bits, and no broken Unicode; JSON does"
# A quote inside a string is escaped, so this matches only a real field.
_NUMBERED = re.compile(rb', "container": (-?[0-9]+)\}')


class _Sink(io.RawIOBase):
    """A `Write` as the file that pyarrow wants."""

    def __init__(self, write: Write) -> None:
        self._write = write

    def writable(self) -> bool:
        return True

    def write(self, content: Any) -> int:
        self._write(bytes(content))
        return len(content)


def write_table(table: pa.Table, write: Write) -> None:
    from pyarrow import parquet

    parquet.write_table(table, _Sink(write))


@contextmanager
def records_as_parquet(
    write: Write, schema: pa.Schema, on_unfit: Callable[[str, str], None]
) -> Iterator[Callable[[bytes | pa.Table], None]]:
    """Yields a function that takes whole records. However the run ends, the file is readable.

    `on_unfit` is told the status that a record had, and why Parquet cannot hold it.
    """
    concatenated = pyarrow().concat_tables
    from pyarrow.parquet import ParquetWriter

    lines = bytearray()
    tables: list[pa.Table] = []
    size = 0

    def hold(table: pa.Table) -> None:
        nonlocal size
        tables.append(table)
        size += table.nbytes

    def convert_lines() -> None:
        records = bytes(lines)
        lines.clear()
        for table in _tables(records, schema, on_unfit) if records else ():
            hold(table)

    def flush() -> None:
        nonlocal size
        convert_lines()
        group = tables.copy()
        tables.clear()
        size = 0
        if group:
            writer.write_table(concatenated(group))

    def add(records: bytes | pa.Table) -> None:
        if isinstance(records, bytes):
            lines.extend(records)
            if len(lines) >= _JSON_AT_ONCE:
                convert_lines()
        elif len(records):
            convert_lines()
            hold(records)
        if size >= _BYTES_A_GROUP:
            flush()

    with ParquetWriter(_Sink(write), schema) as writer:
        try:
            yield add
        finally:
            flush()


def _tables(
    records: bytes, schema: pa.Schema, on_unfit: Callable[[str, str], None]
) -> list[pa.Table]:
    """Halves the records until each one that does not fit stands alone."""
    try:
        table = _table(records, schema)
        table.validate(full=True)
        return [table]
    except pyarrow().ArrowException:
        lines = records.splitlines(keepends=True)
    if len(lines) > 1:
        halves = b"".join(lines[: len(lines) // 2]), b"".join(lines[len(lines) // 2 :])
        return [table for half in halves for table in _tables(half, schema, on_unfit)]
    record = json.loads(records)
    name = printable(record["name"])
    on_unfit(record["status"], f"{name}: invalid: {_UNFIT}")
    kept = {field: record.get(field) for field in ("method", "restricted", "fingerprint")}
    refusal = {**kept, "status": "invalid", "name": name, "error": _UNFIT}
    return [_table(json.dumps(refusal).encode(), schema)]


def _table(records: bytes, schema: pa.Schema) -> pa.Table:
    from pyarrow import json as arrow_json

    pa = pyarrow()
    fields = arrow_json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="ignore")
    try:
        return arrow_json.read_json(pa.BufferReader(records), parse_options=fields)
    except pa.ArrowInvalid:  # an id that is a number, or a record longer than Arrow's blocks
        records = _NUMBERED.sub(rb', "container": "\1"}', records)
        whole = arrow_json.ReadOptions(block_size=len(records) + 1)
        return arrow_json.read_json(pa.BufferReader(records), whole, fields)
