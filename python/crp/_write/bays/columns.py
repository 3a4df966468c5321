"""The core's plans as an Arrow table, with the fields of the JSON records.

Each array is made from its buffers. `pyarrow.array` would copy them, and would first import pandas.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from crp._model.arrow import move_type, pyarrow, result_schema
from crp._model.bays.request import Request

if TYPE_CHECKING:
    import pyarrow as pa

    from crp import _core

_DIGITS_OF_A_FINGERPRINT = 16


def plan_table(plans: _core.PlanColumns, request: Request) -> pa.Table:
    import numpy as np

    pa = pyarrow()
    count = len(plans.relocations)

    def words(choices: list[str], chosen: Any = None) -> Any:
        ends = np.cumsum(list(map(len, choices)), dtype=np.int32)
        places = np.zeros(count, np.uint8) if chosen is None else chosen.view(np.uint8)
        return _texts(ends, "".join(choices).encode()).take(_numbers(places))

    fingerprint_ends = np.arange(1, count + 1, dtype=np.int32) * _DIGITS_OF_A_FINGERPRINT
    rule = _bits(np.full(count, request.restricted))
    columns = {
        "status": words(["feasible", "optimal"], plans.relocations == plans.lower_bounds),
        "name": _texts(plans.name_ends, plans.names),
        "max_height": _numbers(plans.max_heights, plans.max_heights > 0),
        "relocations": _numbers(plans.relocations),
        "lower_bound": _numbers(plans.lower_bounds),
        "method": words([request.method]),
        "restricted": pa.Array.from_buffers(pa.bool_(), count, [None, rule]),
        "elapsed": _numbers(plans.seconds),
        "fingerprint": _texts(fingerprint_ends, plans.fingerprints),
        "moves": pa.ListArray.from_arrays(
            _numbers(np.insert(plans.move_ends, 0, 0)), _moves(plans)
        ),
    }
    if request.sorts:
        columns["goal"] = words(["sorted"])
        columns["blockers_before"] = _numbers(plans.blockers)
        columns["blockers_after"] = _numbers(np.zeros(count, np.int64))
    schema = result_schema(request.sorts)
    arrays = [columns[it.name] if it.name in columns else pa.nulls(count, it.type) for it in schema]
    return pa.Table.from_arrays(arrays, schema=schema)


def _moves(plans: _core.PlanColumns) -> pa.Array:
    pa = pyarrow()
    ids = pa.nulls(len(plans.sources) - len(plans.has_id), pa.string())
    if len(plans.has_id):
        ids = pa.concat_arrays([_texts(plans.id_ends, plans.ids, plans.has_id), ids])
    targets = _numbers(plans.targets, plans.targets >= 0)
    fields = [_numbers(plans.sources), targets, _numbers(plans.priorities, ~plans.stays), ids]
    return pa.StructArray.from_arrays(fields, fields=list(move_type()))


def _bits(flags: Any) -> pa.Buffer | None:
    import numpy as np

    return None if flags is None else pyarrow().py_buffer(np.packbits(flags, bitorder="little"))


def _numbers(values: Any, is_valid: Any = None) -> pa.Array:
    pa = pyarrow()
    buffers = [_bits(is_valid), pa.py_buffer(values)]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def _texts(ends: Any, content: Any, is_valid: Any = None) -> pa.Array:
    import numpy as np

    pa = pyarrow()
    buffers = [_bits(is_valid), pa.py_buffer(np.insert(ends, 0, 0)), pa.py_buffer(content)]
    return pa.Array.from_buffers(pa.string(), len(ends), buffers)
