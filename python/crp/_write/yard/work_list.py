"""A block's moves as its crane driver reads them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import chain, count
from typing import Any

from crp._model.arrow import pyarrow
from crp._model.checks import printable
from crp._model.yard.container import Container
from crp._model.yard.moves import YardMove, container_of
from crp._model.yard.plan import BlockWork
from crp._write.bays.work_list import WorkListRow

FIELDS = (*WorkListRow._fields, "to_bay", "seconds")
CSV_HEADER = ",".join(FIELDS) + "\n"
_LONGEST_TITLE = 24


def action_of(move: YardMove) -> str:
    return "retrieve" if move.target is None else "store" if move.source is None else "relocate"


def due_of(work: BlockWork, box: Container) -> int | str | None:
    if box.departure is None or type(box.departure) is int:
        return box.departure
    return work.block.shown(box.departure)


def jobs(
    work: BlockWork, due: Callable[[Container], object] | None = None
) -> Iterator[tuple[object, ...]]:
    for step, move in enumerate(work.moves, 1):
        box = container_of(move)
        yield job(move, step, due(box) if due else due_of(work, box))


def job(move: YardMove, step: int, due: object) -> tuple[object, ...]:
    """One row of the work list. Its bay is where the move starts, or where an arrival goes."""
    source, target = move.source, move.target
    slot = source or target
    assert slot
    return (
        *(slot.block, slot.bay, step, action_of(move), move.container),
        *((source.row, source.tier) if source else (None, None)),
        *((target.row, target.tier) if target else (None, None)),
        *(due, target and target.bay, round(move.seconds, 6)),
    )


def unplanned_notes(works: Iterable[BlockWork]) -> list[str]:
    """A note for each reason why containers are unplanned."""
    by_reason: dict[str, list[str]] = {}
    for work in works:
        for id_, reason in work.unplanned.items():
            by_reason.setdefault(reason, []).append(str(id_))
    return [f"unplanned: {', '.join(ids)}: {reason}" for reason, ids in by_reason.items()]


def workbook(works: Sequence[BlockWork], notes: list[str], warn: Callable[[str], None]) -> bytes:
    """A sheet for each crane, in working order, with the time since it began."""
    from crp._write.workbook import workbook_of

    lists: dict[str, Iterable[Sequence[object]]] = {}
    taken = set[str]()
    for work in [work for work in works if work.moves] or works[:1]:
        name = re.sub(r"[][:*?/\\']", "_", printable(work.block.name))
        stem = f"Crane {name}"[:_LONGEST_TITLE].rstrip()
        titles = chain([stem], (f"{stem[:18]} {number}" for number in count(len(taken) + 1)))
        title = next(title for title in titles if title.lower() not in taken)
        taken.add(title.lower())
        lists[title] = _with_running_time(work)
    # The list is changed in place, since `warn` adds to it.
    notes[:0] = unplanned_notes(works)
    return workbook_of(lists, (*FIELDS, "running_time"), notes, warn)


def _with_running_time(work: BlockWork) -> Iterator[Sequence[object]]:
    elapsed = 0.0
    for job, move in zip(jobs(work), work.moves, strict=True):
        elapsed += move.seconds
        yield *job, timedelta(seconds=elapsed)


def arrow_table(works: Iterable[BlockWork]) -> Any:
    return jobs_table(job for work in works for job in jobs(work))


def jobs_table(listed: Iterable[Sequence[object]]) -> Any:
    """The work list as an Arrow table.

    Labels, ids and departures are text, since a column has one type.
    """
    pa = pyarrow()
    kinds = {
        "step": pa.int64(),
        "from_tier": pa.int64(),
        "to_tier": pa.int64(),
        "seconds": pa.float64(),
    }
    rows = list(listed)
    columns = {}
    for place, field in enumerate(FIELDS):
        cells = [row[place] for row in rows]
        if field not in kinds:
            cells = [
                None if c is None else str(c).encode(errors="backslashreplace").decode()
                for c in cells
            ]
        columns[field] = pa.array(cells, kinds.get(field, pa.string()))
    return pa.table(columns)
