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
    """For a bay that has none."""
    parts: tuple[Part, ...] = ()
    """Of Parquet. Bays are a source for each file, and a yard is one for all of them."""

    @property
    def files(self) -> list[Path]:
        return [part.path for part in self.parts] or [self.path]


def changed(path: object) -> CrpError:
    return CrpError(f"{printable(path)} changed while it was being read")


@contextmanager
def unchanged(stream: BinaryIO, path: Path) -> Iterator[None]:
    """A file that is cut short under its reader would otherwise pass for a shorter one."""
    before = os.fstat(stream.fileno())
    yield
    after = os.fstat(stream.fileno())
    is_same = (before.st_size, before.st_mtime_ns) == (after.st_size, after.st_mtime_ns)
    if stat.S_ISREG(before.st_mode) and not is_same:
        raise changed(path)
