"""A block's plan as a line of JSON."""

from __future__ import annotations

import json

from crp._model.bays.entry import Rejected
from crp._model.yards.block import Block
from crp._model.yards.container import CARGO_ATTRIBUTES, Slot
from crp._model.yards.crane import settings_of
from crp._model.yards.departures import shown_departure
from crp._model.yards.fleet import Machine
from crp._model.yards.marks import marks_of
from crp._model.yards.moves import YardMove, container_of
from crp._model.yards.options import PlanOptions
from crp._model.yards.plan import BlockWork
from crp._stored import versions
from crp._write.fingerprints import block_fingerprint
from crp._write.yards.report import PlanReport, caveats
from crp._write.yards.work_list import cargo_of, due_of


def record_line(result: BlockWork | Rejected, report: PlanReport) -> str:
    """One block's record.

    It says what the plan set out to do, so that `crp verify` can hold it to that.
    """
    options = report.options
    if isinstance(result, Rejected):
        head = {"schema": versions.RECORD, "status": "invalid", "name": result.name}
        empty = {"relocations": None, "seconds": None, **_settings(result, options)}
        return json.dumps({**head, **empty, "unplanned": {}, "error": str(result.error)}) + "\n"
    record = {
        "schema": versions.RECORD,
        "status": result.status,
        "name": result.block.name,
        "relocations": result.relocations,
        "seconds": round(result.seconds, 6),
        **({"goal": "any"} if options is None or options.night else {}),
        **({} if result.saved is None else {"saved": round(result.saved, 1)}),
        "crane": settings_of(report.crane),
        **({"cranes": list(map(_machine, report.cranes))} if report.cranes else {}),
        **_settings(result.block, options),
        "unplanned": {str(id_): reason for id_, reason in result.unplanned.items()},
        **({"notes": notes} if (notes := caveats([result], options)) else {}),
        "moves": [_move(result, move) for move in result.moves],
    }
    return json.dumps(record) + "\n"


def _machine(machine: Machine) -> dict[str, object]:
    name, crane, blocks, transfer = machine
    return {"name": name, "blocks": blocks, "transfer": transfer, "crane": settings_of(crane)}


def _settings(block: Block | Rejected, options: PlanOptions | None) -> dict[str, object]:
    if options is None:
        return {}
    return {
        "between_bays": options.between_bays,
        **({"restricted": True} if options.restricted else {}),
        **({} if options.until is None else {"until": shown_departure(options.until)}),
        "fingerprint": block_fingerprint(block, options),
    }


def _move(work: BlockWork, move: YardMove) -> dict[str, object]:
    box = container_of(move)
    fields: dict[str, object] = {
        "container": move.container,
        "priority": due_of(work, box),
        "source": _slot(move.source),
        "target": _slot(move.target),
        "seconds": round(move.seconds, 6),
        "crane": move.crane,
        "start": round(move.start, 6),
    }
    cargo = cargo_of(work, move)
    if cargo.feet:
        fields["size"] = cargo.feet
    if marks := marks_of(cargo):
        fields["marks"] = marks
    if move.source is None:
        # The export does not have an arrival, so the record must give what the rules ask of it.
        stated = {name: getattr(box, name) for name in CARGO_ATTRIBUTES}
        fields["cargo"] = stated | dict(work.block.ground.extras(box))
    return fields


def _slot(slot: Slot | None) -> dict[str, object] | None:
    return slot and {"bay": slot.bay, "row": slot.row, "tier": slot.tier}
