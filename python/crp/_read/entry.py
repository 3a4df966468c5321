"""What a reader yields for each bay, and how it settles the height limit."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from crp._model.bay import Bay
from crp._model.checks import printable
from crp._model.errors import CrpError


class Rejected(NamedTuple):
    """A bay that cannot be solved as written. The others in its file still can."""

    name: str
    error: CrpError
    whole_file: bool = False
    ids: tuple[str, ...] = ()


Entry: TypeAlias = Bay | Rejected
Note: TypeAlias = Callable[[str], None]


def place_of(file: str, line: int) -> str:
    return f"{printable(file)}, line {line}"
