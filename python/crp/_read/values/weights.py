"""The units and the numbers in which weights are written."""

import re

TONNES_IN = {
    **dict.fromkeys(("kg", "kgs", "kilo", "kilos", "kilogram", "kilograms", "公斤"), 0.001),
    **dict.fromkeys(("t", "mt", "to", "ton", "tons", "tonne", "tonnes", "吨", "噸", "톤"), 1.0),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), 0.00045359237),
}
WEIGHT = re.compile(r"\+?([0-9][0-9.,' \u00a0\u202f]{0,24}?(?:[eE][+-]?0?[0-5])?)\s*([^\W\d]*)\.?")
"""A number, and its unit if it has one."""
_GROUPED = re.compile(r"([1-9][0-9]{0,2})[.,]([0-9]{3})(?:[.,]([0-9]*))?")


def weight_number(written: str, unit: float) -> float | None:
    """Reads a weight's number.

    `unit` is in tonnes; in a smaller unit, 28.000 has a thousands separator.
    """
    if written.isdigit():
        return float(written)
    plain = re.sub(r"[' \u00a0\u202f]", "", written)
    if (grouped := _GROUPED.fullmatch(plain)) and (unit < 1 or grouped[3] is not None):
        plain = f"{grouped[1]}{grouped[2]}.{grouped[3] or 0}"
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        return None
