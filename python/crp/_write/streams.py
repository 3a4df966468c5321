"""Where results and notes go: a file or the standard output, and the standard error."""

from __future__ import annotations

import errno
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from crp._model.checks import printable
from crp._model.errors import CrpError
from crp._write.drafts import Draft, Growing


class Write(Protocol):
    def __call__(self, *pieces: str | bytes) -> None:
        """Writes and flushes the pieces, which must be all text or all bytes."""


class ClosedPipe(CrpError):
    """The reader of our output has gone, which the command line takes for no error."""


def say(message: str) -> None:
    with suppress(OSError):
        # In one write, so that the lines of two threads do not run together.
        print(f"crp: {printable(message)}\n", end="", file=sys.stderr, flush=True)


def say_error(text: str) -> None:
    """Says the `error_text` of an error."""
    for line in f"error: {text}".split("\n"):
        say(line)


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
def writing_to(path: Path | None, growing: Growing | None = None) -> Iterator[Write]:
    """Writes to a file, or to the standard output. An old file stays until the new one is whole."""
    has_failed = False

    def failed(error: OSError) -> Exception:
        nonlocal has_failed
        has_failed = True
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

    if path is None:
        stream = sys.stdout
        yield write
        return
    try:
        draft = Draft(path, growing)
    except OSError as error:
        raise failed(error) from None
    stream = draft.stream
    try:
        yield write
        try:
            draft.finish()
        except OSError as error:
            raise failed(error) from None
    except BaseException:
        draft.abandon(has_failed)
        raise


def progress_lines(total: int, what: str, steps: int) -> Callable[[int], None]:
    """Progress for a log file: a line at each of `steps` equal parts of the way."""
    said = 0

    def advance(done: int) -> None:
        nonlocal said
        if steps * done // total > said:
            said = steps * done // total
            say(f"{done:,} of {total:,} {what}")

    return advance
