"""`crp verify`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

import crp
from crp._cli import inputs
from crp._cli.goals import Goals
from crp._cli.streams import ALL_SOLVED, SOME_UNSOLVED, writing_to
from crp._model.checks import printable, shown
from crp._model.errors import CrpError, FormatError, InvalidPlan
from crp._read.entry import Entry, Rejected
from crp._read.json_bays import json_records
from crp._read.text import blocks_of, text_lines
from crp._write.records import SCHEMA


def run(arguments: Namespace) -> int:
    bays, plans, restricted = arguments.bays, arguments.plans, arguments.restricted
    files = [(file, name) for file, name in inputs.input_files([bays]) if file != plans]
    options = inputs.read_options(arguments)
    entries, goal = inputs.entries_of(files, options), arguments.goal
    goals = None if goal in (None, "sorted", "any") else Goals(Path(goal), options, [])
    checked = valid = 0
    with writing_to(None) as write:
        for entry, record in zip_longest(entries, _plan_records(plans)):
            if isinstance(entry, Rejected) and entry.whole_file:
                raise entry.error
            if goals and entry:
                goal = goals.of(entry, checked)
            checked += 1
            try:
                verdict = f"valid, {_replay(entry, record, restricted, goal)} relocations"
                valid += 1
            except CrpError as error:
                verdict = f"INVALID: {error}"
            write(printable(f"{entry.name if entry else f'plan {checked}'}: {verdict}") + "\n")
        write(f"{valid} of {checked} plans are valid\n")
    return ALL_SOLVED if valid == checked else SOME_UNSOLVED


def _plan_records(path: Path) -> Iterator[dict[str, Any]]:
    try:
        with open(0 if path == inputs.STDIN else path, "rb", buffering=0) as stream:
            lines = text_lines(blocks_of(stream), str(path))
            for place, _, record in json_records(lines, str(path)):
                if isinstance(record, FormatError):
                    raise record
                if not isinstance(record, dict) or not {"moves", "error"} & record.keys():
                    raise FormatError(f'{place}: expected an object with "moves"')
                if record.get("schema", SCHEMA) != SCHEMA:
                    raise FormatError(f"{place}: schema {shown(record['schema'])} is unknown")
                yield record
    except OSError as error:
        raise FormatError(f"{path}: {error.strerror}") from None


def _replay(entry: Entry | None, record: dict[str, Any] | None, restricted: bool, goal: Any) -> int:
    if entry is None:
        raise InvalidPlan("there are more plans than bays")
    if isinstance(entry, Rejected):
        raise entry.error
    if record is None or "moves" not in record:
        raise InvalidPlan(f"no plan ({record['error'] if record else 'the file ends first'})")
    if isinstance(goal, CrpError):
        raise goal
    if (goal := goal or record.get("goal")) == "bay":
        raise InvalidPlan("it was made for a goal; give that with --goal PATH")
    moves = record["moves"]
    if isinstance(moves, list):
        moves = [_move(move) if isinstance(move, dict) else move for move in moves]
    try:
        restricted = restricted or record.get("restricted") is True
        count = crp.verify(entry, moves, restricted=restricted, goal=goal)
    except InvalidPlan as error:
        raise InvalidPlan(f"{error}{_likely_cause(entry, record)}") from None
    if record.get("relocations", count) != count:
        raise InvalidPlan(f"it claims {shown(record['relocations'])} relocations but makes {count}")
    return count


def _move(fields: dict[str, Any]) -> crp.Move:
    return crp.Move._make(fields.get(name) for name in crp.Move._fields)


def _likely_cause(bay: crp.Bay, record: dict[str, Any]) -> str:
    if record.get("name", bay.name) != bay.name:
        return f" (the plan is for {shown(record['name'])})"
    if (height := record.get("max_height", bay.max_height)) != bay.max_height:
        limit = "unlimited" if height is None else shown(height)
        return f" (the plan was made with --max-height {limit})"
    return ""
