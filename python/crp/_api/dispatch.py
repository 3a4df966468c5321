"""Serves a live yard's events as JSON Lines. A client may resend them, also after a kill."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from crp._api.answers import Answers, FirstAnswer, digest
from crp._model.checks import flag, shown
from crp._model.errors import CrpError, FormatError
from crp._model.labels import plain_id
from crp._model.yard.moves import YardMove
from crp._read.yard.arguments import (
    check_no_cargo_in_groups,
    checked_arrival,
    checked_id,
    checked_slot,
    moment,
    time_in,
)
from crp._read.yard.events import Event, bounded_lines, event_of, is_blank, json_object, key_of
from crp._solving.yard.live import Live, PastMove, Warn
from crp._solving.yard.live_state import LiveState
from crp._write.bays.records import SCHEMA
from crp._write.journal import Entry, Journal, opened_journal


class _Bookmark(NamedTuple):
    """How far a live yard has followed a journal."""

    start: str
    check: str
    """That of the last entry."""
    events: int
    """The yard's count of events at that point."""


class Dispatcher:
    """A live yard, with the answers that it has given."""

    def __init__(self, live: Live) -> None:
        self.live = live
        self._answers = Answers()
        self._bookmark: _Bookmark | None = None

    def pickled(self) -> dict[str, Any]:
        bookmark = self._bookmark and tuple(self._bookmark)
        return {**self.live.state().pickled(), "answers": self._answers.rows(), "journal": bookmark}

    @staticmethod
    def unpickled(pickled: dict[str, Any]) -> Dispatcher:
        fields = dict(pickled)
        rows, bookmark = fields.pop("answers", ()), fields.pop("journal", None)
        dispatcher = Dispatcher(Live(LiveState.unpickled(fields)))
        dispatcher._answers = Answers(rows)
        dispatcher._bookmark = bookmark and _Bookmark(*bookmark)
        return dispatcher

    def answers(self, lines: Iterable[str | bytes], path: Path | None) -> Iterator[str]:
        with ExitStack() as stack:
            journal = None if path is None else stack.enter_context(opened_journal(path))
            if journal:
                self._catch_up(journal)
            for line in bounded_lines(lines):
                if not is_blank(line):
                    yield self._answer(line, journal)

    def _answer(self, line: str | bytes, journal: Journal | None) -> str:
        answer: dict[str, Any] = {"schema": SCHEMA}
        try:
            sent = json_object(line)
            key = key_of(sent)
        except CrpError as error:
            return json.dumps({**answer, "error": str(error)})
        if key is not None:
            answer["key"] = key
            if first := self._answers.get(key):
                reused = f"the key {shown(key)} was another event's; give each event its own"
                is_resent = first.event == digest(sent)
                return first.answer if is_resent else json.dumps({**answer, "error": reused})
        if journal:
            self._check_in_step(journal)
        answer |= _outcome(self.live, sent)
        text = json.dumps(answer)
        if key is not None:
            self._answers.add(key, FirstAnswer(digest(sent), text))
        # An error changes nothing, but its key must get the same error after a restart.
        if journal and (key is not None or "error" not in answer):
            journal.add(sent, answer)
            self._mark(journal)
        return text

    def _mark(self, journal: Journal) -> None:
        assert journal.start
        self._bookmark = _Bookmark(journal.start, journal.check, self.live.events)

    def _check_in_step(self, journal: Journal) -> None:
        if self._bookmark and self._bookmark.events != self.live.events:
            raise CrpError(
                f"the live yard was told of events that {journal.name} lacks; give it a new journal"
            )

    def _catch_up(self, journal: Journal) -> None:
        """Makes the journal's events that the yard has not yet had: all of them, or none."""
        if journal.start is None:
            journal.begin(_checksum(self.live))
        else:
            before = self.live.state()
            try:
                with self._answers.all_or_none():
                    for entry in self._unseen(journal):
                        self._repeat(entry)
            except BaseException:
                self.live = Live(before)
                raise
            journal.mend_end()
        self._mark(journal)

    def _unseen(self, journal: Journal) -> Iterator[Entry]:
        entries, bookmark = journal.entries(), self._bookmark
        if bookmark and bookmark.start == journal.start:
            self._check_in_step(journal)
            while journal.check != bookmark.check:
                if next(entries, None) is None:
                    raise CrpError(f"{journal.name} lacks events that this live yard has served")
        elif journal.start != _checksum(self.live):
            raise CrpError(
                f"{journal.name} was begun with other containers in the yard; start with the same "
                "export as then, or give the new export a new journal"
            )
        return entries

    def _repeat(self, entry: Entry) -> None:
        try:
            key = key_of(entry.event)
            if key != entry.answer.get("key") or (key is not None and self._answers.get(key)):
                raise _Disagreement
            if "error" not in entry.answer:
                _make_again(self.live, event_of(entry.event), entry.answer["moves"])
        except CrpError as error:
            raise FormatError(
                f"{entry.place}: {error}; either the journal is damaged, or it was kept with "
                "another layout or other options"
            ) from None
        except (_Disagreement, LookupError, TypeError):
            raise FormatError(f"{entry.place}: the journal is damaged here") from None
        if key is not None:
            self._answers.add(key, FirstAnswer(digest(entry.event), json.dumps(entry.answer)))


class _Disagreement(Exception):
    """A journal's answer is not one to the event beside it."""


def _checksum(live: Live) -> str:
    """Of each container's id and slot. Journals hold it, so it must never change."""
    boxes = sorted(f"{box.id} {box.slot}" for box in live.inventory().containers())
    return hashlib.sha256(json.dumps(boxes).encode()).hexdigest()[:32]


def _outcome(live: Live, sent: dict[str, Any]) -> dict[str, Any]:
    """The answer's moves and warnings, or its error."""
    try:
        event = event_of(sent)
        event.check_all_known()
        doubts = [f"the field {shown(name)} is not used in {event.name}" for name in event.unknown]
        moves = list(map(_record, _serve(live, event, doubts.append)))
    except CrpError as error:
        return {"error": str(error)}
    return {"moves": moves, "warnings": doubts} if doubts else {"moves": moves}


def _is_exact(event: Event) -> bool:
    return flag("exact", event.fields.get("exact") or False)


def _serve(live: Live, event: Event, warn: Warn) -> list[YardMove]:
    fields, yard, ids = event.fields, live.empty, list(map(checked_id, event.ids))
    if event.name == "expect":
        told_at = None if fields.get("at") is None else moment(fields["at"], yard)
        live.expect(ids[0], time_in(fields["departure"], yard), _is_exact(event), told_at)
        return []
    at = moment(fields["at"], yard)
    if event.name == "store":
        box = checked_arrival(event.container(), yard)
        check_no_cargo_in_groups(box)
        return live.store(box, at, _is_exact(event), warn)
    if event.name == "retrieve":
        return live.retrieve(ids, at, warn)
    live.moved(ids[0], checked_slot(fields["slot"]), at, warn)
    return []


def _make_again(live: Live, event: Event, records: list[dict[str, Any]]) -> None:
    """Makes the moves that were answered. Today's layout, or today's crp, might choose others."""
    fields, yard = event.fields, live.empty
    moves = list(map(_past_move, records))
    _check_agree(event, moves)
    if event.name == "expect":
        departure = time_in(fields["departure"], yard)
        try:
            _serve(live, event, _ignore)
        except CrpError:
            # Up to 5202eb6, its time was not read.
            live.expect(event.ids[0], departure, _is_exact(event))
        return
    at = moment(fields["at"], yard)
    if event.name == "store":
        assert moves[0].target
        box = checked_arrival(event.container(), yard)
        live.store_at(box, at, _is_exact(event), moves[0].target)
    elif event.name == "retrieve":
        live.retrieve_by(moves, at)
    else:
        live.put_at(event.ids[0], checked_slot(fields["slot"]), at, _ignore)


def _check_agree(event: Event, moves: list[PastMove]) -> None:
    named = sorted(map(plain_id, event.ids))
    arriving = [plain_id(move.container) for move in moves if move.target and not move.source]
    leaving = sorted(plain_id(move.container) for move in moves if not move.target)
    if event.name == "store":
        agree = arriving == named and len(moves) == 1
    elif event.name == "retrieve":
        agree = leaving == named and not arriving
    else:
        agree = not moves
    if not agree:
        raise _Disagreement


def _ignore(_warning: str) -> None:
    pass


def _past_move(record: dict[str, Any]) -> PastMove:
    source, target = (record[end] and checked_slot(record[end]) for end in ("source", "target"))
    return PastMove(record["container"], source, target)


def _record(move: YardMove) -> dict[str, object]:
    return {
        "container": move.container,
        "source": move.source and move.source._asdict(),
        "target": move.target and move.target._asdict(),
        "seconds": round(move.seconds, 6),
    }
