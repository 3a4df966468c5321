"""The one channel for all that a call has to say besides its result."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeAlias

from crp._model.checks import printable
from crp._model.errors import CrpError
from crp._model.questions import InDoubt
from crp._model.spelling import SPELLING, Spelling

_NOT_THE_USERS = ("crp", "contextlib")


class Notice(NamedTuple):
    """Something that a call has to say besides its result. As text, it is safe to print.

    Attributes:
        level: `"status"` tells how the work goes, `"note"` what was assumed, and `"warning"` what
            may well be wrong. `"failure"` and `"error"` are about a bay or a file that a long run
            has left out.
        code: What it is about, for programs. `docs/messages.md` lists the codes.
        message: The same for people.
        option: The option that it is about, if there is one.
    """

    level: str
    code: str
    message: str
    option: str | None = None

    def __str__(self) -> str:
        # Questions take several lines, and each is printable already.
        text = self.message if self.code == InDoubt.code else printable(self.message)
        return text if self.level in ("status", "failure") else f"{self.level}: {text}"


class CrpWarning(UserWarning):
    """How a `Notice` of a warning, or worse, reaches a caller who is not `listening`.

    Attributes:
        code: As for a `Notice`.
        option: As for a `Notice`.
    """

    code = ""
    option: str | None = None


Listener: TypeAlias = Callable[[Notice], None]


def _tell_python(notice: Notice) -> None:
    if notice.level in ("status", "note"):
        from logging import getLogger

        getLogger("crp").info(notice.message, extra={"code": notice.code})
        return
    warning = CrpWarning(notice.message)
    warning.code = notice.code
    warning.option = notice.option
    warnings.warn(warning, stacklevel=_frames_to_the_caller())


def _frames_to_the_caller() -> int:
    """The stack level, as its own caller counts, of the first frame that is the user's."""
    frame = sys._getframe(1)
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame = frame.f_back
        level += 1
    return level


LISTENER: ContextVar[Listener] = ContextVar("listener", default=_tell_python)


@contextmanager
def listening(listener: Listener, spelling: Spelling | None = None) -> Iterator[None]:
    """Hands each `Notice` of the calls within it to a function, and not to `warnings` or `logging`.

    Args:
        listener: It takes a `Notice`, perhaps on another thread.
        spelling: It takes a list of options, each a name and a value or `None`, and gives the text
            by which messages name them. By default they name Python's keywords.

    Returns:
        A context manager.

    Raises:
        Exception: Whatever the listener raises comes out of the call that it heard.

    Examples:
        >>> import crp
        >>> heard = []
        >>> with crp.listening(heard.append):
        ...     plan = crp.Yard.from_stacks([[[1]], [[2]]]).dig("1-1-1")
        >>> [(notice.level, notice.code) for notice in heard]
        [('note', 'approach_not_counted')]
    """
    earlier_listener = LISTENER.set(listener)
    earlier_spelling = SPELLING.set(spelling or SPELLING.get())
    try:
        yield
    finally:
        SPELLING.reset(earlier_spelling)
        LISTENER.reset(earlier_listener)


@contextmanager
def recording() -> Iterator[list[str]]:
    """Keeps what is assumed or doubted within it, for a report that lists that. Each such notice
    is passed on once.
    """
    messages: list[str] = []
    seen: set[Notice] = set()
    listener = LISTENER.get()

    def record(notice: Notice) -> None:
        if notice.level in ("note", "warning"):
            if notice in seen:
                return
            seen.add(notice)
            messages.append(notice.message)
        listener(notice)

    with listening(record):
        yield messages


@contextmanager
def muting(code: str) -> Iterator[None]:
    """Passes on every notice within it but those of one code."""
    listener = LISTENER.get()
    with listening(lambda notice: None if notice.code == code else listener(notice)):
        yield


def notice_of(error: CrpError) -> Notice:
    return Notice("error", error.code, str(error), error.option)


def ignore(_notice: Notice) -> None:
    """The listener for work that is done in silence."""


def tell(notice: Notice) -> None:
    LISTENER.get()(notice)


def tell_status(code: str, message: str) -> None:
    tell(Notice("status", code, message))


def note(code: str, message: str, option: str | None = None) -> None:
    tell(Notice("note", code, message, option))


def warn(code: str, message: str, option: str | None = None) -> None:
    """The listener may raise, so this comes before anything is changed."""
    tell(Notice("warning", code, message, option))


def tell_failure(code: str, message: str) -> None:
    tell(Notice("failure", code, message))
