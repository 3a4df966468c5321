"""Splits a table at its header, and keeps the columns that mean something."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, islice, zip_longest

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._model.labels import folded, lines_at
from crp._read.content import HEADER_LINES, MAX_ROWS, Table
from crp._read.fields import columns
from crp._read.fields.catalog import MAIN_FIELDS
from crp._read.fields.columns import Column, Columns
from crp._read.options import ReadOptions
from crp._read.values.cells import text
from crp._read.values.patterns import SEPARATOR
from crp._read.values.times import joined, parts_held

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
    named: dict[str, list[Column]]
    """Every candidate for each meaning, the likeliest first."""
    others: list[Column]
    """The columns that hold no known field."""
    origin: Callable[[int], tuple[str, int]]
    """The file of a line, and its number there."""

    @property
    def place(self) -> str:
        return f"{self.source}, line {self.header_line}"

    def cells(self, field: str) -> list[str]:
        column = self.columns.of.get(field)
        return column.cells if column else [""] * len(self.lines)

    def departures(self) -> list[str]:
        cells = self.cells("priority" if "priority" in self.columns.of else "departure")
        clock = self.columns.clock
        return list(map(joined, cells, clock.cells)) if clock else cells

    def all_columns(self) -> list[Column]:
        return [*chain.from_iterable(self.named.values()), *self.others]

    def cited(self, index: int) -> str:
        return lines_at([self.origin(self.lines[index])])

    def not_understood(self, column: Column, cell: str, wanted: str) -> FormatError:
        return FormatError(
            f"{self.cited(column.cells.index(cell))}: {shown(cell)} in the column "
            f"{shown(column.header)} is not understood; write {wanted}, or give "
            f"{column.option('ignore')} to do without that column"
        )

    def moments(self, field: str) -> list[str]:
        """A field's dates, each with its time of day if that has a separate column."""
        columns = self.named.get(field, [])
        held = [parts_held(next(filter(None, column.cells), "")) for column in columns]
        if "day" in held and "time" in held:
            days, clocks = (columns[held.index(part)].cells for part in ("day", "time"))
            return list(map(joined, days, clocks))
        return columns[0].cells if columns else [""] * len(self.lines)

    def keeping(self, wanted: Sequence[bool], options: ReadOptions) -> Rows:
        named = {field: [c.keeping(wanted) for c in found] for field, found in self.named.items()}
        return replace(
            self,
            lines=list(compress(self.lines, wanted)),
            columns=columns.choose(named, self.place, options),
            named=named,
            others=[column.keeping(wanted) for column in self.others],
        )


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

    def _headers_in_use(self, options: ReadOptions) -> list[str]:
        ignored = set(map(folded, options.ignored_columns))
        return ["" if folded(header) in ignored else header for header in self.headers]

    def _candidates(self, options: ReadOptions) -> dict[str, list[int]]:
        return columns.candidates(self._headers_in_use(options), options.columns)

    def missing_column(self, options: ReadOptions) -> FormatError | None:
        return columns.missing(self._candidates(options), self.headers, self._place, options)

    def rows(self, options: ReadOptions) -> Rows:
        source, width = self.table.source, len(self.headers)
        body = list(islice(self.body, MAX_ROWS + 1))
        if len(body) > MAX_ROWS:
            raise FormatError(f"{source}: more than the limit of {MAX_ROWS:,} rows")
        found = self._candidates(options)
        body = list(compress(body, self._are_filled(body, found, options)))
        table = [self.headers, *(cells[:width] for _, cells in body)]
        every = [
            Column(header, raw[1:])
            for header, raw in zip(
                self._headers_in_use(options), zip_longest(*table, fillvalue=""), strict=True
            )
        ]
        named = {field: [every[index] for index in found[field]] for field in found}
        used = {index for indices in found.values() for index in indices}
        return Rows(
            source,
            self.header_line,
            [line for line, _ in body],
            {line for line, cells in body if len(cells) > width and any(map(text, cells[width:]))},
            columns.choose(named, self._place, options),
            named,
            [column for index, column in enumerate(every) if column.header and index not in used],
            self.table.place or (lambda line: (source, line)),
        )

    def _are_filled(
        self,
        body: list[tuple[int, Sequence[object]]],
        found: dict[str, list[int]],
        options: ReadOptions,
    ) -> Iterator[bool]:
        """For each row, whether it holds data.

        A blank row, a footer or a repeated header does not.
        """
        place = {field: found[field][0] for field in MAIN_FIELDS if field in found}
        key_at, tier_at = place.get("container", 0), place.get("tier")
        header = [self.headers[index] for index in place.values()]
        for line, cells in body:
            if len(cells) < len(self.headers):
                cells = [*cells, *[""] * (len(self.headers) - len(cells))]
            key = text(cells[key_at])
            if not key or key == self.headers[key_at]:
                main_cells = [text(cells[index]) for index in place.values()]
                if main_cells == header or not any(main_cells):
                    yield False
                    continue
            is_footer = bool(_TOTAL.fullmatch(key))
            if not is_footer and (tier_at is None or not text(cells[tier_at])):
                position = text(cells[place["position"]]) if "position" in place else ""
                is_footer = _is_footer(cells, position)
            if is_footer:
                options.note(f"{self.table.source}, line {line} is taken for a footer and skipped")
            yield not is_footer


def _is_footer(cells: Sequence[object], position: str) -> bool:
    first = next(filter(None, map(text, cells)), "")
    is_code = SEPARATOR.search(position) or re.search(r"[A-Z][0-9]{2}", position)
    return bool(_FOOTER.match(first)) and not is_code
