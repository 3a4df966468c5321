"""Checks a chunk of plans against their bays."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from crp import _core
from crp._api.retrieval import verify
from crp._model.aliases import JsonObject
from crp._model.bays.bay import Bay
from crp._model.bays.entry import Entry, Rejected
from crp._model.bays.plan import Move
from crp._model.checks import printable, shown
from crp._model.errors import CrpError, FormatError, InvalidPlan
from crp._model.spelling import spelled
from crp._read.bays.json_bays import entry_of, for_core
from crp._read.content import Found
from crp._read.options import ReadOptions
from crp._read.text.json_text import JsonLines, JsonValue
from crp._runs.goals import Goals
from crp._runs.jobs.bays import spliced
from crp._runs.tally import Tally
from crp._stored import versions


class Pair(NamedTuple):
    """One bay and its plan, or two runs of lines of one length. Either file may end first."""

    place: int
    bays: Found | None
    plans: JsonValue | JsonLines | None


class Rules(NamedTuple):
    options: ReadOptions
    restricted: bool
    goal: str | None
    goals: Goals | None


@dataclass
class Verdicts:
    pieces: list[bytes] = field(default_factory=list)
    """Their lines, in UTF-8."""
    tally: Tally = field(default_factory=Tally)
    error: CrpError | None = None
    """Why the input cannot be read past them."""


def check(pairs: list[Pair], rules: Rules) -> Verdicts:
    verdicts = Verdicts()
    rules = rules._replace(options=verdicts.tally.listening(rules.options))
    try:
        for pair in pairs:
            if isinstance(pair.bays, JsonLines) and isinstance(pair.plans, JsonLines):
                _check_lines(pair.place, pair.bays, pair.plans, rules, verdicts)
            else:
                verdicts.pieces.append(_verdict(pair, rules, verdicts.tally))
    except CrpError as error:
        verdicts.error = error
    return verdicts


def _check_lines(
    place: int, bays: JsonLines, plans: JsonLines, rules: Rules, verdicts: Verdicts
) -> None:
    lines = for_core(bays, rules.options)
    text, written = _core.check_lines(lines, plans.texts, rules.restricted, rules.goal)
    if written.assumed_height:
        rules.options.note_no_height()
    left = [line.index for line in written.leftovers]
    verdicts.tally.statuses["valid"] += len(bays) - len(left)
    others = (Pair(place + at, bays[at : at + 1], plans.item(at)) for at in left)
    inserts = (_verdict(pair, rules, verdicts.tally) for pair in others)
    for piece in spliced(text, written, inserts):
        verdicts.pieces.append(piece)  # one by one, so that those before an error are kept


def _verdict(pair: Pair, rules: Rules, tally: Tally) -> bytes:
    place, bay, plan = pair
    entry = entry_of(bay.item(0), bay.name, rules.options) if isinstance(bay, JsonLines) else bay
    record = None if plan is None else record_of(plan)
    if isinstance(entry, Rejected) and entry.whole_file:
        raise entry.error
    goal = rules.goals.of(entry, place) if rules.goals and entry else rules.goal
    try:
        verdict = f"valid, {_replay(entry, record, rules.restricted, goal)} relocations"
        tally.statuses["valid"] += 1
    except CrpError as error:
        verdict = f"INVALID: {error}"
        tally.statuses["invalid"] += 1
    return (printable(f"{entry.name if entry else f'plan {place + 1}'}: {verdict}") + "\n").encode()


def record_of(plan: JsonValue | JsonLines) -> JsonObject:
    """The record of one plan."""
    item = plan.item(0) if isinstance(plan, JsonLines) else plan
    record = item.value
    if isinstance(record, FormatError):
        raise record
    if not isinstance(record, dict) or not {"moves", "error"} & record.keys():
        raise FormatError(f'{item.place}: expected an object with "moves"')
    if record.get("schema", versions.RECORD) != versions.RECORD:
        raise FormatError(f"{item.place}: schema {shown(record['schema'])} is unknown")
    return record


def _replay(entry: Entry | None, record: JsonObject | None, restricted: bool, goal: Any) -> int:
    if entry is None:
        raise InvalidPlan("there are more plans than bays")
    if isinstance(entry, Rejected):
        raise entry.error
    if record is None or (record.get("moves") is None and "error" in record):
        raise InvalidPlan(f"no plan ({record['error'] if record else 'the file ends first'})")
    if isinstance(goal, CrpError):
        raise goal
    if (goal := goal or record.get("goal")) == "bay":
        raise InvalidPlan(
            f"it was made for a goal; give that with {spelled('goal', 'PATH')}", option="goal"
        )
    try:
        restricted = restricted or record.get("restricted") is True
        count = verify(entry, moves_in(record, entry), restricted=restricted, goal=goal)
    except InvalidPlan as error:
        raise InvalidPlan(f"{error}{_likely_cause(entry, record)}") from None
    if record.get("relocations", count) != count:
        raise InvalidPlan(f"it claims {shown(record['relocations'])} relocations but makes {count}")
    return count


def moves_in(record: JsonObject, bay: Bay) -> Any:
    """A record's moves as `verify` takes them, or whatever else stands in their place."""
    moves = record.get("moves")
    if not isinstance(moves, list):
        return moves
    # Parquet holds every id as text.
    ids = {id_ for stack in bay.ids or () for id_ in stack}
    numbered = {str(id_): id_ for id_ in ids if isinstance(id_, int) and str(id_) not in ids}
    return [_move(move, numbered) if isinstance(move, dict) else move for move in moves]


def _move(fields: JsonObject, numbered: dict[str, int]) -> Move:
    move = Move._make(fields.get(name) for name in Move._fields)
    if isinstance(move.container, str) and move.container in numbered:
        return move._replace(container=numbered[move.container])
    return move


def _likely_cause(bay: Bay, record: JsonObject) -> str:
    if record.get("name", bay.name) != bay.name:
        return f" (the plan is for {shown(record['name'])})"
    if (height := record.get("max_height", bay.max_height)) != bay.max_height:
        limit = "unlimited" if height is None else shown(height)
        return f" (the plan was made with {spelled('max_height', str(limit))})"
    return ""
