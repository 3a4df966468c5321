"""Where results and notes go, and the exit statuses."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol, TextIO

from crp._model.checks import printable
from crp._model.errors import CrpError
from crp._write.failures import write_failures

ALL_SOLVED, SOME_UNSOLVED, UNUSABLE = 0, 1, 2


class Write(Protocol):
    def __call__(self, *pieces: str | bytes) -> None:
        """Writes and flushes text, or else ASCII bytes."""


class ClosedPipe(Exception):
    """The reader of our output has gone, which is no error."""


def say(message: str) -> None:
    with suppress(OSError):
        print(f"crp: {printable(message)}", file=sys.stderr, flush=True)


def saying_once(kind: str, kept: list[str] | None = None) -> Callable[[str], None]:
    said: set[str] = set()

    def note(message: str) -> None:
        if message not in said:
            said.add(message)
            say(f"{kind}: {message}")
            if kept is not None:
                kept.append(message)

    return note


def use_utf8_stdout() -> None:
    """For formats that programs read, whatever the locale."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")


@contextmanager
def writing_to(path: Path | None, keep_bytes: int = 0) -> Iterator[Write]:
    """Writes after the first `keep_bytes` of the file."""

    def failed(error: OSError) -> Exception:
        is_closed_on_windows = sys.platform == "win32" and not path and error.errno == errno.EINVAL
        if isinstance(error, BrokenPipeError) or is_closed_on_windows:
            return ClosedPipe()
        return CrpError(f"cannot write to {path or 'the standard output'}: {error.strerror}")

    def write(*pieces: str | bytes) -> None:
        try:
            for piece in pieces:
                if isinstance(piece, str):
                    stream.write(piece)
                else:
                    stream.buffer.write(piece)
            stream.flush()
        except OSError as error:
            raise failed(error) from None

    try:
        stream = sys.stdout if path is None else _opened(path, keep_bytes)
    except OSError as error:
        raise failed(error) from None
    try:
        yield write
    finally:
        if path is not None:
            with suppress(OSError):  # every write was flushed, so this one has been reported
                stream.close()


def write_bytes(path: Path, content: bytes) -> None:
    with write_failures(path):
        path.write_bytes(content)


def _opened(path: Path, keep_bytes: int) -> TextIO:
    if keep_bytes:
        os.truncate(path, keep_bytes)
    mode = "a" if keep_bytes else "w"
    return open(path, mode, encoding="utf-8", errors="backslashreplace", newline="")  # type: ignore[return-value]


def progress_lines(total: int, what: str, steps: int) -> Callable[[int], None]:
    """For a log: a line at each step of the way."""
    said = 0

    def advance(done: int) -> None:
        nonlocal said
        if steps * done // total > said:
            said = steps * done // total
            say(f"{done:,} of {total:,} {what}")

    return advance
