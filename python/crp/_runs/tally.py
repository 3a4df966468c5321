"""What a run has done so far, and what it has to say about it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace

from crp._model.entry import Entry, Rejected
from crp._model.questions import error_text
from crp._read.options import ReadOptions
from crp._read.text.lines import Note
from crp._write.streams import say, say_error

ALL_SOLVED, SOME_UNSOLVED, UNUSABLE = 0, 1, 2
"""The exit statuses."""


@dataclass
class Tally:
    statuses: Counter[str] = field(default_factory=Counter)
    unreadable_files: list[str] = field(default_factory=list)
    """The error message of each such file."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unit: str = "bays"
    """What the items are called."""
    shortfall: str = "have no plan"
    """What is said of those that are not solved."""

    @property
    def total(self) -> int:
        return self.statuses.total()

    def add(self, entry: Entry | None, status: str) -> None:
        self.statuses[status] += 1
        if isinstance(entry, Rejected) and entry.whole_file:
            self.unreadable_files.append(error_text(entry.error))

    def listening(self, options: ReadOptions) -> ReadOptions:
        """Options whose messages are kept here, since a task has no terminal."""

        def keeping(messages: list[str]) -> Note:
            return lambda message: None if message in messages else messages.append(message)

        return replace(options, note=keeping(self.notes), warn=keeping(self.warnings))

    def add_up(self, other: Tally, options: ReadOptions) -> None:
        """Adds a task's counts, and passes on its notes and warnings."""
        self.statuses.update(other.statuses)
        self.unreadable_files += other.unreadable_files
        for note in other.notes:
            options.note(note)
        for warning in other.warnings:
            options.warn(warning)

    def take_in(self, other: Tally, options: ReadOptions) -> None:
        """As `add_up`, and says its errors."""
        self.add_up(other, options)
        for error in other.unreadable_files:
            say_error(error)

    def exit_status(self, alone: bool) -> int:
        unsolved = sum(self.statuses[status] for status in ("infeasible", "unsolved", "invalid"))
        if unsolved and not alone:
            say(f"{unsolved:,} of {self.total:,} {self.unit} {self.shortfall}")
        return UNUSABLE if self.unreadable_files else SOME_UNSOLVED if unsolved else ALL_SOLVED
