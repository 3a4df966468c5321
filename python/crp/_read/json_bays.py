"""Bays as JSON: an object or a list of them in one document, or an object on each line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from crp._model.bay import Bay
from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._read.entry import Entry, Found, Rejected
from crp._read.json_text import Item, JsonLines
from crp._read.options import NO_HEIGHT_GIVEN, ReadOptions

CoreLines: TypeAlias = tuple[str, tuple[int, int | None] | None, int | Sequence[int], Sequence[str]]

SCHEMA = 1
_HEIGHT_LOOKALIKES = {"maxheight", "height", "tiers", "maxtiers", "heightlimit"}


def bay_record(bay: Bay) -> dict[str, Any]:
    record = {"name": bay.name, "max_height": bay.max_height, "stacks": bay.stacks}
    return record if bay.ids is None else {**record, "ids": bay.ids}


def read_json(
    items: Iterable[Item | JsonLines], name: str, options: ReadOptions
) -> Iterator[Found]:
    for item in items:
        yield (
            replace(item, name=name)
            if isinstance(item, JsonLines)
            else entry_of(item, name, options)
        )


def entry_of(item: Item, name: str, options: ReadOptions) -> Entry:
    default_name = name if item.number is None else f"{name}-{item.number}"
    if isinstance(item.value, FormatError):
        return Rejected(default_name, item.value)
    return _entry(item.value, item.place, default_name, options)


def parsed(found: Iterable[Found], options: ReadOptions) -> Iterator[Entry]:
    for bays in found:
        if isinstance(bays, JsonLines):
            yield from (
                entry_of(bays.item(index), bays.name, options) for index in range(len(bays))
            )
        else:
            yield bays


def for_core(lines: JsonLines, options: ReadOptions) -> CoreLines:
    """The core leaves an empty line to us, and so all of them under options that it lacks."""
    rule = options.heights.others
    is_plain = not (options.grid or options.heights.named) and options.empty is None
    is_plain = is_plain and lines.name.isprintable() and (rule is None or (rule.plus or 0) < 2**32)
    numbers = lines.numbers.start if isinstance(lines.numbers, range) else lines.numbers
    if not is_plain:
        return "", None, numbers, [""] * len(lines)
    height = None if rule is None else (rule.times, rule.plus)
    return lines.name, height, numbers, lines.texts


def _entry(record: Any, place: str, default_name: str, options: ReadOptions) -> Entry:
    if isinstance(record, list):
        record = {"stacks": record}
    if not isinstance(record, dict) or "stacks" not in record:
        problem = f'expected an object with "stacks", not {shown(record)}'
        return Rejected(default_name, FormatError(f"{place}: {problem}"))
    name = default_name if record.get("name") is None else str(record["name"])
    if record.get("schema", SCHEMA) != SCHEMA:
        problem = f"schema {shown(record['schema'])} is unknown; this release reads {SCHEMA}"
        return Rejected(name, FormatError(f"{place}: {problem}"))
    height = record.get("max_height", NO_HEIGHT_GIVEN)
    if height is NO_HEIGHT_GIVEN and options.heights.others is None:
        for key in record:
            if "".join(filter(str.isalpha, key.lower())) in _HEIGHT_LOOKALIKES:
                problem = f'the height limit goes in "max_height", not {shown(key)}'
                return Rejected(name, FormatError(f"{place}: {problem}"))
    return options.table_entry(place, name, record["stacks"], height, record.get("ids"))
