"""Each row's value in the fields of the stacking rules."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import repeat
from typing import Any, NamedTuple

from crp._model.checks import shown
from crp._model.labels import folded
from crp._model.yard.goods import joined_goods
from crp._read.fields import catalog
from crp._read.fields.column import Column
from crp._read.fields.flag_columns import any_of, named_in
from crp._read.fields.reefers import reefers_of
from crp._read.fields.rows import Rows
from crp._read.fields.states import words_of_boxes
from crp._read.fields.weights import weights_of
from crp._read.values import vocabulary as known
from crp._read.values.flags import Flag
from crp._read.values.goods import goods_in


class RowCargo(NamedTuple):
    """The fields that are attributes of a `Container`, in its order."""

    reefer: bool = False
    dangerous: bool | str = False
    oog: bool = False
    full: bool | None = None
    weight: float | None = None


class CargoColumns:
    """The values of each cargo field that the table has, row by row."""

    def __init__(self, rows: Rows) -> None:
        loads = _loads(rows)
        found: dict[str, Sequence[Any] | None] = {"reefer": reefers_of(rows, loads)}
        found["dangerous"] = _goods(rows)
        for field in (field for field in catalog.FIELDS if field.name not in found):
            if isinstance(field.cell, Flag):
                found[field.name] = any_of(
                    list(_flags(rows, field.name, field.cell, field.cell.read))
                )
            elif field.cell and (columns := rows.named.get(field.name)):
                found[field.name] = rows.read(columns[0], field.cell.read, field.cell.wanted)
        found |= {"full": loads, "weight": weights_of(rows)}
        self.by_field = {name: values for name, values in found.items() if values}
        self._count = len(rows.lines)

    def each_row(self) -> Iterator[RowCargo]:
        if not self.by_field:
            return repeat(RowCargo(), self._count)
        blanks = RowCargo._field_defaults.items()
        return map(
            RowCargo,
            *(self.by_field.get(name) or repeat(blank, self._count) for name, blank in blanks),
        )

    def extras(self) -> dict[str, Sequence[Any]]:
        """The fields that a container holds in its `groups`."""
        return {
            name: values for name, values in self.by_field.items() if name in catalog.extra_fields()
        }


def _goods(rows: Rows) -> list[bool | str] | None:
    """Each row's dangerous goods. One column may have a flag, and others the classes."""
    flag = catalog.flag_of("dangerous")
    columns = list(_flags(rows, "dangerous", flag, partial(goods_in, flag=flag)))
    return list(map(cache(joined_goods), zip(*columns, strict=True))) if columns else None


def _flags(rows: Rows, field: str, flag: Flag, read: Callable[[str], Any]) -> Iterator[list[Any]]:
    """A flag's values from each column that tells it: its own, or one that names special cargo."""
    own = [column for column in rows.named.get(field, []) if not _holds_ship_numbers(column)]
    for column in own:
        yield rows.read(column, read, flag.wanted)
    if field in rows.options.columns:
        return
    types = [] if own else rows.named.get("box_type", [])
    yield from named_in(rows, (*rows.named.get("handling", []), *types), flag)


def _holds_ship_numbers(column: Column) -> bool:
    """A column named IMO may hold the vessel's number, and not a class of dangerous goods."""
    return column.all_values(re.compile(r"(IMO ?)?[0-9]{7}").fullmatch)


def _loads(rows: Rows) -> list[bool | None] | None:
    """Whether each container is full, from the first column that tells."""
    vague = [] if "full" in rows.options.columns else rows.named.get("status", [])
    # One that is found only by its values comes after all that a header names.
    named = (*rows.named.get("full", []), *vague, *rows.named.get("handling", []))
    for column in sorted(named, key=rows.others.__contains__):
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
        for cell, plain in words.items():
            if plain not in full | empty:
                raise rows.not_understood(column, cell, "F or E")
        values = {cell: plain not in empty for cell, plain in words.items()}
        loads = list(map(values.get, column.cells))
        if any(
            load is None and id_ for load, id_ in zip(loads, rows.cells("container"), strict=True)
        ):
            rows.options.warn(
                f"where {shown(column.header)} is blank, the box may be empty or full: it lands "
                "on no empty one, and no full one lands on it"
            )
        return loads
    return None
