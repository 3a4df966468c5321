"""A container's length and kind, from feet, metres or an ISO 6346 size and type code."""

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
_ISO_CODE = re.compile(
    r"[1-59][0-9C-FL-P][0-9A-Z]{2}|[A-P][0-9C-FL-P][A-Z][0-9A-Z]|[LMP][0-9]{3}"
    r"|[24L][A-Z][BGHPRTUV][0-9]"  # some owners have their own letters for the height
)
_ISO_GROUPS = "GP|VH|BU|BK|SN|RE|RT|RS|HR|HI|UT|PL|PF|PC|PS|TN|TD|TG|AS|[GRUP][ABD]"
# The trade writes feet and then letters, as in `45HC`. With a group's letters, `45GP` is ISO's.
_TRADE_CODE = re.compile(rf"(45|48)(?!{_ISO_GROUPS})[A-Z]{{2}}|53[A-Z]{{2}}|[0-9]{{2}}FT")
_FEET = re.compile(r"\D{0,12}(10|2[03-7]|3[05]|4[013589]|53)(?![0-9])(?![.,][0-9]*[1-9])")
_METRIC = re.compile(r"([0-9]{1,2})[.,]([0-9]{1,3})0* ?(?:M|METERS?|METRES?)?|([0-9]{4,5}) ?MM")
_FEET_OF_MILLIMETRES = {2991: 10, 6058: 20, 9125: 30, 12192: 40, 13716: 45, 14630: 48, 16154: 53}
_ROUNDING_MILLIMETRES = 60

_LENGTH = "(20|40|45|48|53)"
_UNIT = "( ?(FT|FEET|FOOT|['\u2019\u2032]))"
_KINDS = (
    "GP|DV|DC|DRY|HC|HQ|RF|RH|RE|OT|FR|TK|STD?|STANDARD|GENERAL|HIGH ?CUBE|REEFER|OPEN ?TOP"
    "|FLAT ?(RACK)?|TANK"
)
_PLAIN_SIZE = re.compile(
    rf"(20|40|45){_UNIT}?( ?[A-Z]{{2}}){{0,2}}|[245LMP][0-9EF][BGHKNPRSTUV][0-9A-Z]"
    r"|[24L][A-Z][GPRTU][0-9]"
    rf"|(48|53)({_UNIT}|{_UNIT}? ?({_KINDS}))|{_LENGTH}{_UNIT}?([ /-]?({_KINDS})){{1,2}}"
    rf"|(NOM|BASIC|FT|LEN|SIZE|SZ|{_KINDS})[ _-]?{_LENGTH}{_UNIT}?"
)
_OLD_ISO_CODE = re.compile(
    r"[249][02-5](0[0-4]|1[0-7]|2[0-2]|3[0-3]|4[0-2]|5[0-3]|6[0-7]|7.|8[01])"
)
_REEFER_CODE = re.compile(
    r"[1-59A-P][0-9C-FL-P](R[0-9A-Z]|3[0-3]|HR)|(.*[0-9]\W*(FT)?\W*)(R|RF|RH|RQ|RE|HR|.*REEFER.*)"
    r"|(R|RF|RH|REEFER)\W*[0-9]{2}.*"
)


@lru_cache(maxsize=1024)
def feet_of(size: str) -> int | None:
    """A box's length, from `40`, `40HC`, `NOM20`, `20 ft`, `12.19 m`, `22G1` or `2200`."""
    plain = label(size)
    if feet := _from_metres(plain):
        return feet
    if _ISO_CODE.fullmatch(plain) and plain[0] in _ISO_LENGTHS and not _TRADE_CODE.fullmatch(plain):
        return _ISO_LENGTHS[plain[0]]
    match = _FEET.match(plain)
    return int(match[1]) if match else None


def _from_metres(plain: str) -> int | None:
    if not (match := _METRIC.fullmatch(plain)):
        return _FEET_OF_MILLIMETRES.get(int(plain)) if re.fullmatch("[0-9]{4,5}", plain) else None
    millimetres = int(match[3] or match[1] + match[2].ljust(3, "0"))
    for length, feet in _FEET_OF_MILLIMETRES.items():
        if abs(millimetres - length) <= _ROUNDING_MILLIMETRES:
            return feet
    return None


def is_plain_size(cell: str) -> bool:
    """Whether it can hardly be anything but a size."""
    plain = label(cell[:40])
    is_metric = plain.endswith("M") or plain in ("6058", "12192", "13716")
    return bool(_PLAIN_SIZE.fullmatch(plain) or (is_metric and _from_metres(plain)))


def is_old_iso_code(cell: str) -> bool:
    return bool(_OLD_ISO_CODE.fullmatch(label(cell[:40])))


def is_reefer_code(size: str) -> bool:
    """Whether it is a refrigerated type, as `22R1`, `4532` and `40RH` are."""
    return bool(_REEFER_CODE.fullmatch(label(size[:40]))) and feet_of(size) is not None


def is_platform_code(size: str) -> bool:
    """Whether it is a bare platform, with no end walls, as `49P0` and `4960` are."""
    return bool(re.fullmatch(r"[1-59A-P][0-9](P0|PL|60)|[24]0 ?PL(ATFORM)?", label(size[:40])))
