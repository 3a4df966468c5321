"""The reading options from a Python caller's keywords."""

from __future__ import annotations

import gc
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from logging import getLogger
from pathlib import Path
from typing import Any

from crp._model.checks import shown
from crp._model.errors import CrpError
from crp._model.questions import Answer
from crp._read import options_file
from crp._read.options import ReadOptions
from crp._read.side_tables import loaded_options

_QUIET_COLLECTOR = 10_000_003
"""A threshold for the garbage collector that nobody else is likely to have set."""


@contextmanager
def quiet_collector() -> Iterator[None]:
    """A table is many small objects with no cycles, which the collector would walk in vain."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], _QUIET_COLLECTOR) if thresholds[0] else 0)
    try:
        yield
    finally:
        if thresholds[0] != _QUIET_COLLECTOR:  # or else another call is reading, and restores it
            gc.set_threshold(*thresholds)


@contextmanager
def reading(keywords: dict[str, Any], notes: list[str]) -> Iterator[ReadOptions]:
    """Yields the options.

    What is assumed goes to the logger and to `notes`, and what is doubtful is also a warning.
    """
    given = {name: value for name, value in keywords.items() if name not in ("path", "options")}
    kept, doubts = keywords.get("options") or [], dict[str, None]()
    files: list[tuple[str, str]] = []
    answers: list[tuple[str, str]] = []
    for item in kept if isinstance(kept, list | tuple) else [kept]:
        if isinstance(item, Answer):
            answers += item.options
        elif isinstance(item, str | os.PathLike):
            files += options_file.load(Path(item))
        else:
            raise CrpError(f"options must be a file, or a list of answers, not {shown(item)}")
    merged = options_file.overridden(options_file.keywords_of(files), given)

    def note(message: str) -> None:
        if message not in notes[-8:]:
            notes.append(message)
            getLogger("crp").info(message)

    with quiet_collector():
        yield options_file.with_options(loaded_options(merged, note, doubts.setdefault), answers)
    notes += doubts
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=4)
