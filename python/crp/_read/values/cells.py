"""Cell values as people and spreadsheets write them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from typing import Any

_KEPT_AS_TEXT = re.compile(r'="([\w .:/-]*)"')  # how exports stop Excel dropping leading zeros
_PLACEHOLDER = re.compile(
    r"|nan|n/a|null|none|[+-]?inf(inity)?|#.*[!?)]|#n/a|err:[0-9]+|[-?]+", re.I
)
_BLANKS = " \t\r\n\u00a0\u2007\u202f\u3000\u200b\ufeff"
_MISSING_TYPES = {"NoneType", "NAType", "NaTType"}


def text(cell: object) -> str:
    """A cell as text: empty if it is missing, and without the `.0` that spreadsheets give to
    integers.
    """
    if isinstance(cell, str):
        cell = cell.strip(_BLANKS)
        match = _KEPT_AS_TEXT.fullmatch(cell) if "=" in cell else None
        return match[1].strip() if match else cell
    if type(cell).__name__ in _MISSING_TYPES or (isinstance(cell, float) and cell != cell):
        return ""
    if isinstance(cell, float | Decimal):
        return _number(cell)
    if isinstance(cell, bytes):
        return text(cell.decode()) if _is_utf8(cell) else "#NOT TEXT!"
    if isinstance(cell, list | tuple | dict):
        return "#NOT ONE VALUE!"
    return str(cell)


def texts(cells: Sequence[Any], earlier: dict[str, str]) -> list[str]:
    """As `text` on each cell, but quicker.

    Equal texts become one object, also with those in `earlier`, to which these are added.
    """
    try:
        if not (joined := "".join(cells)):
            return list(cells)
        is_plain = "=" not in joined
    except TypeError:
        is_plain = False
        kinds = set(map(type, cells))
        # Equal cells must have one text, which 1 and True have not.
        if not kinds <= {str, int, float, type(None)}:
            return list(map(text, cells))
    if is_plain:
        read = list(map(str.strip, cells, repeat(_BLANKS)))
    else:
        read = list(map({cell: text(cell) for cell in set(cells)}.__getitem__, cells))
    return list(map(earlier.setdefault, read, read))


def _number(cell: float | Decimal) -> str:
    if not math.isfinite(cell):
        return str(cell)
    if cell == int(cell):
        return str(int(cell))
    # Never three decimals, which could be a thousands separator. A double is good for 15 digits.
    exact = Decimal(f"{cell:.15g}") if isinstance(cell, float) else cell
    whole, _, fraction = f"{exact:f}".partition(".")
    return f"{whole}.{fraction[:30]:0<10}"


def _is_utf8(raw: bytes) -> bool:
    return raw.decode(errors="replace").encode() == raw


@lru_cache(maxsize=1 << 14)
def is_placeholder(written: str) -> bool:
    """Whether it is empty, or what a spreadsheet or a script leaves where a value is missing."""
    return bool(_PLACEHOLDER.fullmatch(written))


def is_error(written: str) -> bool:
    """Whether it is a spreadsheet's error value, such as `#REF!`."""
    return written.startswith("#") and is_placeholder(written)
