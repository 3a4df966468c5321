"""A comparison of methods as text, CSV or LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from crp._model.bays.comparison import ComparisonRow
from crp._model.checks import printable
from crp._write.aligned import aligned
from crp._write.csv_text import csv_rows
from crp._write.files import Format, as_format

_FIELDS = ("class", *ComparisonRow._fields[1:-1], "difference_low", "difference_high", "restricted")
_TEX = str.maketrans(
    {
        **{mark: f"\\{mark}" for mark in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a line's end, either would be read as that command's option.
        "[": "{[}",
        "*": "{*}",
        "±": r"$\pm$",
    }
)


class ComparisonReport(NamedTuple):
    rows: Sequence[ComparisonRow]
    restricted: bool


def _cells(rows: Sequence[ComparisonRow]) -> list[list[str]]:
    """The header, and a line for each row. A class is named only on its first."""
    first = rows[0].method
    table = [["class", "bays", "method", "mean", "gap", "optima", "seconds", f"against {first}"]]
    for row in rows:
        difference = "" if row.method == first else f"{row.difference:+.2f}"
        if row.interval:
            difference += f" ± {row.interval[1] - row.difference:.2f}"
        table.append(
            [
                *((row.bay_class, f"{row.bays:,}") if row.method == first else ("", "")),
                row.method,
                f"{row.mean:.2f}",
                "" if row.gap is None else f"{row.gap:.1%}",
                f"{row.optima:,} of {row.proven:,}",
                "" if row.seconds is None else _seconds(row.seconds),
                difference,
            ]
        )
    return table if len({row.method for row in rows}) > 1 else [line[:-1] for line in table]


def _seconds(seconds: float) -> str:
    """Two figures that count, without an exponent."""
    return f"{float(f'{seconds:.2g}'):.7f}".rstrip("0").rstrip(".")


def _legend(report: ComparisonReport) -> list[str]:
    rule = "restricted" if report.restricted else "unrestricted"
    return [
        f"Mean relocations and seconds a bay, {rule}. The gap is to the best known plans.",
        "Optima are out of those that are proven. Intervals are 95%, and paired by bay.",
    ]


def as_text(report: ComparisonReport) -> str:
    return aligned(_cells(report.rows)) + "\n" + "".join(f"{line}\n" for line in _legend(report))


def as_csv(report: ComparisonReport) -> str:
    rows = ((*row[:-1], *(row.interval or (None, None)), report.restricted) for row in report.rows)
    return csv_rows([_FIELDS, *rows])


def as_latex(report: ComparisonReport) -> str:
    """A `tabular` that needs no package."""
    header, *body = ([printable(c).translate(_TEX) for c in line] for line in _cells(report.rows))
    lines = [f"% {line}" for line in _legend(report)]
    lines += [rf"\begin{{tabular}}{{lrl{'r' * (len(header) - 3)}}}", r"\hline", _line(header)]
    for cells in body:
        # A hyphen is too short for a minus sign.
        cells[7:] = [cell.replace("-", "$-$") for cell in cells[7:]]
        lines += [r"\hline", _line(cells)] if cells[1] else [_line(cells)]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


FORMATS: dict[str, Format[ComparisonReport]] = {
    "text": as_format(as_text),
    "csv": as_format(as_csv),
    "latex": as_format(as_latex),
}
