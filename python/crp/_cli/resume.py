"""Finds where an interrupted run left off."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from crp import _core
from crp._cli.feed import Feed
from crp._cli.tally import Tally
from crp._model.errors import CrpError
from crp._read.entry import Entry, Found, Rejected, count_of
from crp._read.json_bays import entry_of, for_core
from crp._read.json_text import JsonLines
from crp._read.options import ReadOptions
from crp._write.records import RECORD_START

_BYTES_AT_ONCE = 1 << 20


@dataclass
class Resumption:
    """Consumes the bays that an output answers. An output that is refused stays as it was."""

    options: ReadOptions
    spelled_settings: str
    fingerprint: Callable[[Entry, int], str]
    """Of an entry, at its place in the input."""
    tally: Tally
    kept_bytes: int = 0
    relocations: int = 0

    def skip_finished(self, output: Path, feed: Feed[Found]) -> None:
        try:
            with open(output, "rb") as stream:
                while lines := stream.readlines(_BYTES_AT_ONCE):
                    if not lines[-1].endswith(b"\n") and _is_torn_record(lines[-1]):
                        lines.pop()
                    self._skip(lines, self._expected(feed, len(lines)), output)
        except FileNotFoundError:
            pass
        except OSError as error:
            raise CrpError(f"cannot resume from {output}: {error.strerror}") from None

    def _skip(self, lines: list[bytes], expected: Iterator[str | Entry], output: Path) -> None:
        for line in lines:
            found, status, relocations = _core.finished(line) or ("", "", 0)
            wanted = next(expected, None)
            if isinstance(wanted, Rejected) and wanted.whole_file and status != "invalid":
                raise wanted.error
            entry = None if isinstance(wanted, str) else wanted
            if found != (wanted if entry is None else self.fingerprint(entry, self.tally.bays)):
                raise CrpError(
                    f"cannot resume: {output}, line {self.tally.bays + 1} was not made from this "
                    "input with these settings"
                )
            self.tally.add(entry, status)
            self.relocations += relocations
            self.kept_bytes += len(line)

    def _expected(self, feed: Feed[Found], count: int) -> Iterator[str | Entry]:
        """The next bays, each as its fingerprint if the core can tell that."""
        while count and (taken := feed.next(count)):
            count -= sum(map(count_of, taken))
            for found in taken:
                if not isinstance(found, JsonLines):
                    yield found
                    continue
                known = _core.fingerprints(for_core(found, self.options), self.spelled_settings)
                for index, fingerprint in enumerate(known):
                    yield fingerprint or entry_of(found.item(index), found.name, self.options)


def _is_torn_record(line: bytes) -> bool:
    """A crash may also leave zeros where the data never reached the disk."""
    return RECORD_START.encode().startswith(line.rstrip(b"\0")[: len(RECORD_START)])
