"""Tables as text."""

from collections.abc import Sequence

from crp._model.checks import printable


def aligned(table: Sequence[Sequence[str]]) -> str:
    rows = [[printable(cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
