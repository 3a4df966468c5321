"""A table's rows as containers, each with its place in the yard."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._read.labels import label
from crp._read.options import ReadOptions
from crp._read.yard.cells import is_error, is_placeholder
from crp._read.yard.patterns import SEPARATOR, Slot
from crp._read.yard.positions import misfits, slots_of, tier_number
from crp._read.yard.rows import Rows, Sheet
from crp._read.yard.sizes import footing
from crp._read.yard.tables import Table
from crp._read.yard.times import joined

_NO_CONTAINER = {"-", "--", "empty", "free", "vacant", "nan", "null", "none"}


class BayKey(NamedTuple):
    block: str
    bay: str


@dataclass(slots=True)
class Container:
    source: str
    line: int
    id: str
    bay: BayKey | None
    """`None` if the row does not tell."""
    row: str
    tier: int
    departure: str
    feet: int | None
    problem: str | None
    is_vacancy: bool
    """An empty slot that the export lists. It only shows that its row exists."""

    @property
    def place(self) -> str:
        return f"{self.source}, line {self.line}"


def lines_of(boxes: Sequence[Container]) -> str:
    if len({box.source for box in boxes}) > 1:
        return " and ".join(box.place for box in boxes[:8])
    lines = sorted(box.line for box in boxes)
    listed = ", ".join(map(str, lines[:8])) + (", ..." if len(lines) > 8 else "")
    return f"{boxes[0].source}, line{'s' * (len(lines) > 1)} {listed}"


def read_containers(tables: Sequence[Table], file: str, options: ReadOptions) -> list[Container]:
    """From every sheet that looks as much like a yard as the best one does, or nearly."""
    sheets = [Sheet.of(table, options) for table in tables]
    enough = min(3, max((sheet.fields_named for sheet in sheets), default=0))
    by_sheet, refusals = {}, []
    for sheet in (sheet for sheet in sheets if sheet.fields_named >= enough):
        if refusal := sheet.missing_column(options):
            refusals.append(refusal)
        elif boxes := _containers(sheet.rows(options), options):
            by_sheet[sheet.table.title] = boxes
    if all(box.is_vacancy for boxes in by_sheet.values() for box in boxes):
        raise refusals[0] if refusals else FormatError(f"{file}: no containers under the header")
    for refusal in refusals:
        options.warn(f"skipped {refusal}")
    if _are_blocks(list(by_sheet.values())):
        options.note("the sheets repeat bays and name no block, so each is taken for a block")
        for title, boxes in by_sheet.items():
            boxes[:] = [replace(b, bay=b.bay and BayKey(label(title), b.bay.bay)) for b in boxes]
    return [box for boxes in by_sheet.values() for box in boxes]


def _are_blocks(sheets: list[list[Container]]) -> bool:
    """Not so if they are one list that runs on, which leaves containers in mid-air on a sheet."""
    if len(sheets) < 2:
        return False
    bays = [bay for boxes in sheets for bay in {box.bay for box in boxes if box.bay}]
    if len(set(bays)) == len(bays) or any(bay.block for bay in bays):
        return False
    return not any(
        misfits(Slot(*box.bay, box.row, str(box.tier)) for box in boxes if box.bay)
        for boxes in sheets
    )


def _containers(rows: Rows, options: ReadOptions) -> list[Container]:
    if not rows.lines:
        return []
    slots = slots_of(rows, options)
    departures = rows.cells("priority" if "priority" in rows.columns.of else "departure")
    if rows.columns.clock:
        departures = list(map(joined, departures, rows.columns.clock.cells))
    ids, sizes, codes = rows.cells("container"), rows.cells("size"), rows.cells("position")
    _check_sizes(rows, ids, options)
    required = [part for part in ("block", "bay") if any(s and getattr(s, part) for s in slots)]
    is_lettered = not any(slot and slot.tier.isdigit() for slot in slots)
    keys = {bay: BayKey(*bay) for bay in {(slot.block, slot.bay) for slot in slots if slot}}
    containers = []
    for line, id_, slot, code, written_tier, departure, size in zip(
        rows.lines, ids, slots, codes, rows.cells("tier"), departures, sizes, strict=True
    ):
        is_vacancy = not (departure or size) and (not id_ or id_.lower() in _NO_CONTAINER)
        bay = tier = None
        if slot is None:
            problem: str | None = f"the position {shown(code)} is not like the others (--position)"
            bay = _bay_at_start(code, keys)
        elif not (problem := _unlocated(slot, required)):
            bay = keys[slot.block, slot.bay]
            tier = tier_number(slot.tier) if is_lettered or slot.tier.isdigit() else None
            problem = _slot_problem(slot, tier, written_tier or slot.tier)
        feet = footing(size) if size else None
        if line in rows.overflowing:
            problem, is_vacancy = "the row has more cells than the header", False
        elif not problem and not is_vacancy and (not id_ or is_error(id_)):
            problem = f"the container id is {shown(id_) if id_ else 'empty'}"
        elif not problem and size and feet is None:
            problem = f"the size {shown(size)} is neither a length in feet nor an ISO 6346 code"
        row = slot.row if slot else ""
        containers.append(
            Container(
                *rows.origin(line),
                id=id_,
                bay=bay,
                row=row,
                tier=tier or 0,
                departure=departure,
                feet=feet,
                problem=problem,
                is_vacancy=is_vacancy,
            )
        )
    return containers


def _bay_at_start(code: str, bays: Mapping[tuple[str, str], BayKey]) -> BayKey | None:
    """A code that is cut short or runs on may still tell which bay must not be planned."""
    parts = [label(part) for part in SEPARATOR.split(code)[:12]]
    starts = (("-".join(parts[:end]), parts[end]) for end in range(len(parts)))
    return next((bays[start] for start in starts if start in bays), None)


def _unlocated(slot: Slot, required: Sequence[str]) -> str | None:
    for part, value in (("block", slot.block), ("bay", slot.bay)):
        if part in required and is_placeholder(value):
            return f"the {part} is {shown(value) if value else 'empty'}"
    return None


def _slot_problem(slot: Slot, tier: int | None, written_tier: str) -> str | None:
    if not (slot.row and slot.tier):
        return f"the {'tier' if slot.row else 'row'} is empty"
    if is_placeholder(slot.row):
        return f"the row is {shown(slot.row)}"
    return f"the tier {shown(written_tier)} is not a whole number" if tier is None else None


def _check_sizes(rows: Rows, ids: list[str], options: ReadOptions) -> None:
    column = rows.columns.of.get("size")
    sizes = set(column.cells) if column else set()
    if column and any(sizes) and not any(map(footing, sizes)):
        raise FormatError(
            f"{rows.place}: {shown(column.header)} holds no lengths, such as 40 or 22G1, but "
            f"{shown(max(sizes))}; name the right column with --column size=HEADER, or give "
            f"{column.option('ignore')}"
        )
    if column and any(sizes) and any(i and not s for i, s in zip(ids, column.cells, strict=True)):
        options.warn("a container with no size is taken to be as long as the others in its bay")
