"""A file that cannot be written, as an error that names it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crp._model.checks import printable
from crp._model.errors import CrpError


@contextmanager
def write_failures(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CrpError(f"cannot write to {printable(path)}: {error.strerror or error}") from None
