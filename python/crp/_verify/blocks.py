"""Checks the records of whole blocks. A work list is first made into such records."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from typing import Any, NamedTuple

from crp._model.aliases import JsonObject
from crp._model.bays.entry import Rejected
from crp._model.checks import printable, shown
from crp._model.errors import CrpError, FormatError, InvalidPlan
from crp._model.spelling import spelled
from crp._model.yards.block import Block
from crp._model.yards.container import CARGO_ATTRIBUTES, Container, slot_from
from crp._model.yards.crane import DEFAULT_CRANE, Crane
from crp._model.yards.fleet import Machine
from crp._model.yards.inventory import Inventory
from crp._model.yards.moves import YardMove
from crp._model.yards.replay import replayed
from crp._read.content import Table
from crp._read.text.json_text import each_item
from crp._read.yards.arguments import checked_container
from crp._verify.work_lists import records_of, unserved


class Verdict(NamedTuple):
    line: str
    is_valid: bool


_ROUNDING = 0.51


class Demands(NamedTuple):
    """What the user asks of every plan, in the place of what its record says."""

    crane: Crane | None
    goal: str | None
    until: str | None
    cranes: Sequence[Machine]
    restricted: bool


def verdicts(
    blocks: list[Block | Rejected], plans: Iterator[Any], demands: Demands
) -> Iterator[Verdict]:
    first = next(plans)
    if isinstance(first, Table):
        return _of_work_list(blocks, [first, *plans], demands)
    records = [item.value for item in each_item(chain([first], plans))]
    planned = blocks
    if len(records) == 1 and _is_advice(records[0]):
        planned = [block for block in blocks if block.name == records[0].get("name")][:1] or blocks
    return _of_records(blocks, planned, records, demands)


def _of_work_list(
    blocks: list[Block | Rejected], tables: list[object], demands: Demands
) -> Iterator[Verdict]:
    for block in blocks:
        if isinstance(block, Rejected):
            raise block.error
    sound = [block for block in blocks if isinstance(block, Block)]
    found = records_of(sound, tables, demands.until)
    yield from _of_records(blocks, sound, found.records, demands, found.hint)
    for name in found.unknown_blocks:
        yield Verdict(printable(f"{name}: INVALID: the yard has no such block"), False)


def _is_advice(record: object) -> bool:
    """Whether it is the record of a `dig` or a `place`, which stands alone, for the one block that
    it names.
    """
    return isinstance(record, dict) and record.get("goal") == "any" and "fingerprint" not in record


def _with_cargo(move: object) -> object:
    """Gives an arrival the cargo that its record states."""
    if not (isinstance(move, dict) and isinstance(cargo := move.get("cargo"), dict)):
        return move
    known = {name: cargo[name] for name in CARGO_ATTRIBUTES if name in cargo}
    box = Container(move.get("container") or "", groups=cargo, **known)
    return {**move, "container": checked_container(box)}


def _of_records(
    yard: Sequence[Block | Rejected],
    blocks: Sequence[Block | Rejected],
    records: Sequence[Any],
    demands: Demands,
    hint: str = "",
) -> Iterator[Verdict]:
    """The `records` are for these `blocks`. `hint` is for a plan that leaves a departure out."""
    try:
        of_fleet = _replayed_together(yard, blocks, records, demands)
    except InvalidPlan as error:
        yield Verdict(printable(f"the fleet's plan: INVALID: {error}"), False)
        return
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
            moves = _replayed(block, record, demands) if of_fleet is None else of_fleet[id(block)]
            verdict = _checked(block, record, moves, demands, hint)
            yield Verdict(f"{printable(block.name)}: {verdict}", True)
        except CrpError as error:
            name = block.name if block else f"plan {place}"
            yield Verdict(printable(f"{name}: INVALID: {error}"), False)


def _serves_all(record: JsonObject, demands: Demands) -> bool:
    return (demands.goal or record.get("goal")) != "any"


def _is_restricted(record: JsonObject, demands: Demands) -> bool:
    return demands.restricted or record.get("restricted") is True


def _replayed(block: Block, record: JsonObject, demands: Demands) -> list[YardMove]:
    if (crane := demands.crane) is None:
        try:
            crane = Crane(**record["crane"]) if "crane" in record else DEFAULT_CRANE
        except TypeError:
            raise InvalidPlan(f"its crane is {shown(record['crane'])}") from None
    moves = map(_with_cargo, record["moves"])
    in_order = _serves_all(record, demands)
    restricted = _is_restricted(record, demands)
    return replayed(Inventory((block,)), moves, crane, (), in_order, restricted=restricted).get(
        0, []
    )


def _replayed_together(
    yard: Sequence[Block | Rejected],
    blocks: Sequence[Block | Rejected],
    records: Sequence[Any],
    demands: Demands,
) -> dict[int, list[YardMove]] | None:
    """A fleet's moves, by the `id` of each block. They cannot be timed one block at a time."""
    plans = [
        (block, record)
        for block, record in zip(blocks, records, strict=False)
        if isinstance(block, Block) and isinstance(record, dict)
        if isinstance(record.get("moves"), list)
    ]
    stated = (_machines(record) for _, record in plans if demands.crane is None)
    if not (machines := demands.cranes or next(filter(None, stated), ())):
        return None
    sound = tuple(block for block in yard if isinstance(block, Block))
    moves = (
        _in_block(block, _with_cargo(move)) for block, record in plans for move in record["moves"]
    )
    in_order = all(_serves_all(record, demands) for _, record in plans)
    restricted = any(_is_restricted(record, demands) for _, record in plans)
    made = replayed(
        Inventory(sound), moves, DEFAULT_CRANE, machines, in_order, restricted=restricted
    )
    return {id(block): made.get(index, []) for index, block in enumerate(sound)}


def _machines(record: JsonObject) -> list[Machine]:
    try:
        return [
            Machine(
                str(it["name"]),
                Crane(**it["crane"]),
                tuple(map(str, it["blocks"])),
                float(it["transfer"]),
            )
            for it in record.get("cranes", ())
        ]
    except (TypeError, LookupError, ValueError):
        raise InvalidPlan(f"its cranes are {shown(record['cranes'])}") from None


def _in_block(block: Block, move: Any) -> object:
    """A record's slots leave out their block."""
    try:
        slots = {end: slot_from(move[end]) for end in ("source", "target")}
    except (TypeError, ValueError, LookupError, AttributeError):
        return move
    return move | {end: it and it._replace(block=block.ground.block) for end, it in slots.items()}


def _rounded(claimed: object) -> str:
    return shown(round(claimed, 6) if isinstance(claimed, float) else claimed)


def _checked(
    block: Block, record: JsonObject, moves: list[YardMove], demands: Demands, hint: str
) -> str:
    relocated = [(move.source, move.target) for move in moves if move.source and move.target]
    if record.get("between_bays") == "never" and any(a.bay != b.bay for a, b in relocated):
        raise InvalidPlan("it claims that no box leaves its bay, and one does")
    seconds = sum(move.seconds for move in moves)
    for name, true in (("relocations", len(relocated)), ("seconds", seconds)):
        claimed = record.get(name, true)
        if not isinstance(claimed, int | float) or not abs(claimed - true) <= _ROUNDING:
            raise InvalidPlan(
                f"it claims {_rounded(claimed)} {name} but takes {true:,.10g} (see "
                f"{spelled('crane')} and {spelled('cranes')})",
                option="crane",
            )
    gone = [move.container for move in moves if move.target is None]
    left = (
        unserved(block, gone, demands.until or record.get("until"))
        if _serves_all(record, demands)
        else []
    )
    admitted = record.get("unplanned") or ()
    if hidden := [id_ for id_ in left if id_ not in admitted]:
        raise InvalidPlan(
            f"{shown(hidden[0])} is due, and is neither retrieved nor listed as unplanned{hint}"
        )
    told = f", {len(left):,} unplanned" if left else ""
    return f"valid, {len(relocated)} relocations, {seconds:.1f} seconds{told}"
