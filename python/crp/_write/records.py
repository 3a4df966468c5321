"""Results as JSON Lines."""

from __future__ import annotations

import hashlib
import json

from crp import _core
from crp._model.bay import Bay, blockers
from crp._model.entry import Entry
from crp._model.plan import Plan
from crp._model.request import Request
from crp._write.results import Result

SCHEMA = 1
RECORD_START = f'{{"schema": {SCHEMA}, "status": '


def fingerprint(entry: Entry, request: Request, goal: Bay | None) -> str:
    """Changes with the bay and with every setting that can change its plan."""
    bay = (entry.stacks, entry.max_height, entry.ids) if isinstance(entry, Bay) else None
    text = f"({entry.name!a}, {bay!a}, {spelled_settings(request, goal)})"
    if isinstance(entry, Bay) and entry._rules:
        text += ascii(entry._rules)
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()


def spelled_settings(request: Request, goal: Bay | None = None) -> str:
    settings: tuple[object, ...] = (
        request.method,
        request.restricted,
        request.time_limit,
        request.effort,
    )
    if request.sorts:
        settings += ("premarshal", request.budget, goal and (goal.stacks, goal.ids))
    return ascii(settings)


def record_line(result: Result, request: Request) -> bytes:
    """The core writes the line. What may not fit its types goes to it as JSON."""
    entry, outcome = result.entry, result.outcome
    head = {
        "status": result.status,
        "name": json.dumps(entry.name),
        "max_height": json.dumps(entry.max_height if isinstance(entry, Bay) else None),
        "method": request.method,
        "restricted": request.restricted,
        "elapsed": outcome.elapsed if isinstance(outcome, Plan) else 0.0,
        "fingerprint": fingerprint(entry, request, result.goal),
    }
    if not isinstance(outcome, Plan):
        return _core.record_line(head, json.dumps(str(outcome)))
    bay, goal, planned = outcome.bay, outcome._goal, result.planned
    priorities = ["null" if p is None else str(p) for stack in bay.stacks for p in stack]
    ids = [json.dumps(id_) for stack in bay.ids or () for id_ in stack]
    ending = {
        "lower_bound": outcome.lower_bound,
        "moves": list(outcome._pairs()),
        "heights": list(map(len, bay.stacks)),
        "priorities": priorities,
        "ids": ids or ["null"] * len(priorities),
        "rearranged": (goal, blockers(bay), blockers(outcome.after)) if goal else None,
        "planned": planned and (planned.before, planned.after),
    }
    return _core.record_line(head, ending)
