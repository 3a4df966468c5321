"""The order of departure from a second table, and the columns that break its ties."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._model.labels import counted, folded, label, listed, natural_order, plain_id
from crp._read.fields.columns import Column
from crp._read.fields.headers import meaning
from crp._read.fields.rows import Rows, Sheet
from crp._read.fields.states import has_no_id
from crp._read.fields.weights import tonnes
from crp._read.options import ReadOptions, TieBreak
from crp._read.values.dates import parse_moment
from crp._read.values.departures import read_values
from crp._read.values.vocabulary import word

_ORDER = ("priority", "departure")
_NO_KEYS = (*_ORDER, "moment", "container")


class Bookings:
    """The table of `--departures`."""

    def __init__(self, options: ReadOptions) -> None:
        assert options.departures
        mapped = {f: h for f, h in options.columns.items() if f in (*_ORDER, "container")}
        self._options, tables = options, options.departures.tables
        sheets = [Sheet.of(table, replace(options, columns=mapped)) for table in tables]
        sheet = max(sheets, key=lambda sheet: sheet.fields_named)
        headers = set(map(folded, sheet.headers))
        mapped = {f: h for f, h in mapped.items() if folded(h.partition("+")[0]) in headers}
        self.rows = sheet.rows(replace(options, columns=mapped))
        if not self.rows.columns.of.keys() & _ORDER:
            seen = listed([shown(header) for header in sheet.headers if header], 40)
            raise FormatError(
                f"{self.rows.place}: no priority or departure column among the headers {seen}; "
                "name it with --column departure=HEADER"
            )
        if self.rows.overflowing:
            line = min(self.rows.overflowing)
            raise FormatError(
                f"{self.rows.source}, line {line}: the row has more cells than the header"
            )
        self.departures = self.rows.departures()
        self._used: set[int] = set()
        self._unbooked = 0

    def matches(self, export: Rows) -> list[int | None]:
        """For each row of the export, its row here."""
        ids = export.cells("container")
        for ours, theirs in self._keys(export):
            by_key = defaultdict(list)
            for index, key in enumerate(_keys_of(ours)):
                if all(key):
                    by_key[key].append(index)
            found = [by_key.get(key, []) for key in _keys_of(theirs)]
            if any(found):
                break
        else:
            raise FormatError(
                f"{self.rows.place}: no row matches a container of {export.source}; the two need "
                "the same ids, or a column with the same header and values, such as the vessel"
            )
        for indices in {tuple(indices) for indices in found if len(indices) > 1}:
            self._check_agree(indices, ours)
        names = " and ".join(shown(column.header) for column in ours)
        self._options.note(f"departures are joined from {self.rows.source} on {names}")
        self._used.update(index for indices in found for index in indices)
        self._unbooked += sum(
            not indices and not has_no_id(id_) for indices, id_ in zip(found, ids, strict=True)
        )
        return [indices[0] if indices else None for indices in found]

    def _keys(self, export: Rows) -> list[tuple[list[Column], list[Column]]]:
        """The columns to join on, here and in the export: the ids, or else every column that both
        have.
        """
        keys = []
        if "container" in self.rows.columns.of:
            keys.append(([self.rows.columns.of["container"]], [export.columns.of["container"]]))
            if folded(self.rows.columns.of["container"].header) != "id":
                return keys
        theirs = {folded(column.header): column for column in export.all_columns()}
        shared = [
            column
            for column in self.rows.all_columns()
            if folded(column.header) in theirs
            and not ((known := meaning(column.header)) and known.field in _NO_KEYS)
            and column not in self.rows.columns.of.values()
            and not re.search("remark|comment|note|status", folded(column.header))
        ]
        return keys + [(shared, [theirs[folded(c.header)] for c in shared])] * bool(shared)

    def _check_agree(self, indices: Sequence[int], key: list[Column]) -> None:
        for other in indices:
            if self.departures[other] != self.departures[indices[0]]:
                raise FormatError(
                    f"{self.rows.cited(indices[0])} and {self.rows.cited(other)} give "
                    f"{shown(key[0].cells[other])} two departures; remove one"
                )

    def note_gaps(self) -> None:
        note = self._options.note
        if self._unbooked:
            note(f"{counted(self._unbooked, 'container')} with no row in {self.rows.source}")
        if spare := len(self.rows.lines) - len(self._used):
            note(f"{counted(spare, 'row')} of {self.rows.source} with no container in the yard")


def _keys_of(columns: list[Column]) -> list[tuple[str, ...]]:
    # A spreadsheet drops the zeros before a number.
    spelled = ([plain_id(label(cell)) if word(cell) else "" for cell in c.cells] for c in columns)
    return list(zip(*spelled, strict=True))


def tie_cells(
    rows: Rows, tie: TieBreak, bookings: Bookings | None, matches: Sequence[int | None]
) -> list[Any]:
    """A tie-break's cells, from the export or else from its bookings. Weights are in tonnes."""
    tables = [rows, *([bookings.rows] if bookings else [])]
    for table in tables:
        for column in table.all_columns():
            if folded(column.header) == folded(tie.header):
                is_weight = column in table.named.get("weight", []) and not tie.listed
                cells: list[Any] = tonnes(table, column, True) if is_weight else column.cells
                return (
                    cells if table is rows else [None if i is None else cells[i] for i in matches]
                )
    seen = listed([shown(c.header) for table in tables for c in table.all_columns()], 40)
    raise FormatError(
        f"{rows.place}: --then-by names {shown(tie.header)}, which is not among {seen}"
    )


def sequences(ties: Sequence[tuple[Any, ...]], options: ReadOptions) -> list[int]:
    """Each row's place in the order of `--then-by`, from 1. Blanks come last."""
    columns = zip(options.then_by, zip(*ties, strict=True), strict=True)
    keys = list(zip(*(_places(tie, cells, options) for tie, cells in columns), strict=True))
    place = {key: rank for rank, key in enumerate(sorted(set(keys)), 1)}
    return [place[key] for key in keys]


def _places(tie: TieBreak, cells: Sequence[Any], options: ReadOptions) -> list[int]:
    values = {
        cell for cell in cells if cell is not None and (not isinstance(cell, str) or word(cell))
    }
    if tie.listed:
        order = {plain_id(label(name)): place for place, name in enumerate(tie.listed)}
        places = {value: order.get(plain_id(label(value)), len(order)) for value in values}
        if unlisted := sorted(value for value, place in places.items() if place == len(order)):
            names = listed([shown(value) for value in unlisted])
            options.warn(
                f"--then-by does not list {names} of {shown(tie.header)}, so they come last"
            )
    else:
        key = _sort_key(tie, values, options)
        ordered = sorted(set(map(key, values)), reverse=tie.descending)
        rank = {key: place for place, key in enumerate(ordered)}
        places = {value: rank[key(value)] for value in values}
    last = max(places.values(), default=0) + 1
    return [places.get(cell, last) for cell in cells]


def _sort_key(tie: TieBreak, values: set[Any], options: ReadOptions) -> Callable[[Any], Any]:
    """The sort key for a tie-break. Numbers and dates are read as a column of departures is."""
    if not all(isinstance(value, str) for value in values):
        return float
    counts = sum(bool(re.fullmatch(r"[-+0-9., ']+", v) or parse_moment(v)) for v in values)
    if 2 * counts <= len(values):
        return lambda value: tuple(natural_order(label(value)))
    read = read_values(sorted(values), f"the column {shown(tie.header)}", options)
    return read.__getitem__
