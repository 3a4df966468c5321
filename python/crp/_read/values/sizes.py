"""A container's length, from feet or from an ISO 6346 size code."""

import re
from functools import lru_cache

from crp._model.labels import label

# By the code's first character. A to F are European lengths, and 9 is the 45 ft of older codes.
_ISO_LENGTHS = {
    "1": 10,
    "2": 20,
    "3": 30,
    "4": 40,
    "5": 45,
    "9": 45,
    "A": 23,
    "B": 24,
    "C": 25,
    "D": 25,
    "E": 26,
    "F": 27,
    "G": 41,
    "H": 43,
    "K": 45,
    "L": 45,
    "M": 48,
    "N": 49,
    "P": 53,
}
_ISO_CODE = re.compile(r"[1-59][0-9C-FL-P][0-9A-Z]{2}|[A-P][0-9C-FL-P][A-Z][0-9A-Z]|[LMP][0-9]{3}")
_FEET = re.compile(r"\D{0,4}(10|2[03-7]|3[05]|4[013589]|53)(?![0-9])(?!\.[0-9]*[1-9])")


@lru_cache(maxsize=1024)
def feet_of(size: str) -> int | None:
    """A box's length, from `40`, `40HC`, `20 ft`, `22G1` or `LEG1`."""
    plain = label(size)
    if _ISO_CODE.fullmatch(plain) and plain[0] in _ISO_LENGTHS:
        return _ISO_LENGTHS[plain[0]]
    match = _FEET.match(plain)
    return int(match[1]) if match else None
