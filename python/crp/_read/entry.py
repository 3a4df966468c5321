"""What a reader yields for each bay, and how it settles the height limit."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from crp._model.bay import Bay
from crp._model.checks import printable
from crp._model.errors import CrpError
from crp._read.json_text import JsonLines


class Rejected(NamedTuple):
    """A bay that cannot be solved as written. The others in its file still can."""

    name: str
    error: CrpError
    whole_file: bool = False
    ids: tuple[str, ...] = ()


Entry: TypeAlias = Bay | Rejected
Found: TypeAlias = Entry | JsonLines
"""Lines are parsed where they are solved, which is mostly in the core."""


def count_of(found: object) -> int:
    return len(found) if isinstance(found, JsonLines) else 1


def place_of(file: str, line: int) -> str:
    return f"{printable(file)}, line {line}"
