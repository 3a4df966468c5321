"""The columns of the stacking rules. A value that is not understood is never taken for no."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from crp._model.checks import shown
from crp._model.labels import folded
from crp._read.options import ReadOptions
from crp._read.yard import vocabulary as known
from crp._read.yard.columns import Column
from crp._read.yard.rows import Rows
from crp._read.yard.states import words_of_boxes
from crp._read.yard.vocabulary import not_understood, word
from crp._read.yard.weights import weights_of

_PLAIN = "standard|general|normal|dry|dv|dc|gp|regular|ambient|amb|nor"
_DEGREES = re.compile(r"[-+\u2212]?\s?[0-9]{1,3}([.,][0-9]+)?\s*(°|º|deg)?\s*[cf℃℉]?", re.I)
_ONE_CLASS = r"(class|cl|imdg|imo|un)?[\s.:-]*([1-9]([.,][1-6]0*[a-s]?|[.,]0+)?|[0-9]{4})"
_CLASSES = re.compile(rf"{_ONE_CLASS}([\s,;/+&(]+{_ONE_CLASS}\)?){{0,9}}", re.I)
_OVERHANG = re.compile(
    r"([a-z]{0,3}[\s:+=]*[0-9]{1,4}([.,][0-9]+)?\s*(cm|mm|m|in)?[\s,;/x]*){1,5}", re.I
)


class _Flag(NamedTuple):
    yes: re.Pattern[str]
    """Of a word. With `non`, `not` or `no` before it, it means no."""
    measure: re.Pattern[str]
    """Of a cell that tells how much."""
    wanted: str


_FLAGS = {
    "reefer": _Flag(
        re.compile(
            "r|rf|rh|(live|active|operating)?reefer|refrigerated|frozen|chilled|live|plugged"
        ),
        _DEGREES,
        "Y, N or a temperature",
    ),
    "dangerous": _Flag(
        re.compile("dgr?|haz(ardous|mat)?|dangerous(goods)?|imo|imdg"), _CLASSES, "Y, N or a class"
    ),
    "oog": _Flag(
        re.compile("oog|outofga[ug]{2}e|o[hwl]|over(height|width|length|sized?|dimension(al)?)"),
        _OVERHANG,
        "Y or N",
    ),
}
_NOT = re.compile(f"{_PLAIN}|inga[ug]{{2}}e|ig|0+|no[nt]?(operating)?(?P<what>.+)")


class CargoColumns(NamedTuple):
    """By row. `None` where no column tells."""

    reefer: list[bool] | None
    dangerous: list[bool] | None
    oog: list[bool] | None
    full: list[bool | None] | None
    weight: list[float | None] | None


def cargo_of(rows: Rows, options: ReadOptions) -> CargoColumns:
    reefer, dangerous, oog = (_any_of(list(_flags(rows, field, options))) for field in _FLAGS)
    return CargoColumns(reefer, dangerous, oog, _loads(rows, options), weights_of(rows, options))


def _any_of(columns: list[list[bool]]) -> list[bool] | None:
    return list(map(any, zip(*columns, strict=True))) if columns else None


def _by_cell(column: Column, read: Callable[[str], bool]) -> list[bool]:
    values = {cell: read(cell) for cell in dict.fromkeys(column.cells)}
    return list(map(values.__getitem__, column.cells))


def _flags(rows: Rows, field: str, options: ReadOptions) -> Iterator[list[bool]]:
    flag, flagged = _FLAGS[field], []
    for column in rows.named.get(field, []):
        if not _holds_ship_numbers(column):
            flagged.append(column)
            yield _by_cell(column, lambda cell: _is_set(rows, column, cell, flag))  # noqa: B023
    if field in options.columns:
        return
    for column in rows.named.get("handling", []):
        if any(told := _by_cell(column, lambda cell: bool(flag.yes.fullmatch(word(cell))))):
            yield told
    for column in rows.named.get("temperature", []) if field == "reefer" else []:
        told = _by_cell(column, lambda cell: _is_set(rows, column, cell, flag, True))  # noqa: B023
        # Beside a column of flags, a zero only fills the cell.
        yield [
            is_set and not (flagged and word(cell) == "0")
            for is_set, cell in zip(told, column.cells, strict=True)
        ]


def _holds_ship_numbers(column: Column) -> bool:
    cells = [cell for cell in column.sample() if word(cell)]
    return bool(cells) and all(re.fullmatch(r"(IMO ?)?[0-9]{7}", cell) for cell in cells)


def _is_set(rows: Rows, column: Column, cell: str, flag: _Flag, in_degrees: bool = False) -> bool:
    own = word(cell)
    if in_degrees and flag.measure.fullmatch(cell):
        return True
    negated = _NOT.fullmatch(own)
    if not own or own in known.NO or (negated and flag.yes.fullmatch(negated["what"] or "")):
        return False
    if negated and not negated["what"]:
        return False
    if own in known.YES or flag.yes.fullmatch(own) or flag.measure.fullmatch(cell):
        return True
    raise not_understood(rows, column, cell, flag.wanted)


def _loads(rows: Rows, options: ReadOptions) -> list[bool | None] | None:
    vague = [] if "full" in options.columns else rows.named.get("status", [])
    for column in (*rows.named.get("full", []), *vague, *rows.named.get("handling", [])):
        words, header = words_of_boxes(rows, column), folded(column.header)
        full, empty = known.FULL | known.TRADE, known.EMPTY
        says_full, says_empty = (
            re.search("full|laden|loaded", header),
            re.search("empty|mty", header),
        )
        if bool(says_full) != bool(says_empty):
            # In such a column an F is full, unless it stands beside a T.
            yes, no = known.YES, known.NO - (set() if "t" in words.values() else {"f"})
            full, empty = (full - no | yes, empty | no) if says_full else (full | no, empty | yes)
        used = set(words.values())
        if column in rows.named.get("handling", []):
            full = frozenset(used - empty)
        if column not in rows.named.get("full", []):
            if not used & (empty | full & known.FULL - {"loaded", "l"}):
                continue
            full |= known.PRESENT - known.OCCUPIED
        if not words:
            continue
        for cell, own in words.items():
            if own not in full | empty:
                raise not_understood(rows, column, cell, "F or E")
        values = {cell: own not in empty for cell, own in words.items()}
        loads = list(map(values.get, column.cells))
        if any(
            load is None and id_ for load, id_ in zip(loads, rows.cells("container"), strict=True)
        ):
            options.warn(
                f"where {shown(column.header)} is blank, the box may be empty or full: it lands "
                "on no empty one, and no full one lands on it"
            )
        return loads
    return None
