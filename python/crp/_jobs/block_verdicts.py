"""Checks the plans of whole blocks: their records, or their work list."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, zip_longest
from typing import Any

from crp._model.checks import printable, shown
from crp._model.entry import Rejected
from crp._model.errors import CrpError, FormatError, InvalidPlan
from crp._model.labels import label, plain_id
from crp._model.yard.block import Block
from crp._model.yard.crane import USUAL_CRANE, Crane, core_crane
from crp._model.yard.moves import YardMove, replayed
from crp._model.yard.yard import Yard
from crp._read.json_text import each_item
from crp._read.yard.cells import text
from crp._read.yard.tables import Table

Verdict = tuple[str, bool]
"""Its line, and whether the plan is valid."""

_ROUNDING = 0.51
_NEEDED = {"block", "bay", "action", "container", "from_row", "from_tier", "to_row", "to_tier"}
_FORMULA_GUARD = re.compile(r"(?:^|(?<=;))'(?=[ \"]*[-=+@\uff1d\uff0b\uff0d\uff20])")


def verdicts(
    blocks: list[Block | Rejected], plans: Iterator[Any], crane: Crane | None, goal: str | None
) -> Iterator[Verdict]:
    first = next(plans)
    if not isinstance(first, Table):
        records = (item.value for item in each_item(chain([first], plans)))
        return _of_records(blocks, records, crane, goal)
    for block in blocks:
        if isinstance(block, Rejected):
            raise block.error
    sound = [block for block in blocks if isinstance(block, Block)]
    jobs = [job for table in chain([first], plans) for job in _jobs_in(table)]
    return _of_work_list(sound, jobs, crane or USUAL_CRANE, goal)


def _of_records(
    blocks: Iterable[Block | Rejected],
    records: Iterable[Any],
    crane: Crane | None,
    goal: str | None,
) -> Iterator[Verdict]:
    for place, (block, record) in enumerate(zip_longest(blocks, records), 1):
        if isinstance(record, FormatError):
            raise record
        if isinstance(block, Rejected) and block.whole_file:
            raise block.error
        try:
            if block is None or isinstance(block, Rejected):
                raise block.error if block else InvalidPlan("there are more plans than blocks")
            if not isinstance(record, dict) or not isinstance(record.get("moves"), list):
                raise InvalidPlan("no plan")
            yield f"{printable(block.name)}: {_checked(block, record, crane, goal)}", True
        except CrpError as error:
            yield printable(f"{block.name if block else f'plan {place}'}: INVALID: {error}"), False


def _checked(block: Block, record: Mapping[str, Any], crane: Crane | None, goal: str | None) -> str:
    if crane is None:
        try:
            crane = Crane(**record["crane"]) if "crane" in record else USUAL_CRANE
        except TypeError:
            raise InvalidPlan(f"its crane is {shown(record['crane'])}") from None
    form = core_crane(crane)
    made = replayed([block], record["moves"], True, lambda own, lifts: own.core.replay(form, lifts))
    moves = made.get(0, [])
    relocated = [(move.source, move.target) for move in moves if move.source and move.target]
    if record.get("between_bays") == "never" and any(a.bay != b.bay for a, b in relocated):
        raise InvalidPlan("it claims that no box leaves its bay, and one does")
    seconds = sum(move.seconds for move in moves)
    for name, true in (("relocations", len(relocated)), ("seconds", seconds)):
        claimed = record.get(name, true)
        if not isinstance(claimed, int | float) or not abs(claimed - true) <= _ROUNDING:
            raise InvalidPlan(
                f"it claims {shown(claimed)} {name} but takes {true:,.10g} (see --crane)"
            )
    left = [] if (goal or record.get("goal")) == "any" else _left(block, moves, record)
    told = f", {len(left):,} unplanned" * bool(left)
    return f"valid, {len(relocated)} relocations, {seconds:.1f} seconds{told}"


def _left(block: Block, moves: list[YardMove], record: Mapping[str, Any]) -> list[str]:
    """The departures that it does not serve, each of which it must own up to."""
    gone = {move.container for move in moves if move.target is None}
    until: Any = Yard((block,))._departure(record.get("until"))
    due = (box for box in block.containers if box.departure is not None)
    left = [str(b.id) for b in due if b.id not in gone and (until is None or b.departure <= until)]
    admitted = record.get("unplanned") or ()
    for id_ in (id_ for id_ in left if id_ not in admitted):
        raise InvalidPlan(f"{shown(id_)} is due, and is neither retrieved nor listed as unplanned")
    return left


def _jobs_in(table: object) -> list[dict[str, str]]:
    if not isinstance(table, Table):
        raise FormatError("the folder holds both work lists and records")
    header, *rows = [list(map(text, cells)) for _, cells in table.rows if any(cells)] or [[]]
    headers = [name.lower() for name in header]
    if header and (missing := sorted(_NEEDED - set(headers))):
        raise FormatError(f"{table.source}: expected a work list, with the column {missing[0]}")
    if not table.title:  # a workbook's cells need no guard
        rows = [[_FORMULA_GUARD.sub("", cell) for cell in cells] for cells in rows]
    return [dict(zip_longest(headers, cells, fillvalue="")) for cells in rows]


def _of_work_list(
    blocks: list[Block], jobs: list[dict[str, str]], crane: Crane, goal: str | None
) -> Iterator[Verdict]:
    """A work list does not say where it ends, so what it leaves is only counted."""
    holders = {(label(b.ground.block), id_): i for i, b in enumerate(blocks) for id_ in b.by_id}
    named = {label(block.ground.block): index for index, block in enumerate(blocks)}
    by_block: dict[int | None, list[dict[str, str]]] = {index: [] for index in range(len(blocks))}
    for job in jobs:
        block = label(job["block"])
        index = holders.get((block, plain_id(job["container"])), named.get(block))
        by_block.setdefault(index, []).append(job)
    for index, own in by_block.items():
        if index is None:
            yield printable(f"{own[0]['block']}: INVALID: the yard has no such block"), False
            continue
        record: dict[str, Any] = {
            "moves": list(map(_move, own)),
            "unplanned": [str(c.id) for c in blocks[index].containers],
        }
        if own and all(re.fullmatch(r"[0-9]+(\.[0-9]+)?", job.get("seconds", "")) for job in own):
            record["seconds"] = sum(float(job["seconds"]) for job in own)
        yield from _of_records([blocks[index]], [record], crane, goal)


def _move(job: Mapping[str, str]) -> dict[str, object]:
    source = job["bay"], job["from_row"], label(job["from_tier"])
    target = job.get("to_bay") or job["bay"], job["to_row"], label(job["to_tier"])
    return {
        "container": job["container"],
        "source": source if job["from_row"] else None,
        "target": target if job["to_row"] else None,
    }
