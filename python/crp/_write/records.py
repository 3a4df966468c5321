"""Results as JSON Lines."""

from __future__ import annotations

import hashlib
import json

from crp._model.bay import Bay, blockers
from crp._model.plan import Plan
from crp._model.request import Request
from crp._read.entry import Entry
from crp._write.results import Result

SCHEMA = 1
RECORD_START = f'{{"schema": {SCHEMA}, "status": '


def fingerprint(entry: Entry, request: Request, goal: Bay | None) -> str:
    """Changes with the bay and with every setting that can change its plan."""
    bay = (entry.stacks, entry.max_height, entry.ids) if isinstance(entry, Bay) else None
    settings: tuple[object, ...] = (
        request.method,
        request.restricted,
        request.time_limit,
        request.effort,
    )
    if request.sorts:
        settings += ("premarshal", request.budget, goal and (goal.stacks, goal.ids))
    return hashlib.blake2b(ascii((entry.name, bay, settings)).encode(), digest_size=8).hexdigest()


def record_line(result: Result, request: Request) -> str:
    entry, outcome, goal, planned = result
    plan = outcome if isinstance(outcome, Plan) else None
    head = {
        "schema": SCHEMA,
        "status": result.status,
        "name": entry.name,
        "max_height": entry.max_height if isinstance(entry, Bay) else None,
        "relocations": plan and plan.relocations,
        "lower_bound": plan and plan.lower_bound,
        "method": request.method,
        "restricted": request.restricted,
        "elapsed": round(plan.elapsed, 6) if plan else 0.0,
        "fingerprint": fingerprint(entry, request, goal),
    }
    if plan is None:
        return json.dumps({**head, "error": str(outcome)}) + "\n"
    if request.sorts:
        head |= {
            "goal": plan._goal,
            "blockers_before": blockers(plan.bay),
            "blockers_after": blockers(plan.after),
        }
    if planned:
        head |= {"planned_before": planned.before, "planned_after": planned.after}
    return f'{json.dumps(head)[:-1]}, "moves": [{_moves(plan)}]}}\n'


def _moves(plan: Plan) -> str:
    """Formats each container once, which is several times as fast as dumping `plan.moves`."""
    bay = plan.bay
    if bay.ids is None:
        stacks = [
            [
                f'{"null" if priority is None else priority}, "container": null}}'
                for priority in stack
            ]
            for stack in bay.stacks
        ]
    else:
        stacks = [
            [
                f'{json.dumps(p)}, "container": {json.dumps(id_)}}}'
                for p, id_ in zip(*both, strict=True)
            ]
            for both in zip(bay.stacks, bay.ids, strict=True)
        ]
    moves = []
    for source, target in plan._pairs():
        lifted = stacks[source or 0].pop()
        if target is None:
            moves.append(f'{{"source": {source}, "target": null, "priority": {lifted}')
        else:
            stacks[target].append(lifted)
            moves.append(f'{{"source": {source}, "target": {target}, "priority": {lifted}')
    return ", ".join(moves)
