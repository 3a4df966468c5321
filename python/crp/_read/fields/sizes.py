"""Finds the column of container lengths, by its header or by its values."""

import re

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._model.labels import folded, label
from crp._model.yard.rules import LONG
from crp._read.fields.columns import Column
from crp._read.options import ReadOptions
from crp._read.values.cells import is_placeholder
from crp._read.values.sizes import feet_of

_SURE_SIZE = re.compile(
    r"(20|40|45)( ?(FT|FEET|FOOT|['\u2019\u2032]))?( ?[A-Z]{2})?|[245L][0-9EF][BGHKNPRSTUV][0-9A-Z]"
)
_TEU = {"1": "20", "2": "40", "2.25": "45"}


def sizes_of(
    named: list[Column], others: list[Column], place: str, options: ReadOptions
) -> list[str] | None:
    """Each row's size, from the first column that gives it. `others` are those with no meaning."""
    lengths = [column for column in named if any(map(feet_of, set(column.cells)))]
    if not lengths and "size" not in options.columns:
        lengths = _by_content(others, options)
    if lengths:
        _check_agreement(lengths, place)
        return [
            next(filter(None, row), "") for row in zip(*(c.cells for c in lengths), strict=True)
        ]
    filled = [column for column in named if any(column.cells)]
    for column in filled:
        if _in_teu(column):
            options.note(f"{shown(column.header)} is taken to be in TEU: 1 is 20 ft, 2 is 40 ft")
            return [_TEU.get(_teu(cell), "") for cell in column.cells]
    unread = [column for column in filled if folded(column.header) != "teu"]
    if unread:
        column = unread[0]
        raise FormatError(
            f"{place}: {shown(column.header)} holds no lengths, such as 40 or 22G1, but "
            f"{shown(max(column.cells))}; name the right column with --column size=HEADER, or give "
            f"{column.option('ignore')}"
        )
    return None


def _teu(cell: str) -> str:
    return label(cell.upper().removesuffix("TEU").strip()).replace(",", ".")[:4]


def _in_teu(column: Column) -> bool:
    return all(_teu(cell) in _TEU for cell in set(column.cells) if cell)


def _by_content(columns: list[Column], options: ReadOptions) -> list[Column]:
    """Finds a column of 20s and 40s, or of ISO codes, whatever its header."""
    for column in columns:
        sample = {label(cell) for cell in column.sample() if not is_placeholder(cell)}
        if 2 * sum(map(bool, map(_SURE_SIZE.fullmatch, sample))) <= len(sample):
            continue
        cells = [label(cell) for cell in column.cells if not is_placeholder(cell)]
        sure = [cell for cell in cells if _SURE_SIZE.fullmatch(cell)]
        if len(sure) < 0.9 * len(cells):
            continue
        if len({feet_of(cell) for cell in sure}) > 1 or not sure[0].isdigit():
            options.warn(
                f"{shown(column.header)} looks like sizes, and is taken for them "
                f"({column.option('ignore')} if it is not)"
            )
            return [column]
        options.note(f"{shown(column.header)} may be sizes, and all are {sure[0]}, so it is unused")
    return []


def _check_agreement(columns: list[Column], place: str) -> None:
    best, *others = columns
    for other in others:
        for size, told in set(zip(best.cells, other.cells, strict=True)):
            both = feet_of(size), feet_of(told)
            if both[0] and both[1] and (both[0] < LONG) != (both[1] < LONG):
                raise FormatError(
                    f"{place}: one container is {shown(size)} in {shown(best.header)} and "
                    f"{shown(told)} in {shown(other.header)}; give {best.option('size')}, or "
                    f"{other.option('size')}"
                )
