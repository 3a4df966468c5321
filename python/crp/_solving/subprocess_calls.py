"""Runs a call in a process of its own, for a library that cannot be stopped from within.

HiGHS may go minutes without looking at its clock or its callbacks. A helper that has answered is
kept for the next call, and each ends when its input does, so none outlives its caller.
"""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from crp._model.errors import CrpError

Answer = TypeVar("Answer")

_POLL_SECONDS = 0.005
_idle: dict[int, list[subprocess.Popen[bytes]]] = defaultdict(list)
"""The idle helpers, by the process that started them, since a fork inherits this."""


def call(
    function: Callable[..., Answer], arguments: tuple[object, ...], must_stop: Callable[[], bool]
) -> Answer | None:
    """Returns the function's result, or `None` if it had to stop."""
    if must_stop():
        return None
    try:
        process = _idle[os.getpid()].pop()
    except IndexError:
        process = _started()
    answers: list[Answer] = []

    def ask() -> None:
        assert process.stdin
        assert process.stdout
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            pickle.dump((function, arguments), process.stdin)
            process.stdin.flush()
            answers.append(pickle.load(process.stdout))

    asking = Thread(target=ask, daemon=True)
    try:
        asking.start()
        while asking.is_alive():
            if must_stop():
                return None
            asking.join(_POLL_SECONDS)
        if not answers:
            raise CrpError("the process that runs HiGHS has died, perhaps for lack of memory")
        return answers[0]
    finally:
        if answers and not asking.is_alive():
            _idle[os.getpid()].append(process)
        else:
            _end(process)


def _started() -> subprocess.Popen[bytes]:
    """Starts a helper in its own session or Windows group, where Ctrl-C does not reach it."""
    script = f"import sys; sys.path[:] = {sys.path!a}; from {__name__} import serve; serve()"
    return subprocess.Popen(
        [sys.executable, "-c", script],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:
        pass


@atexit.register
def _end_idle() -> None:
    for process in _idle.pop(os.getpid(), []):
        _end(process)


def serve() -> None:
    calls: SimpleQueue[Any] = SimpleQueue()

    def listen(source: int) -> None:
        try:
            with open(source, "rb") as stream:
                while True:
                    calls.put(pickle.load(stream))
        finally:
            os._exit(0)

    # On Windows, a library that looks at the standard input as it loads waits for any read of it.
    source = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    # A library that prints must not spoil the answers.
    with open(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        Thread(target=listen, args=(source,), daemon=True).start()
        while True:
            function, arguments = calls.get()
            pickle.dump(function(*arguments), answers)
            answers.flush()
