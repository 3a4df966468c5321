"""What is read as one input: a file, or the parts of a Parquet table."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from crp._model.checks import printable
from crp._model.errors import CrpError


class Part(NamedTuple):
    path: Path
    partition: tuple[tuple[str, str | None], ...] = ()
    """The columns that its folders' names hold, as in `block=A/`."""


class Source(NamedTuple):
    path: Path
    name: str
    """The name for a bay that has none."""
    parts: tuple[Part, ...] = ()
    """The Parquet files.

    Each file of bays is a source by itself, while a yard's files are one source.
    """

    @property
    def files(self) -> list[Path]:
        return [part.path for part in self.parts] or [self.path]


def changed(path: object) -> CrpError:
    return CrpError(f"{printable(path)} changed while it was being read")


@contextmanager
def unchanged(stream: BinaryIO, path: Path) -> Iterator[None]:
    """Raises if the file changes while it is read.

    One that is cut short would pass for a shorter one.
    """
    before = os.fstat(stream.fileno())
    yield
    after = os.fstat(stream.fileno())
    is_same = (before.st_size, before.st_mtime_ns) == (after.st_size, after.st_mtime_ns)
    if stat.S_ISREG(before.st_mode) and not is_same:
        raise changed(path)
