"""Results as Parquet, made from their JSON records so that the two always agree."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from crp._model.arrow import pyarrow
from crp._model.errors import CrpError

_BYTES_A_GROUP = 32 << 20
# A quote inside a string is escaped, so this matches only a real field.
_NUMBERED = re.compile(rb', "container": (-?[0-9]+)\}')


@contextmanager
def parquet_writer(path: Path, schema: Any) -> Iterator[Callable[..., None]]:
    """Yields a function that takes whole records. However the run ends, the file is readable."""
    pa = pyarrow()
    from pyarrow.parquet import ParquetWriter

    held = bytearray()

    def flush() -> None:
        records = bytes(held)
        held.clear()
        if records:
            writer.write_table(_table(records, schema))

    def write(*pieces: str | bytes) -> None:
        for piece in pieces:
            held.extend(piece.encode() if isinstance(piece, str) else piece)
        if len(held) >= _BYTES_A_GROUP:
            flush()

    try:
        with open(path, "wb") as stream, ParquetWriter(stream, schema) as writer:
            try:
                yield write
            finally:
                flush()
    except OSError as error:
        raise CrpError(f"cannot write to {path}: {error.strerror or error}") from None
    except pa.ArrowException as error:
        raise CrpError(f"a result does not fit Parquet's types, so write JSON: {error}") from None


def _table(records: bytes, schema: Any) -> Any:
    from pyarrow import json

    pa = pyarrow()
    fields = json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="ignore")
    try:
        return json.read_json(pa.BufferReader(records), parse_options=fields)
    except pa.ArrowInvalid:  # an id that is a number, or a record longer than Arrow's blocks
        records = _NUMBERED.sub(rb', "container": "\1"}', records)
        whole = json.ReadOptions(block_size=len(records) + 1)
        return json.read_json(pa.BufferReader(records), whole, fields)
