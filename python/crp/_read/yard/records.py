"""An export as JSON: an object for each container."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from crp._model.checks import printable, shown
from crp._model.errors import FormatError
from crp._read.json_text import Item
from crp._read.yard.headers import meaning
from crp._read.yard.tables import MAX_ROWS, Table


def records_in(document: object) -> list[Item] | None:
    """The list of objects that a document holds under one key."""
    if not isinstance(document, dict):
        return None
    lists = [
        (key, value)
        for key, value in document.items()
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value)
    ]
    if len(lists) != 1:
        return None
    return [Item("", number, record) for number, record in enumerate(lists[0][1], 1)]


def table_of(items: Iterable[Item], file: str) -> Table:
    """A row's line is its number in the file, or in its list."""
    records = []
    for item in islice(items, MAX_ROWS + 1):
        if isinstance(item.value, FormatError):
            raise item.value
        if not isinstance(item.value, dict):
            raise FormatError(f"{item.place}: expected an object, not {shown(item.value)}")
        records.append((item.number or 1, flattened(item.value)))
    return mapped(records, file)


def mapped(records: list[tuple[int, dict[str, Any]]], file: str) -> Table:
    headers = list(dict.fromkeys(key for _, record in records for key in record))
    rows = ((line, [record.get(header) for header in headers]) for line, record in records)
    return Table(printable(file), [(1, headers), *rows])


def flattened(record: Mapping[str, Any]) -> dict[str, Any]:
    """`{"position": {"bay": 1}}` has a bay, but `{"vessel": {"id": 7}}` is no container's id."""
    flat = {}
    for key, value in record.items():
        if not isinstance(value, dict):
            flat[key] = " ".join(map(str, value)) if isinstance(value, list) else value
            continue
        known = meaning(key)
        is_ours = known is not None and known.field in ("position", "container")
        flat |= {own if is_ours else f"{key} {own}": cell for own, cell in value.items()}
    return flat
