"""Rows as CSV that a spreadsheet will not run as formulas."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from crp._model.checks import printable

_HARMLESS = re.compile(r"(\w[\w :./-]*)?")
_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")  # the last four are full-width


def csv_rows(listed: Iterable[Sequence[object]]) -> str:
    rows = list(listed)
    written = {cell for job in rows for cell in job if type(cell) is str}
    if risky := {cell: as_text(cell) for cell in written if not _HARMLESS.fullmatch(cell)}:
        rows = [[risky.get(c, c) if type(c) is str else c for c in job] for job in rows]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_text(value: str) -> str:
    """Keeps a spreadsheet from running a cell as a formula, whichever separator it splits at."""
    parts = printable(value).split(";")
    return ";".join(f"'{p}" if p.lstrip(' "')[:1] in _FORMULA_STARTS else p for p in parts)
