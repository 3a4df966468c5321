"""A table of plain bays as the arrays that the core reads.

Each comes from Arrow's buffers, since `to_numpy` would first import pandas.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any, NamedTuple

from crp._model.arrow import pyarrow
from crp._stored import versions

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Numbers(NamedTuple):
    values: NDArray[np.int64]
    is_null: NDArray[np.bool_]


class Texts(NamedTuple):
    ends: NDArray[np.int64]
    bytes: NDArray[np.uint8]
    is_null: NDArray[np.bool_]


class BayColumns(NamedTuple):
    """`rust/crp-lines/src/bay_columns.rs` explains the fields."""

    bay_ends: NDArray[np.int64]
    stack_ends: NDArray[np.int64]
    priorities: Numbers
    ids: Texts | None
    names: Texts | None
    max_heights: Numbers | None


_FORMS = {
    "stacks": ["list", "list", "integer"],
    "ids": ["list", "list", "text"],
    "name": ["text"],
    "max_height": ["integer"],
    "schema": ["integer"],
}


def has_plain_types(batch: Any, shared: Collection[str]) -> bool:
    """Whether each field of a bay has the usual type. `shared` names those that no column has."""
    names = batch.schema.names
    known = [field for field in batch.schema if field.name in _FORMS]
    return (
        "stacks" in names
        and len(set(names)) == len(names)
        and _FORMS.keys().isdisjoint(shared)
        and all(_form(field.type) == _FORMS[field.name] for field in known)
    )


def _form(kind: Any) -> list[str]:
    types = pyarrow().types
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        return ["list", *_form(kind.value_type)]
    if types.is_string(kind) or types.is_large_string(kind):
        return ["text"]
    return ["integer" if types.is_integer(kind) and not types.is_uint64(kind) else "other"]


def bay_columns(batch: Any) -> BayColumns | None:
    """The types must be plain. It is `None` if some row lacks a list, or its ids do not fit."""
    import numpy as np

    columns = dict(zip(batch.schema.names, batch.columns, strict=True))
    if "schema" in columns and set(columns["schema"].unique().to_pylist()) != {versions.RECORD}:
        return None
    if not (stacks := _unnested(columns["stacks"])):
        return None
    ids = None
    if "ids" in columns and columns["ids"].null_count < batch.num_rows:
        nested = _unnested(columns["ids"])
        if not nested or not all(map(np.array_equal, nested[:2], stacks[:2])):
            return None
        ids = _texts(nested[2])
    names = _texts(columns["name"]) if "name" in columns else None
    heights = _numbers(columns["max_height"]) if "max_height" in columns else None
    return BayColumns(*stacks[:2], _numbers(stacks[2]), ids, names, heights)


def _unnested(bays: Any) -> tuple[NDArray[np.int64], NDArray[np.int64], Any] | None:
    """The ends of the bays and of the stacks, and the containers. `None` if a list is null."""
    stacks = bays.flatten()
    if bays.null_count or stacks.null_count:
        return None
    return _ends(bays), _ends(stacks), stacks.flatten()


def _ends(lists: Any) -> NDArray[np.int64]:
    import numpy as np

    lengths = _numbers(lists.value_lengths()).values
    return np.concatenate([[0], lengths.cumsum()])


def _is_null(column: Any) -> NDArray[np.bool_]:
    import numpy as np

    if not column.null_count:
        return np.zeros(len(column), bool)
    is_valid = np.unpackbits(np.frombuffer(column.buffers()[0], np.uint8), bitorder="little")
    return np.logical_not(is_valid[column.offset :][: len(column)])


def _numbers(column: Any) -> Numbers:
    import numpy as np

    values = np.frombuffer(column.buffers()[1] or b"", str(column.type))
    return Numbers(values[column.offset :][: len(column)].astype(np.int64), _is_null(column))


def _texts(column: Any) -> Texts:
    import numpy as np

    _, ends, content = column.buffers()
    width = np.int64 if pyarrow().types.is_large_string(column.type) else np.int32
    own = np.frombuffer(ends or b"", width)[column.offset :][: len(column) + 1]
    return Texts(own.astype(np.int64), np.frombuffer(content or b"", np.uint8), _is_null(column))
