"""The columns that an option or a header names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._model.labels import folded
from crp._read.fields.catalog import MAIN_FIELDS
from crp._read.fields.headers import meaning
from crp._read.values.cells import text


class MissingColumn(FormatError):
    """A sheet lacks some column that it needs, so it may hold something else."""


def candidates(headers: Sequence[str], mapping: Mapping[str, str]) -> dict[str, list[int]]:
    """For each meaning, the columns that may hold it, the likeliest first.

    A field that is mapped to an empty header has no column.
    """
    found = {
        field: indices
        for field, wanted in mapping.items()
        if wanted and (indices := named(headers, wanted))
    }
    taken = {index for indices in found.values() for index in indices}
    meanings = [(known, i) for i, header in enumerate(headers) if (known := meaning(header))]
    for known, index in sorted(meanings):
        if index not in taken and known.field not in mapping:
            found.setdefault(known.field, []).append(index)
    return found


def named(headers: Sequence[str], wanted: str) -> list[int]:
    """The column with this header, or one for each part of `Yard+Block`."""
    exact = [index for index, header in enumerate(headers) if header == wanted]
    alike = [index for index, header in enumerate(headers) if folded(header) == folded(wanted)]
    if alike or "+" not in wanted:
        return (exact or alike)[:1]
    parts = [named(headers, part.strip()) for part in wanted.split("+")]
    return [part[0] for part in parts] if all(parts) else []


def likeness(row: Sequence[object], mapping: Mapping[str, str]) -> int:
    """How many fields a row names, if it is the header."""
    return len(candidates([text(cell) for cell in row[:500]], mapping).keys() & MAIN_FIELDS)


def no_column(what: str, headers: Sequence[str]) -> str:
    seen = ", ".join(shown(header) for header in headers[:40] if header)
    return f"no {what} column among the headers {seen}"
