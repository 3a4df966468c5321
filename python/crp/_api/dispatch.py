"""Serves a live yard's events as JSON Lines. A client may resend them, also after a kill."""

from __future__ import annotations

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from crp._model.checks import flag, shown
from crp._model.errors import CrpError, FormatError
from crp._model.yard.container import Slot
from crp._model.yard.moves import YardMove
from crp._read.yard.arguments import checked_arrival, checked_id, checked_slot, moment, time_in
from crp._read.yard.events import Event, event_of, json_object, key_of
from crp._solving.yard.live import Live, Warn
from crp._write.bays.records import SCHEMA
from crp._write.journal import Entry, Journal, opened_journal


class _Answers:
    """The first answer to each key. They are in a temporary file, so that memory stays small."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.execute("PRAGMA journal_mode = OFF")
        self._database.execute("CREATE TABLE answers (key TEXT PRIMARY KEY, answer TEXT)")

    def get(self, key: str | int | None) -> str | None:
        found = self._run("SELECT answer FROM answers WHERE key = ?", json.dumps(key))
        return found[0] if found else None

    def add(self, key: str | int | None, answer: dict[str, Any]) -> None:
        if key is not None:
            self._run("REPLACE INTO answers VALUES (?, ?)", json.dumps(key), json.dumps(answer))

    def close(self) -> None:
        self._database.close()

    def _run(self, statement: str, *values: str) -> Any:
        try:
            return self._database.execute(statement, values).fetchone()
        except sqlite3.Error as error:
            raise CrpError(f"cannot keep the answers in a temporary file: {error}") from None


def answers(live: Live, lines: Iterable[str | bytes], path: Path | None) -> Iterator[str]:
    with ExitStack() as stack:
        served, journal = stack.enter_context(closing(_Answers())), None
        if path is not None:
            journal = stack.enter_context(opened_journal(path, _checksum(live)))
            for entry in journal.entries():
                _serve_again(live, entry)
                served.add(key_of(entry.event), entry.answer)
        for line in lines:
            if line.strip():
                yield _answer(live, line, served, journal)


def _checksum(live: Live) -> str:
    """Of each container's id and slot. Journals hold it, so it must never change."""
    boxes = sorted(f"{box.id} {box.slot}" for box in live.inventory().containers())
    return hashlib.sha256(json.dumps(boxes).encode()).hexdigest()[:32]


def _answer(live: Live, line: str | bytes, served: _Answers, journal: Journal | None) -> str:
    answer: dict[str, Any] = {"schema": SCHEMA}
    try:
        sent = json_object(line)
        key = key_of(sent)
    except CrpError as error:
        return json.dumps({**answer, "error": str(error)})
    if key is not None:
        if first := served.get(key):
            return first
        answer["key"] = key
    try:
        event = event_of(sent)
        doubts = [f"the field {shown(name)} is not used in {event.name}" for name in event.unknown]
        answer["moves"] = list(map(_record, _serve(live, event, doubts.append)))
    except CrpError as error:
        return json.dumps({**answer, "error": str(error)})
    if doubts:
        answer["warnings"] = doubts
    if journal:
        journal.add(sent, answer)
    served.add(key, answer)
    return json.dumps(answer)


def _serve(live: Live, event: Event, warn: Warn, chosen: Slot | None = None) -> list[YardMove]:
    fields, order, ids = event.fields, live.date_order, list(map(checked_id, event.ids))
    is_exact = flag("exact", fields.get("exact") or False)
    if event.name == "expect":
        live.expect(ids[0], time_in(fields["departure"], order), is_exact)
        return []
    at = moment(fields["at"], order)
    if event.name == "store":
        return live.store(checked_arrival(event.container(), order), at, is_exact, warn, chosen)
    if event.name == "retrieve":
        return live.retrieve(ids, at, warn)
    live.moved(ids[0], checked_slot(fields["slot"]), at, warn)
    return []


def _serve_again(live: Live, entry: Entry) -> None:
    """Makes the moves that were answered, since another version of crp might choose others."""
    try:
        event = event_of(entry.event)
        moves = [
            (move["container"], move["target"] and checked_slot(move["target"]))
            for move in entry.answer["moves"]
        ]
        if event.name == "retrieve":
            live.retrieve_by(moves, moment(event.fields["at"], live.date_order))
        else:
            _serve(live, event, lambda _: None, moves[0][1] if event.name == "store" else None)
    except CrpError as error:
        raise FormatError(
            f"{entry.place}: {error}; start with the layout and the options that the journal had"
        ) from None
    except (LookupError, TypeError):
        raise FormatError(f"{entry.place}: the journal is damaged here") from None


def _record(move: YardMove) -> dict[str, object]:
    return {
        "container": move.container,
        "source": move.source and move.source._asdict(),
        "target": move.target and move.target._asdict(),
        "seconds": round(move.seconds, 6),
    }
