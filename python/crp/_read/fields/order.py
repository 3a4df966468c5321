"""Leaves one column for each field of time: the order of departure, the arrival, and so on."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from crp._model.checks import shown
from crp._model.labels import folded, label, number
from crp._model.questions import Question
from crp._read.fields import clocks, recognisers, stems
from crp._read.fields.catalog import ORDER_FIELDS
from crp._read.fields.column import Column, headers_of
from crp._read.fields.rows import UNUSED, Rows
from crp._read.fields.stems import Stems
from crp._read.values.dates import ORDERS, parse_moment

_TIMES = ("departure", "arrival", "expected", "time")
_TRADE_ORDER = Stems("order")
_LONGEST_LIST = 5_000
"""A place in a work list is seldom higher, while the number of a booking mostly is."""


def settle(rows: Rows, is_export: bool) -> Iterator[Question]:
    given = rows.options.columns
    chosen = [f for f in ORDER_FIELDS if given.get(f) and f in rows.named]
    for field in ORDER_FIELDS if chosen and is_export else ():
        rows.move(rows.of(field) if field != chosen[0] else [], UNUSED)
    yield from _drop_other_things(rows, is_export)
    yield from clocks.join(rows, _TIMES)
    for field in filter(rows.named.__contains__, _TIMES):
        # Only a history uses an export's arrivals.
        yield from _choose(rows, field, may_differ=is_export and field == "arrival")
    if "priority" in rows.named:
        yield from _weigh_priorities(rows)


def _drop_other_things(rows: Rows, is_export: bool) -> Iterator[Question]:
    """A header such as Order No, Pickup No or Outbound may head something else than a time."""
    for fields in (ORDER_FIELDS, ("arrival",)):
        free = rows.of(*(field for field in fields if field not in rows.options.columns))
        rows.move((c for c in free if c.says(_TRADE_ORDER) and _is_of_an_order(c, rows)), UNUSED)
        free = [column for column in free if column in rows.of(*fields)]
        references = [c for c in free if is_export and fields == ORDER_FIELDS and _is_reference(c)]
        sound = [c for c in free if c not in references and c.most_values(_has_digit)]
        # Beside the box's own time, that of its vessel or its papers is no rival.
        sound = [c for c in sound if not (c.by_values and c.says(stems.HARMLESS))] or sound
        if sound:
            rows.move((c for c in free if c not in sound), UNUSED)
            continue
        rows.move(references, UNUSED)
        for column in [] if rows.options.departures or rows.options.then_by else references:
            doubt = f"{shown(column.header)} may be the order of departure, or only a reference"
            answers = column.ignored("it is a reference"), column.as_field("priority")
            yield rows.question(doubt, [column], *answers)


def _has_digit(value: str) -> bool:
    return bool(re.match(r"\W{0,2}[0-9]|\w+\W+(\w+\W+)?[0-9]", value[:40]))


def _is_of_an_order(column: Column, rows: Rows) -> bool:
    """Whether it is the day on which an order was placed."""
    return column in rows.of("priority") and recognisers.dates(column)


def _is_reference(column: Column) -> bool:
    """Whether it may number bookings, gate passes or the rows themselves."""
    is_vague = column.says(stems.NUMBER) or folded(column.header) == "order"
    if not is_vague or column.says(_PRIORITY) or not column.values or recognisers.dates(column):
        return False
    places = [number(label(value)) for value in column.values]
    highest = max(_LONGEST_LIST, 2 * len(column.cells))
    is_a_list = all(place is not None and place <= highest for place in places)
    is_first = column.index == 0 and column.says(stems.NUMBER)
    return not is_a_list or column.says(stems.LEAVING) or (is_first and _numbers_the_rows(column))


_PRIORITY = Stems("prio* rank 优先 優先 우선")


def _numbers_the_rows(column: Column) -> bool:
    return all(label(cell) == str(place) for place, cell in enumerate(column.cells, 1))


def _choose(rows: Rows, field: str, may_differ: bool) -> Iterator[Question]:
    """Columns that fill each other's gaps become one, as those of the gate and the quay may."""
    columns = sorted(rows.of(field), key=lambda column: not column.values)
    best, *others = [column for column in columns if column.values] or columns[:1]
    rows.move(columns[1:], UNUSED)
    if best.by_values:
        rows.options.note(
            f"by its values, {shown(best.header)} is the {field} (--column changes it)"
        )
    if not others:
        return
    told = list(zip(*(column.cells for column in (best, *others)), strict=True))
    # A day agrees with a time on that day.
    fullest = [max(cells, key=len) for cells in told]
    if all(
        text.startswith(cell) for text, cells in zip(fullest, told, strict=True) for cell in cells
    ):
        if fullest != best.cells:
            header = "+".join(column.header for column in (best, *others))
            rows.named[field] = [Column(header, fullest, best.index)]
            rows.options.note(f"the {field} is in {headers_of([best, *others])}, which agree")
    elif not may_differ:
        yield rows.rivals(field, [best, *others])


def _weigh_priorities(rows: Rows) -> Iterator[Question]:
    """A priority counts before a departure, and before a later header, unless they disagree."""
    fields = {column: field for field in ORDER_FIELDS for column in rows.of(field)}
    best, *others = sorted(fields, key=lambda column: not column.values)
    rows.move(others, UNUSED)
    if rivals := [other for other in others if disagree(best.cells, other.cells)]:
        is_plain = best.says(_PRIORITY) or not (best.says(_TRADE_ORDER) or _numbers_the_rows(best))
        ranked = [best, *rivals] if is_plain else [*rivals, best]
        doubt = f"{headers_of(ranked)} could each be the order of departure, and disagree"
        yield rows.question(doubt, ranked, *(c.as_field(fields[c]) for c in ranked))
    elif others:
        rows.options.note(
            f"the order is in {shown(best.header)}, not {headers_of(others)} (--column changes it)"
        )


def disagree(chosen: Sequence[str], rival: Sequence[str]) -> bool:
    """Whether by the rival some box would leave that stays, or two would leave in another order."""
    pairs = {(ours, theirs) for ours, theirs in zip(chosen, rival, strict=True) if theirs}

    def are_in_order(date_order: str) -> bool:
        keys = [(_key(ours, date_order), _key(theirs, date_order)) for ours, theirs in pairs]
        known = sorted(both for both in keys if both[1] != _NEVER)
        return all(
            (before[0] < after[0] and before[1] <= after[1]) or before == after
            for before, after in pairwise(known)
        ) and all(ours != _NEVER for ours, _ in known)

    return not any(map(are_in_order, ORDERS))


_NEVER = (2, 0)


def _key(cell: str, date_order: str) -> tuple[int, Any]:
    if (moment := parse_moment(cell)) and date_order in moment.readings:
        return 1, moment.readings[date_order]
    is_number = re.fullmatch(r"-?[0-9]{1,30}([.,][0-9]{1,30})?", cell)
    return (0, float(cell.replace(",", "."))) if is_number else _NEVER
