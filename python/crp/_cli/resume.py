"""Finds where an interrupted run left off."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from crp._model.errors import CrpError
from crp._read.entry import Entry, Rejected
from crp._write.records import RECORD_START


@dataclass
class Tally:
    """What the output holds so far."""

    statuses: Counter[str] = field(default_factory=Counter)
    unreadable_files: int = 0
    relocations: int = 0
    """In the lines that were kept from an earlier run."""

    def add(self, entry: Entry, status: str) -> None:
        self.statuses[status] += 1
        self.unreadable_files += isinstance(entry, Rejected) and entry.whole_file


def skip_finished(
    output: Path, entries: Iterator[Entry], fingerprint: Callable[[Entry, int], str], tally: Tally
) -> int:
    """Consumes the entries that `output` answers, and returns the length of their lines.

    `fingerprint` takes an entry and its place in the input. Nothing is changed, so an output
    that is refused stays as it was.
    """
    kept = 0
    try:
        with open(output, "rb") as lines:
            for number, line in enumerate(lines, 1):
                if not line.endswith(b"\n") and _is_torn_record(line):
                    break
                found, status, relocations = _identify(line)
                entry = next(entries, None)
                if isinstance(entry, Rejected) and entry.whole_file and status != "invalid":
                    raise entry.error
                if entry is None or found != fingerprint(entry, number - 1):
                    raise CrpError(
                        f"cannot resume: {output}, line {number} was not made from this input "
                        "with these settings"
                    )
                tally.add(entry, status)
                tally.relocations += relocations
                kept += len(line)
    except FileNotFoundError:
        pass
    except OSError as error:
        raise CrpError(f"cannot resume from {output}: {error.strerror}") from None
    return kept


def _is_torn_record(line: bytes) -> bool:
    """A crash may also leave zeros where the data never reached the disk."""
    return RECORD_START.encode().startswith(line.rstrip(b"\0")[: len(RECORD_START)])


def _identify(line: bytes) -> tuple[object, str, int]:
    try:
        record = json.loads(line)
        return record["fingerprint"], str(record["status"]), int(record["relocations"] or 0)
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
        return None, "", 0
