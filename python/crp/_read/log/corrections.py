"""Applies the EDIFACT messages that cancel, delete, change or replace earlier ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, count, pairwise

from crp._model.labels import counted
from crp._read.fields.sheets import Body, Sheet
from crp._read.options import ReadOptions
from crp._read.values.events import MESSAGE_HEADER, MessageMark

_OF_A_MESSAGE = ("1", "5")
"""The functions of a cancellation and a replacement."""
_OF_ITS_ITEMS = ("3", "4")
"""The functions of a deletion and a change."""
_CORRECTS = tuple(f"{function}\x1f" for function in (*_OF_A_MESSAGE, *_OF_ITS_ITEMS))


def corrected(sheet: Sheet, options: ReadOptions) -> Sheet:
    """A table of messages with only the reports that stand. Any other table is left as it is."""
    if sheet.headers[-1:] != [MESSAGE_HEADER]:
        return sheet
    lines, (*columns, marks), overflowing = sheet.body
    if any(mark.startswith(_CORRECTS) for mark in marks.cells):
        ids, kinds, times, *_, senders = (column.cells for column in columns)
        dropped = _Ledger(ids, kinds, times, senders).dropped(marks.cells)
        options.note(f"corrections, and what they correct: {counted(len(dropped), 'row')} left out")
        stands = [index not in dropped for index in range(len(lines))]
        lines, columns = list(compress(lines, stands)), [c.keeping(stands) for c in columns]
    result = replace(sheet, headers=sheet.headers[:-1])
    result.body = Body(lines, columns, overflowing)
    return result


class _Ledger:
    """Reports are known by the indices of their rows."""

    def __init__(
        self, ids: list[str], kinds: list[str], times: list[str], senders: list[str]
    ) -> None:
        self._ids, self._kinds, self._times, self._senders = ids, kinds, times, senders
        self._dropped: set[int] = set()
        self._messages: dict[tuple[str, str], dict[str, list[int]]] = {}
        """By sender and number: the reports that the message stands for now, by container."""
        self._of_box: dict[str, list[int]] = defaultdict(list)
        self._of_event: dict[tuple[str, str, str], list[int]] = defaultdict(list)

    def dropped(self, marks: list[str]) -> set[int]:
        starts = [*compress(count(), marks), len(marks)]
        waiting = []
        for rows in (range(*ends) for ends in pairwise(starts)):
            mark = MessageMark(*marks[rows[0]].split("\x1f")[:3])
            # The files of a folder need not be in the order of sending.
            if mark.previous and self._key(rows, mark.previous) not in self._messages:
                waiting.append((mark, rows))
            else:
                self._apply(mark, rows)
        for mark, rows in waiting:
            self._apply(mark, rows)
        return self._dropped

    def _key(self, rows: range, number: str) -> tuple[str, str]:
        return self._senders[rows[0]], number

    def _apply(self, mark: MessageMark, rows: range) -> None:
        earlier = self._messages.get(self._key(rows, mark.previous)) if mark.previous else None
        is_correction = mark.function in (*_OF_A_MESSAGE, *_OF_ITS_ITEMS)
        if is_correction and earlier is not None:
            boxes = (
                list(earlier) if mark.function in _OF_A_MESSAGE else [self._ids[r] for r in rows]
            )
            self._dropped.update(row for box in boxes for row in earlier.pop(box, ()))
        elif is_correction:
            self._dropped.update(old for row in rows for old in self._meant_by(row, mark))
        if mark.withdraws:
            self._dropped.update(rows)
            return
        own = self._key(rows, mark.number)
        # A later correction may name this message, or the first of its line. One that is sent
        # twice is corrected twice.
        is_resent = own in self._messages and self._event(rows[0]) in self._of_event
        reports = earlier if is_correction and earlier is not None else {}
        reports = self._messages[own] = (
            self._messages[own] if is_resent and not is_correction else reports
        )
        if is_correction and mark.previous:
            self._messages[self._key(rows, mark.previous)] = reports
        for row in rows:
            reports.setdefault(self._ids[row], []).append(row)
            self._of_box[self._ids[row]].append(row)
            self._of_event[self._event(row)].append(row)

    def _event(self, row: int) -> tuple[str, str, str]:
        return self._ids[row], self._kinds[row], self._times[row]

    def _meant_by(self, row: int, mark: MessageMark) -> Iterator[int]:
        """With no known reference: the same event, or else the box's last one if that is alike."""
        same = [old for old in self._of_event.pop(self._event(row), ()) if old not in self._dropped]
        reports = self._of_box[self._ids[row]]
        while reports and reports[-1] in self._dropped:
            reports.pop()
        if same or mark.previous:
            yield from same
        elif reports and self._kinds[reports[-1]] == self._kinds[row]:
            yield reports[-1]
