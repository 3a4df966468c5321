"""The reading options, with the tables of `--layout` and `--departures` loaded."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from typing import Any

from crp._model.checks import printable
from crp._model.errors import FormatError
from crp._read.content import MAX_ROWS, Table, Tables
from crp._read.files import all_contents
from crp._read.option_checks import checked_options
from crp._read.options import ReadOptions, SideTable
from crp._read.text.lines import Note
from crp._read.values.cells import text


def loaded_options(keywords: dict[str, Any], note: Note, warn: Note) -> ReadOptions:
    layout, departures = keywords.pop("layout", None), keywords.pop("departures", None)
    options = replace(checked_options(**keywords), note=note, warn=warn)
    return replace(
        options,
        layout=side_table("layout", layout, options),
        departures=side_table("departures", departures, options),
    )


def side_table(what: str, source: Any, options: ReadOptions) -> SideTable | None:
    """Loads a table from a path, a frame or rows."""
    if source is None:
        return None
    try:
        contents = list(all_contents(source, replace(options, grid=False)))
    except FormatError:
        if options.encoding is None:
            raise
        # The export's encoding need not be this file's.
        contents = list(all_contents(source, replace(options, grid=False, encoding=None)))
    tables = []
    for content in contents:
        if not isinstance(content, Tables):
            raise FormatError(f"{printable(source)}: the {what} must be a table with a header")
        for table in content.sheets:
            rows = [
                (line, list(map(text, cells))) for line, cells in islice(table.rows, MAX_ROWS + 2)
            ]
            name = what if table.source == "rows" else table.source
            tables.append(Table(name, rows, table.title, table.day_zero))
    return SideTable(tuple(tables))
