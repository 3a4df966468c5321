"""Bays as grids of numbers: in text, and in NumPy's `.npy` files."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from crp._model.checks import printable, shown
from crp._model.entry import Entry, Rejected
from crp._model.errors import FormatError
from crp._model.grid import looks_drawn
from crp._read.entry import place_of
from crp._read.options import NO_HEIGHT_GIVEN, ReadOptions

NPY_MARK = b"\x93NUMPY"
_INTEGER = re.compile(r"([+-]?[0-9]{1,400})(\.0*)?")
_AIR = {"", ".", "-", "_"}


def _cells(line: str) -> list[str]:
    return [
        c.strip(' "')
        for c in (re.split("[,;\t]", line) if re.search("[,;\t]", line) else line.split())
    ]


def _content(line: str) -> str:
    return line.partition("#")[0].strip(" ")


def is_grid(lines: list[str]) -> bool:
    rows = [_cells(line) for line in map(_content, lines) if line.strip()]
    is_rectangle = len(rows) > 1 and len({len(row) for row in rows}) == 1
    return is_rectangle and all(c in _AIR or _INTEGER.fullmatch(c) for row in rows for c in row)


def read_text_grid(lines: list[str], file: str, name: str, options: ReadOptions) -> Entry:
    rows = []
    for number, line in enumerate(map(_content, lines), 1):
        if line:
            rows.append([_priority(c, place_of(file, number), options) for c in _cells(line)])
    return options.table_entry(printable(file), name, rows, NO_HEIGHT_GIVEN)


def _priority(cell: str, place: str, options: ReadOptions) -> int:
    if cell in _AIR:
        return options.empty or 0
    if not (match := _INTEGER.fullmatch(cell)):
        raise FormatError(f"{place}: expected an integer in the grid, not {shown(cell)}")
    return int(match[1])


def read_npy(content: bytes, file: str, name: str, options: ReadOptions) -> Iterator[Entry]:
    """One bay (stack, tier) or many (bay, stack, tier), padded; or the same as drawn."""
    array = _loaded(content, file)
    options = replace(options, empty=options.empty or 0)
    tables: Iterable[Any] = [array] if array.ndim == 2 else array
    if not options.grid:
        options.note(f"an array is read as stacks from the bottom up, with {options.empty} for air")
        sample = array[None] if array.ndim == 2 else array[:64]
        if all(looks_drawn(table.tolist(), options.empty) for table in sample):
            options.warn(
                "the array looks like a grid as drawn, with the top row first: --grid reads it so"
            )
    for number, table in enumerate(tables, 1):
        place, title = file, name
        if array.ndim == 3:
            place, title = f"{file}, bay {number}", f"{name}-{number}"
        height = len(table) if options.grid else table.shape[1]
        entry = options.table_entry(printable(place), title, table.tolist(), height)
        if isinstance(entry, Rejected) and not options.grid and "floats" in str(entry.error):
            hint = f"{entry.error}; --grid reads a grid as drawn"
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
