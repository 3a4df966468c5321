"""A table's rows as containers, each with its place in the yard."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._read.entry import Note
from crp._read.yard.cells import is_placeholder, label, length_in_feet, number, text
from crp._read.yard.columns import Columns, find_columns, likeness
from crp._read.yard.tables import HEADER_LINES, MAX_ROWS, Table

_POSITION_SEPARATOR = re.compile(r"\s*[-./_:;,|\u2010-\u2015]\s*|\s+")
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|합계):?", re.I)
_FOOTER = re.compile(rf"#|({_TOTAL.pattern}|count|page|end of|generated|printed|exported)\b", re.I)
_FIELDS = ("container", "block", "bay", "row", "tier", "position", "priority", "departure", "size")


@dataclass(slots=True)
class Container:
    source: str
    line: int
    id: str
    bay: tuple[str, str] | None
    """Block and bay, unless the row does not tell."""
    row: str
    tier: int
    departure: str
    feet: int | None
    problem: str | None

    @property
    def place(self) -> str:
        return f"{self.source}, line {self.line}"


@dataclass
class Sheet:
    """A table, split at its likeliest header."""

    source: str
    fields_named: int
    header: tuple[int, Sequence[object]]
    body: Iterator[tuple[int, Sequence[object]]]

    @staticmethod
    def of(table: Table, mapping: Mapping[str, str]) -> Sheet:
        rows = iter(table.rows)
        head = list(islice(rows, HEADER_LINES)) or [(1, [])]
        fits = [(likeness(cells, mapping), sum(map(bool, map(text, cells)))) for _, cells in head]
        if max(fits)[0] < 2:
            fits = [(0, filled) for _, filled in fits]
        best = fits.index(max(fits))
        return Sheet(table.source, fits[best][0], head[best], chain(head[best + 1 :], rows))

    def containers(self, mapping: Mapping[str, str], note: Note) -> list[Container]:
        line, cells = self.header
        columns = find_columns(cells, mapping, f"{self.source}, line {line}", note)
        rows = list(self._filled_rows(columns, note))
        used = {field for index, field in enumerate(_FIELDS) if any(row[2][index] for row in rows)}
        lengths = Counter(len(_POSITION_SEPARATOR.split(row[2][5])) for row in rows if row[2][5])
        position_parts = max(lengths, key=lambda parts: (lengths[parts], parts), default=0)
        return [self._container(*row, used, position_parts) for row in rows]

    def _filled_rows(self, columns: Columns, note: Note) -> Iterator[tuple[int, bool, list[str]]]:
        """Each row's line, whether it overflows the header, and its text for each field."""
        indices, width = [columns.index.get(field) for field in _FIELDS], len(columns.headers)
        headers = ["" if index is None else columns.headers[index] for index in indices]
        for count, (line, cells) in enumerate(self.body):
            if count >= MAX_ROWS:
                raise FormatError(f"{self.source}: more than the limit of {MAX_ROWS:,} rows")
            if len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            values = ["" if index is None else text(cells[index]) for index in indices]
            if not any(values) or values == headers:
                continue
            has_slot = values[3] and values[4]
            if _TOTAL.fullmatch(values[0]) or (not has_slot and _is_footer(cells, values[5])):
                note(f"{self.source}, line {line} is taken for a footer and skipped")
                continue
            if columns.clock is not None and (clock := text(cells[columns.clock])):
                day = values[7].removesuffix(" 00:00:00")
                values[7] = clock if len(clock) > 12 else f"{day} {clock}".strip()
            overflows = len(cells) > len(self.header[1]) and any(
                map(text, cells[len(self.header[1]) :])
            )
            yield line, overflows, values

    def _container(
        self, line: int, overflows: bool, values: list[str], used: set[str], position_parts: int
    ) -> Container:
        id_, block, bay, row, tier, position, priority, departure, size = values
        problem, is_located = None, True
        if position_parts:
            parts = _POSITION_SEPARATOR.split(position)
            if len(parts) == position_parts >= 2 or (len(parts) >= 2 and position_parts >= 4):
                where = parts[: position_parts - 2]
                block, bay = "-".join(where[:-1]) or block, "".join(where[-1:]) or bay
            elif not (row and tier and position_parts < 2):
                is_located = position_parts <= 2 and bool(bay)
            if len(parts) == position_parts >= 2:
                row, tier = parts[-2:]
            elif position_parts >= 2 or not (row and tier):
                problem = (
                    f"the position {shown(position)} is not like block-bay-row-tier (A-01-03-2)"
                )
        for name, value in (("block", block), ("bay", bay)):
            if (value or name in used) and is_placeholder(value):
                problem, is_located = (
                    problem or f"the {name} is {shown(value) if value else 'empty'}",
                    False,
                )
        level = number(label(tier))
        if overflows:
            problem = "the row has more cells than the header"
        elif not problem and not (id_ and row and tier):
            problem = f"the {'container id' if not id_ else 'row' if not row else 'tier'} is empty"
        elif not problem and is_placeholder(row):
            problem = f"the row is {shown(row)}"
        elif not problem and level is None:
            problem = f"the tier {shown(tier)} is not a whole number"
        key = (label(block), label(bay)) if is_located else None
        feet = length_in_feet(size) if size else None
        return Container(
            self.source,
            line,
            id_,
            key,
            label(row),
            level or 0,
            priority or departure,
            feet,
            problem,
        )


def _is_footer(cells: Sequence[object], position: str) -> bool:
    first = next(filter(None, map(text, cells)), "")
    return bool(_FOOTER.match(first)) and len(_POSITION_SEPARATOR.split(position)) < 2
