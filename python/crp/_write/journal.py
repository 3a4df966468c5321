"""The journal of `crp dispatch`: each event that was served, with its answer.

It is JSON Lines. The first line has the format's version, and a checksum of the yard at the start.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from crp._model.checks import printable
from crp._model.errors import CrpError, FormatError
from crp._write.lock import sole_writer

_VERSION = 1
_OPENING = b'{"journal": '


class Entry(NamedTuple):
    place: str
    event: dict[str, Any]
    answer: dict[str, Any]


class Journal:
    def __init__(self, file: BinaryIO, path: Path, start: str) -> None:
        self._file, self._path, self._name, self._start = file, path, printable(path), start

    def entries(self) -> Iterator[Entry]:
        """Reads the journal to its end, which must be done before anything is added.

        A last line that a kill cut short was never answered, so it is dropped.
        """
        self._file.seek(0)
        first = self._file.readline()
        if not (first.startswith(_OPENING) or _OPENING.startswith(first)):
            raise FormatError(
                f"{self._name} is not a journal of crp dispatch, and is left as it is"
            )
        if not first.endswith(b"\n"):
            self._begin()
            return
        self._check_header(self._parsed(first, 1))
        whole = len(first)
        for number, line in enumerate(self._file, 2):
            if not line.endswith(b"\n"):
                break
            whole += len(line)
            if line.isspace():
                continue
            record = self._parsed(line, number)
            if not all(isinstance(record.get(part), dict) for part in ("event", "answer")):
                raise self._damaged(number)
            yield Entry(f"{self._name}, line {number}", record["event"], record["answer"])
        self._file.truncate(whole)

    def add(self, event: dict[str, Any], answer: dict[str, Any]) -> None:
        """Returns once the entry is on the disk."""
        self._write({"event": event, "answer": answer})

    def _begin(self) -> None:
        self._file.truncate(0)
        self._write({"journal": _VERSION, "start": self._start})
        with suppress(OSError):  # Windows cannot open a folder, and need not
            folder = os.open(self._path.resolve().parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    def _write(self, record: dict[str, Any]) -> None:
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())

    def _check_header(self, header: dict[str, Any]) -> None:
        if header["journal"] != _VERSION:
            raise FormatError(f"{self._name} is from a later version of crp; upgrade crp")
        if header.get("start") != self._start:
            raise CrpError(
                f"{self._name} was begun with other containers in the yard; start with the same "
                "export as then, or give the new export a new journal"
            )

    def _parsed(self, line: bytes, number: int) -> dict[str, Any]:
        with suppress(ValueError, RecursionError):
            if isinstance(record := json.loads(line), dict):
                return record
        raise self._damaged(number)

    def _damaged(self, number: int) -> FormatError:
        return FormatError(f"{self._name}, line {number}: the journal is damaged here")


@contextmanager
def opened_journal(path: Path, start: str) -> Iterator[Journal]:
    """Opens or makes the journal of a yard whose containers at first had the checksum `start`."""
    if path.exists() and not path.is_file():
        raise CrpError(f"the journal {printable(path)} must be a plain file")
    try:
        with sole_writer(path), path.open("a+b") as file:
            yield Journal(file, path, start)
    except OSError as error:
        raise CrpError(f"cannot keep the journal {printable(path)}: {error.strerror}") from None
