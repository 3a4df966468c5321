"""The `crp` command. It parses its arguments, calls `crp.commands`, and prints what it hears."""

import gc
import io
import os
import shlex
import sys
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import partial

import crp
import crp.commands
from crp._cli.arguments import parsed

_UNUSABLE = 2
# These are the statuses of a program that the signal has killed.
_INTERRUPTED = 130
_CLOSED_PIPE = 141
# This is EX_SOFTWARE in sysexits.h.
_INTERNAL_ERROR = 70


def main() -> None:
    # A yard is many small objects with no cycles, which the garbage collector would walk again and
    # again.
    gc.set_threshold(50_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        command, keywords = parsed()
        fields = ("size", "weight") if command == "dispatch" else ()
        with crp.listening(_say, partial(as_flags, fields=fields)):
            sys.exit(_run(command, keywords))
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        try:
            sys.stdout.flush()
        except OSError:  # already reported; Python would complain again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def as_flags(options: Sequence[tuple[str, str | None]], fields: Collection[str] = ()) -> str:
    """Options as they are typed. The `fields` are given in an event instead."""
    words = []
    for name, value in options:
        flag = "--" + name.removesuffix("_").replace("_", "-")
        words.append(f'the field "{name}"' if name in fields else flag)
        if value is not None:
            words.append(shlex.quote(value))
    return " ".join(words)


def _run(command: str, keywords: dict[str, object]) -> int:
    try:
        return int(getattr(crp.commands, command)(**keywords))
    except crp.InternalError as error:
        _say(crp.Notice("error", "internal", f"a fault in crp, and not in the input: {error}"))
        return _INTERNAL_ERROR
    except crp.CrpError as error:
        if error.code == "closed_pipe":
            return _CLOSED_PIPE
        message = str(error)
        layout = ""
        if error.code == "needs_layout":
            # It comes without a prefix, ready to paste.
            message, _, layout = message.partition("\n")
        _say(crp.Notice("error", error.code, message))
        if layout:
            print(layout, file=sys.stderr)
        return _UNUSABLE


def _say(notice: crp.Notice) -> None:
    lines = "".join(f"crp: {line}\n" for line in str(notice).split("\n"))
    with suppress(OSError):
        # In one write, so that the lines of two threads do not run together.
        print(lines, end="", file=sys.stderr, flush=True)
