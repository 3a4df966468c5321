"""A block's moves as its crane driver reads them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import chain, count

from crp._model.checks import printable
from crp._model.yard.container import Container
from crp._model.yard.moves import YardMove
from crp._model.yard.plan import BlockWork
from crp._write.work_list import Job
from crp._write.workbook import workbook_of

FIELDS = (*Job._fields, "to_bay", "seconds")
CSV_HEADER = ",".join(FIELDS) + "\n"
_LONGEST_TITLE = 24


def action_of(move: YardMove) -> str:
    return "retrieve" if move.target is None else "store" if move.source is None else "relocate"


def due_of(work: BlockWork, box: Container | None) -> int | str | None:
    if box is None or box.departure is None or type(box.departure) is int:
        return box and box.departure  # type: ignore[return-value]
    return work.block.shown(box.departure)


def jobs(
    work: BlockWork, due: Callable[[Container], object] | None = None
) -> Iterator[tuple[object, ...]]:
    for step, move in enumerate(work.moves, 1):
        yield job(move, step, due(move._box) if due and move._box else due_of(work, move._box))


def job(move: YardMove, step: int, due: object) -> tuple[object, ...]:
    """With the fields of `FIELDS`. The bay is where the move starts, or where an arrival goes."""
    source, target = move.source, move.target
    slot = source or target
    assert slot
    return (
        *(slot.block, slot.bay, step, action_of(move), move.container),
        *(source[2:] if source else (None, None)),
        *(target[2:] if target else (None, None)),
        *(due, target and target.bay, round(move.seconds, 6)),
    )


def unplanned_notes(works: Iterable[BlockWork]) -> list[str]:
    """A line for each reason."""
    by_reason: dict[str, list[str]] = {}
    for work in works:
        for id_, reason in work.unplanned.items():
            by_reason.setdefault(reason, []).append(str(id_))
    return [f"unplanned: {', '.join(ids)}: {reason}" for reason, ids in by_reason.items()]


def workbook(works: Sequence[BlockWork], notes: list[str], warn: Callable[[str], None]) -> bytes:
    """A sheet for each crane, in working order, with the time since it began."""
    lists: dict[str, Iterable[Sequence[object]]] = {}
    taken = set[str]()
    for work in [work for work in works if work.moves] or works[:1]:
        name = re.sub(r"[][:*?/\\']", "_", printable(work.block.name))
        stem = f"Crane {name}"[:_LONGEST_TITLE].rstrip()
        titles = chain([stem], (f"{stem[:18]} {number}" for number in count(len(taken) + 1)))
        title = next(title for title in titles if title.lower() not in taken)
        taken.add(title.lower())
        lists[title] = _with_running_time(work)
    notes[:0] = unplanned_notes(works)
    return workbook_of(lists, (*FIELDS, "running_time"), notes, warn)


def _with_running_time(work: BlockWork) -> Iterator[Sequence[object]]:
    elapsed = 0.0
    for job, move in zip(jobs(work), work.moves, strict=True):
        elapsed += move.seconds
        yield *job, timedelta(seconds=elapsed)
