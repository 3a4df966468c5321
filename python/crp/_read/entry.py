"""What a reader yields."""

from __future__ import annotations

from typing import TypeAlias

from crp._model.checks import printable
from crp._model.entry import Entry
from crp._read.json_text import JsonLines

Found: TypeAlias = Entry | JsonLines
"""Lines are parsed where they are solved, which is mostly in the core."""


def count_of(found: object) -> int:
    return len(found) if isinstance(found, JsonLines) else 1


def place_of(file: str, line: int) -> str:
    return f"{printable(file)}, line {line}"
