"""Cell values as people and spreadsheets write them."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_WHOLE_NUMBER = re.compile(r"'?\+?0*([0-9]{1,9})(?:[.,]0{0,2})?")
_KEPT_AS_TEXT = re.compile(r'="([\w .:/-]*)"')  # how exports stop Excel dropping leading zeros
_PLACEHOLDER = re.compile(r"|nan|n/a|null|none|[+-]?inf(inity)?|#.*[!?]|#n/a|[-?]+", re.I)
_BLANKS = " \t\r\n\u00a0\u2007\u202f\u3000\u200b\ufeff"
_MISSING_TYPES = {"NoneType", "NAType", "NaTType"}


def text(cell: object) -> str:
    """Empty for a missing value, and without the `.0` that spreadsheets give to integers."""
    if isinstance(cell, str):
        cell = cell.strip(_BLANKS)
        match = _KEPT_AS_TEXT.fullmatch(cell) if "=" in cell else None
        return match[1].strip() if match else cell
    if type(cell).__name__ in _MISSING_TYPES or (isinstance(cell, float) and cell != cell):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, float):
        return f"{cell:.10f}"  # never three decimals, which could be a thousands separator
    return str(cell)


@lru_cache(maxsize=1 << 14)
def label(written: str) -> str:
    """One spelling for a block, bay, row or tier: `03`, `3.0` and `3` are the same."""
    plain = unicodedata.normalize("NFKC", written)
    match = _WHOLE_NUMBER.fullmatch(plain)
    return match[1] if match else " ".join(plain.upper().split())


@lru_cache(maxsize=1 << 14)
def is_placeholder(written: str) -> bool:
    """Empty, or what a spreadsheet or a script leaves where a value is missing."""
    return bool(_PLACEHOLDER.fullmatch(written))


def number(label: str) -> int | None:
    return int(label) if label.isascii() and label.isdigit() and len(label) <= 9 else None


def natural_order(label: str) -> list[tuple[int, str]]:
    """Puts `A2` before `A10`."""
    parts = re.split(r"([0-9]{1,18})", label)
    return [(int(part) if index % 2 else 0, part) for index, part in enumerate(parts)]


@lru_cache(maxsize=256)
def length_in_feet(size: str) -> int | None:
    """20, or 40 for any long box, from `40`, `40HC`, `20 ft` or an ISO code such as `22G1`."""
    plain = label(size)
    if match := re.match(r"\D{0,3}(20|40|45)(?![0-9])|([24L])[0-9][A-Z0-9]{2}$", plain):
        return 20 if (match[1] or match[2])[0] == "2" else 40
    return None
