"""Where results and notes go: a file or the standard output, and the standard error."""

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


class Write(Protocol):
    def __call__(self, *pieces: str | bytes) -> None:
        """Writes and flushes the pieces, which must be all text or all bytes."""


class ClosedPipe(CrpError):
    """The reader of our output has gone, which the command line takes for no error."""


def say(message: str) -> None:
    with suppress(OSError):
        # In one write, so that the lines of two threads do not run together.
        print(f"crp: {printable(message)}\n", end="", file=sys.stderr, flush=True)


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
        message = f"cannot write to {printable(path or 'the standard output')}: {error.strerror}"
        is_closed_on_windows = sys.platform == "win32" and not path and error.errno == errno.EINVAL
        if isinstance(error, BrokenPipeError) or is_closed_on_windows:
            return ClosedPipe(message)
        return CrpError(message)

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


def _opened(path: Path, keep_bytes: int) -> TextIO:
    if keep_bytes:
        os.truncate(path, keep_bytes)
    mode = "a" if keep_bytes else "w"
    return open(path, mode, encoding="utf-8", errors="backslashreplace", newline="")  # type: ignore[return-value]


def progress_lines(total: int, what: str, steps: int) -> Callable[[int], None]:
    """Progress for a log file: a line at each of `steps` equal parts of the way."""
    said = 0

    def advance(done: int) -> None:
        nonlocal said
        if steps * done // total > said:
            said = steps * done // total
            say(f"{done:,} of {total:,} {what}")

    return advance
