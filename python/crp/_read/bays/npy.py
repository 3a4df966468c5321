"""NumPy's `.npy` files: one bay (stack, tier) or many (bay, stack, tier), or the same as drawn."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from crp._model.bays.entry import Entry, Rejected
from crp._model.bays.grid import array_looks_drawn
from crp._model.checks import printable
from crp._model.errors import FormatError
from crp._model.spelling import spelled
from crp._read.input_file import InputFile
from crp._read.options import ReadOptions


def recognises(file: InputFile) -> bool:
    return file.head.startswith(b"\x93NUMPY")


def read(file: InputFile) -> Iterator[Entry]:
    return _bays(file.all_bytes(), file.path, file.name, file.options)


def _bays(content: bytes, file: str, name: str, options: ReadOptions) -> Iterator[Entry]:
    array = _loaded(content, file)
    is_stated = options.empty is not None
    options = replace(options, empty=options.empty or 0)
    tables: Iterable[Any] = [array] if array.ndim == 2 else array
    if not options.grid:
        options.note(f"an array is read as stacks from the bottom up, with {options.empty} for air")
        sample = array[None] if array.ndim == 2 else array[:64]
        if not is_stated and array_looks_drawn(sample.tolist()):
            raise FormatError(
                f"{printable(file)}: the array looks like a grid as drawn, with the top row first; "
                f"{spelled('grid')} reads it so, and {spelled('empty', '0')} reads it as stacks",
                option="grid",
            )
    for number, table in enumerate(tables, 1):
        place = file
        title = name
        if array.ndim == 3:
            place = f"{file}, bay {number}"
            title = f"{name}-{number}"
        height = len(table) if options.grid else table.shape[1]
        entry = options.table_entry(printable(place), title, table.tolist(), height)
        if isinstance(entry, Rejected) and not options.grid and "floats" in str(entry.error):
            hint = f"{entry.error}; {spelled('grid')} reads a grid as drawn"
            entry = entry._replace(error=type(entry.error)(hint))
        yield entry


def _loaded(content: bytes, file: str) -> Any:
    import numpy as np

    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header fails in many ways
        raise FormatError(f"{printable(file)}: not a readable array ({printable(error)})") from None
    if array.dtype.kind == "f" and np.all((np.abs(array) < 2.0**53) & (array == np.round(array))):
        array = array.astype(np.int64)
    if array.ndim not in (2, 3) or array.dtype.kind not in "iu" or not array.size:
        raise FormatError(
            f"{printable(file)}: expected whole numbers on the axes (stack, tier) or "
            f"(bay, stack, tier), not {array.dtype} of shape {array.shape}"
        )
    return array
