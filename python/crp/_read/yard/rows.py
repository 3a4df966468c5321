"""Splits a table at its header, and keeps the columns that mean something."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from crp._model.errors import FormatError
from crp._read.options import FIELDS, ReadOptions
from crp._read.yard import columns
from crp._read.yard.cells import text
from crp._read.yard.columns import Column, Columns
from crp._read.yard.headers import folded
from crp._read.yard.patterns import SEPARATOR
from crp._read.yard.tables import HEADER_LINES, MAX_ROWS, Table

_TOTAL = re.compile(
    r"((grand |sub)?totals?|sum|합계|合计|合計|总计|總計|小计|小計|tổng( cộng)?):?", re.I
)
_FOOTER = re.compile(
    rf"#(?!\S+[!?]|n/a)|({_TOTAL.pattern}|count|page|end of|generated|printed|exported)\b", re.I
)


@dataclass(frozen=True)
class Rows:
    """The filled rows under a header, by column."""

    source: str
    header_line: int
    lines: list[int]
    overflowing: set[int]
    """The lines with more cells than the header."""
    columns: Columns
    origin: Callable[[int], tuple[str, int]]
    """The file of a line, and its number there."""

    @property
    def place(self) -> str:
        return f"{self.source}, line {self.header_line}"

    def cells(self, field: str) -> list[str]:
        column = self.columns.of.get(field)
        return column.cells if column else [""] * len(self.lines)


@dataclass
class Sheet:
    """A table, split at its likeliest header."""

    table: Table
    fields_named: int
    header_line: int
    headers: list[str]
    body: Iterator[tuple[int, Sequence[object]]]

    @staticmethod
    def of(table: Table, options: ReadOptions) -> Sheet:
        rows = iter(table.rows)
        head = list(islice(rows, HEADER_LINES)) or [(1, [])]
        named = [columns.likeness(cells, options.columns) for _, cells in head]
        if max(named) < 2:
            named = [0] * len(head)
        filled = [sum(map(bool, map(text, cells))) for _, cells in head]
        best = max(range(len(head)), key=lambda index: (named[index], filled[index]))
        line, cells = head[best]
        body = chain(head[best + 1 :], rows)
        return Sheet(table, named[best], line, list(map(text, cells)), body)

    @property
    def _place(self) -> str:
        return f"{self.table.source}, line {self.header_line}"

    def _candidates(self, options: ReadOptions) -> dict[str, list[int]]:
        ignored = set(map(folded, options.ignored_columns))
        headers = ["" if folded(header) in ignored else header for header in self.headers]
        return columns.candidates(headers, options.columns)

    def missing_column(self, options: ReadOptions) -> FormatError | None:
        return columns.missing(self._candidates(options), self.headers, self._place, options)

    def rows(self, options: ReadOptions) -> Rows:
        found = self._candidates(options)
        kept = sorted({index for indices in found.values() for index in indices})
        lines, overflowing, table = self._filled_rows(found, kept, options)
        by_index = {
            index: Column(self.headers[index], [row[slot] for row in table])
            for slot, index in enumerate(kept)
        }
        named = {field: [by_index[index] for index in found[field]] for field in found}
        chosen = columns.choose(named, self._place, options)
        source = self.table.source
        origin = self.table.place or (lambda line: (source, line))
        return Rows(source, self.header_line, lines, overflowing, chosen, origin)

    def _filled_rows(
        self, found: dict[str, list[int]], kept: list[int], options: ReadOptions
    ) -> tuple[list[int], set[int], list[list[str]]]:
        source, width = self.table.source, len(self.headers)
        slot_of = {field: kept.index(found[field][0]) for field in FIELDS if field in found}
        id_slot, tier_slot = slot_of["container"], slot_of.get("tier")
        repeated_header = [self.headers[index] for index in kept]
        lines, overflowing, table = [], set(), []
        for count, (line, cells) in enumerate(self.body):
            if count >= MAX_ROWS:
                raise FormatError(f"{source}: more than the limit of {MAX_ROWS:,} rows")
            if len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            row = [text(cells[index]) for index in kept]
            if row == repeated_header or not (
                row[id_slot] or any(row[s] for s in slot_of.values())
            ):
                continue
            has_slot = tier_slot is not None and row[tier_slot]
            position = row[slot_of["position"]] if "position" in slot_of else ""
            if _TOTAL.fullmatch(row[id_slot]) or (not has_slot and _is_footer(cells, position)):
                options.note(f"{source}, line {line} is taken for a footer and skipped")
                continue
            if len(cells) > width and any(map(text, cells[width:])):
                overflowing.add(line)
            lines.append(line)
            table.append(row)
        return lines, overflowing, table


def _is_footer(cells: Sequence[object], position: str) -> bool:
    first = next(filter(None, map(text, cells)), "")
    is_code = SEPARATOR.search(position) or re.search(r"[A-Z][0-9]{2}", position)
    return bool(_FOOTER.match(first)) and not is_code
