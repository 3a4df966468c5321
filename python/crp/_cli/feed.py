"""Reads input ahead on its own thread, so that a slow pipe never holds back finished results."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from threading import Condition, Thread

from crp._model.bay import Bay
from crp._read.entry import Entry

_SLOTS_AHEAD = 60_000


def _slots(entry: Entry) -> int:
    """A rough measure of the memory that an entry takes."""
    return 30 + (sum(map(len, entry.stacks)) + len(entry.stacks) if isinstance(entry, Bay) else 0)


class Feed:
    def __init__(self, entries: Iterator[Entry]) -> None:
        self._waiting: deque[tuple[Entry, int]] = deque()
        self._slots = 0
        self._ended = False
        self._failure: BaseException | None = None
        self._changed = Condition()
        Thread(target=self._read, args=(entries,), daemon=True).start()

    def _read(self, entries: Iterator[Entry]) -> None:
        try:
            for entry in entries:
                slots = _slots(entry)
                with self._changed:
                    self._waiting.append((entry, slots))
                    self._slots += slots
                    if len(self._waiting) <= 2:
                        self._changed.notify()
                    while self._slots > _SLOTS_AHEAD and len(self._waiting) >= 2:
                        self._changed.wait()
        except BaseException as failure:
            self._failure = failure
        with self._changed:
            self._ended = True
            self._changed.notify()

    def wait_for(self, count: int, timeout: float | None) -> list[Entry]:
        """The next one or two entries, left in place; fewer at the end or after the timeout."""
        with self._changed:
            self._changed.wait_for(lambda: self._ended or len(self._waiting) >= count, timeout)
            return [self._waiting[index][0] for index in range(min(count, len(self._waiting)))]

    def take(self, most: int) -> list[Entry]:
        """What has arrived, without waiting."""
        with self._changed:
            taken = [self._waiting.popleft() for _ in range(min(most, len(self._waiting)))]
            self._slots -= sum(slots for _, slots in taken)
            self._changed.notify()
        return [entry for entry, _ in taken]

    def __iter__(self) -> Iterator[Entry]:
        while not self.ends_after(0):
            self.wait_for(1, timeout=0.1)
            yield from self.take(1_000)

    def ends_after(self, count: int) -> bool:
        with self._changed:
            if self._failure is not None and not self._waiting:
                raise self._failure
            return self._ended and self._failure is None and len(self._waiting) == count
