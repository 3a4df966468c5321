"""A block's plan as a line of JSON."""

from __future__ import annotations

import hashlib
import json
from dataclasses import asdict
from typing import Any

from crp._model.entry import Rejected
from crp._model.yard.block import Block
from crp._model.yard.container import Slot
from crp._model.yard.crane import Crane, core_crane
from crp._model.yard.departures import shown_departure
from crp._model.yard.orders import Order
from crp._model.yard.plan import BlockWork
from crp._write.records import SCHEMA
from crp._write.yard.work_list import due_of


def spelled_order(order: Order) -> str:
    until = None if order.until is None else shown_departure(order.until)
    settings = (
        order.between_bays,
        order.time_limit,
        order.effort,
        until,
        order.night and (*order.night,),
    )
    return ascii(("plan", *core_crane(order.crane), *settings))


def fingerprint(block: Block | Rejected, settings: str) -> str:
    """Changes with the block, and with every setting that can change its plan."""
    facts: object = None
    if isinstance(block, Block):
        ground = block.ground
        bays = [(b.label, b.along, b.overlaps) for b in ground.bays]
        limits = [
            (*ground.limits(b, r),) for b in range(len(bays)) for r in range(len(ground.rows))
        ]
        boxes = [
            (box.id, stack, tier, *cargo, block.shown(box.departure), box.sequence)
            for box, (stack, tier, cargo) in zip(block.containers, block.standing, strict=True)
        ]
        frozen = [own.container.id for own in block.frozen]
        facts = bays, ground.rows, limits, ground.weight_step, boxes, frozen
    return hashlib.blake2b(ascii((block.name, facts, settings)).encode(), digest_size=8).hexdigest()


def record_line(work: BlockWork, crane: Crane, extra: dict[str, Any]) -> str:
    record = {
        "schema": SCHEMA,
        "status": work.status,
        "name": work.block.name,
        "relocations": work.relocations,
        "seconds": round(work.seconds, 6),
        **({} if work.saved is None else {"goal": "any", "saved": round(work.saved, 1)}),
        "crane": asdict(crane),
        **extra,
        "unplanned": {str(id_): reason for id_, reason in work.unplanned.items()},
        "moves": [
            {
                "container": move.container,
                "priority": due_of(work, move._box),
                "source": _slot(move.source),
                "target": _slot(move.target),
                "seconds": round(move.seconds, 6),
            }
            for move in work.moves
        ],
    }
    return json.dumps(record) + "\n"


def refusal_line(block: Rejected, extra: dict[str, Any]) -> str:
    head = {"schema": SCHEMA, "status": "invalid", "name": block.name}
    empty: dict[str, Any] = {"relocations": None, "seconds": None, **extra, "unplanned": {}}
    return json.dumps({**head, **empty, "error": str(block.error)}) + "\n"


def _slot(slot: Slot | None) -> dict[str, object] | None:
    return slot and {"bay": slot.bay, "row": slot.row, "tier": slot.tier}
