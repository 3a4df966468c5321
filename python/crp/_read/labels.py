"""Names of blocks, bays and rows: one spelling for each, and their order."""

import re
import unicodedata
from functools import lru_cache

_WHOLE_NUMBER = re.compile(r"'?\+?0*([0-9]{1,9})(?:[.,]0{0,2})?")


@lru_cache(maxsize=1 << 14)
def label(written: str) -> str:
    """`03`, `3.0` and `3` are the same, and so are `a` and `A`."""
    plain = unicodedata.normalize("NFKC", written)
    match = _WHOLE_NUMBER.fullmatch(plain)
    return match[1] if match else " ".join(plain.upper().split())


def number(label: str) -> int | None:
    return int(label) if label.isascii() and label.isdigit() and len(label) <= 9 else None


def natural_order(label: str) -> list[tuple[int, str]]:
    """Puts `A2` before `A10`."""
    parts = re.split(r"([0-9]{1,18})", label)
    return [(int(part) if index % 2 else 0, part) for index, part in enumerate(parts)]
