"""A plan as the crane driver reads it, in the bay's own labels."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from crp._model.bay import ContainerId
from crp._model.checks import printable
from crp._model.plan import Plan


class Job(NamedTuple):
    block: str
    bay: str | None
    step: int
    action: str
    container: ContainerId
    from_row: str | None
    from_tier: int | None
    to_row: str | None
    to_tier: int | None
    priority: int | str | None
    """A yard's departure as it was written."""


CSV_HEADER = ",".join(Job._fields) + "\n"
_HARMLESS = re.compile(r"(\w[\w :./-]*)?")
_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")  # the last four are full-width


def jobs(plan: Plan) -> Iterator[Job]:
    bay = plan.bay
    rows = [bay._row_label(stack) for stack in range(len(bay.stacks))]
    top_tiers = [bay._tier_label(len(stack)) for stack in bay.stacks]
    written: dict[int | None, str] = dict(bay._site.departures) if bay._site else {}
    block, name = (bay._site.block, bay._site.bay) if bay._site else ("", bay.name)
    for step, (source, target, priority, container) in enumerate(plan.moves, 1):
        from_row = from_tier = to_row = to_tier = None
        if source is not None:
            from_row, from_tier = rows[source], top_tiers[source]
            top_tiers[source] -= 1
        if target is not None:
            top_tiers[target] += 1
            to_row, to_tier = rows[target], top_tiers[target]
        action = "retrieve" if target is None else "store" if source is None else "relocate"
        due = written.get(priority, priority)
        yield Job(block, name, step, action, container, from_row, from_tier, to_row, to_tier, due)


def by_departure(plans: Iterable[Plan]) -> Iterator[Job]:
    """The jobs of many bays as one list: each retrieval in its turn, after its relocations."""
    digs: list[tuple[float, list[Job]]] = []
    for plan in plans:
        due: dict[int | None, float] = dict(plan.bay._site.due) if plan.bay._site else {}
        dig = []
        for move, job in zip(plan.moves, jobs(plan), strict=True):
            dig.append(job)
            if move.target is None and move.priority is not None:
                digs.append((due.get(move.priority, move.priority), dig))
                dig = []
        digs.append((math.inf, dig))
    digs.sort(key=lambda dig: dig[0])
    listed = (job for _, dig in digs for job in dig)
    return (job._replace(step=step) for step, job in enumerate(listed, 1))


def csv_rows(listed: Iterable[Sequence[object]]) -> str:
    rows = list(listed)
    written = {cell for job in rows for cell in job if type(cell) is str}
    if risky := {cell: _as_text(cell) for cell in written if not _HARMLESS.fullmatch(cell)}:
        rows = [[risky.get(c, c) if type(c) is str else c for c in job] for job in rows]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _as_text(value: str) -> str:
    """Keeps a spreadsheet from running a cell as a formula, whichever separator it splits at."""
    parts = printable(value).split(";")
    return ";".join(f"'{p}" if p.lstrip(' "')[:1] in _FORMULA_STARTS else p for p in parts)
