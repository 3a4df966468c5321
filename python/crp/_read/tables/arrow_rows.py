"""A table's rows of bays or of plans. They read as lines of JSON, so one reader words all errors.

A table of plain bays also gives the core its columns, and then a row's JSON is made only if needed.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, overload

from crp._model.arrow import pyarrow
from crp._read.tables.arrow_values import Unreadable, python_values
from crp._read.tables.bay_columns import BayColumns, bay_columns, has_plain_types
from crp._read.text.json_text import LazyLines


class ArrowRows(LazyLines):
    def __init__(self, batch: Any, shared: Mapping[str, str | None]) -> None:
        """`shared` has the values that the folder's name gives every row."""
        self._batch = batch
        self._shared = shared

    def for_reading(self) -> Sequence[str]:
        """The rows themselves if their columns may serve the core, and else their JSON."""
        return self if has_plain_types(self._batch, self._shared) else self._texts

    def keys(self) -> list[str]:
        return [*self._batch.schema.names, *self._shared]

    def columns(self) -> BayColumns | None:
        return bay_columns(self._batch)

    def characters(self) -> int:
        return int(self._batch.nbytes)

    def __len__(self) -> int:
        return int(self._batch.num_rows)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> ArrowRows: ...
    def __getitem__(self, index: int | slice) -> str | ArrowRows:
        if isinstance(index, slice):
            return ArrowRows(self._batch[index], self._shared)
        return self._texts[index]

    def __reduce__(self) -> tuple[Any, ...]:
        # A slice would take all of its batch along.
        return ArrowRows, (self._batch.take(list(range(len(self)))), self._shared)

    @cached_property
    def _texts(self) -> list[str]:
        """Arrow makes them, since Python's objects take five times as long."""
        named = zip(self._batch.schema.names, self._batch.columns, strict=True)
        own = [(name, _as_json(column, name)) for name, column in named]
        shared = [(name, _typed(name, value)) for name, value in self._shared.items()]
        texts: list[str] = _objects([*own, *shared]).to_pylist()
        return texts


def _typed(name: str, value: str | None) -> str:
    """A partition's value as JSON."""
    number = re.fullmatch(r"0*([0-9]{1,18})(\.0*)?", value or "")
    return number[1] if number and name != "name" else json.dumps(value)


def _objects(fields: list[tuple[str, Any]]) -> Any:
    """Joins each field's name and its column of JSON into a column of JSON objects."""
    from pyarrow import compute

    parts = []
    for place, (name, texts) in enumerate(fields):
        parts += [f"{', ' if place else '{'}{json.dumps(name)}: ", texts]
    return compute.binary_join_element_wise(*parts, "}", "")


def _as_json(column: Any, name: str) -> Any:
    """Each value as JSON text. Integers, and lists of them, never become Python's objects."""
    from pyarrow import compute

    pa = pyarrow()
    kind = column.type
    if pa.types.is_fixed_size_list(kind) or pa.types.is_large_list(kind):
        return _as_json(column.cast(pa.list_(kind.value_type)), name)
    if pa.types.is_integer(kind):
        texts = column.cast(pa.string())
    elif pa.types.is_struct(kind) and kind.num_fields:
        fields = zip(kind, column.flatten(), strict=True)
        objects = _objects([(field.name, _as_json(values, name)) for field, values in fields])
        texts = compute.if_else(column.is_valid(), objects, None)
    elif column.null_count == len(column):
        texts = pa.nulls(len(column), pa.string())
    elif pa.types.is_list(kind):
        lengths = compute.cumulative_sum(column.value_lengths().fill_null(0))
        offsets = pa.concat_arrays([pa.array([0], lengths.type), lengths])
        items = pa.ListArray.from_arrays(offsets, _as_json(column.flatten(), name))
        joined = compute.binary_join_element_wise("[", compute.binary_join(items, ", "), "]", "")
        texts = compute.if_else(column.is_valid(), joined, None)
    else:
        encode = json.JSONEncoder(default=str).encode
        texts = pa.array([encode(_plain(v)) for v in python_values(column, name)], pa.string())
    return texts.fill_null("null")


def _plain(value: object) -> object:
    """A value as JSON wants it. pandas turns a column of integers into floats if one is missing."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    # No reader takes an object for an id or a number, so the row is reported with this text.
    return [str(value)] if isinstance(value, Unreadable) else value
