"""Tells by its first value whether JSON holds bays, blocks, or a yard's containers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from crp._model.entry import Rejected
from crp._model.errors import FormatError, InvalidBay
from crp._model.yard.yard import listed_bays
from crp._read.contents import Content, ListedBlock, Tables
from crp._read.json_bays import entry_of, read_json
from crp._read.json_text import Item, JsonLines, each_item
from crp._read.options import PerBlock, ReadOptions


def holds_bays(value: object) -> bool:
    """Or else nothing that we know, which is then reported bay by bay."""
    if not isinstance(value, dict) or "stacks" in value:
        return True
    from crp._read.yard.columns import likeness
    from crp._read.yard.records import flattened, records_in

    return not ("bays" in value or records_in(value) or likeness(list(flattened(value)), {}) >= 1)


def json_contents(
    found: Iterator[Item | JsonLines], file: str, name: str, options: ReadOptions
) -> Iterator[Content]:
    if (first := next(found, None)) is None:
        return
    value = next(each_item([first])).value
    found = chain([first], found)
    is_mapped = bool(options.columns) and isinstance(value, dict) and "stacks" not in value
    if holds_bays(value) and not is_mapped:
        yield from read_json(found, name, options)
        return
    from crp._read.yard.records import records_in, table_of

    items, listed = each_item(found), records_in(value)
    if "bays" in value and not listed:
        yield from (_block(item, name, options) for item in items)
    elif listed and "stacks" in listed[0].value:
        yield from (entry_of(own._replace(place=file), name, options) for own in _unwrapped(items))
    else:
        yield Tables([table_of(_unwrapped(items) if listed else items, file)], file, name)


def _unwrapped(items: Iterable[Item]) -> Iterator[Item]:
    from crp._read.yard.records import records_in

    return chain.from_iterable(records_in(item.value) or [item] for item in items)


def _block(item: Item, name: str, options: ReadOptions) -> Content:
    record: Any = item.value
    if not isinstance(record, dict) or "bays" not in record:
        return entry_of(item, name, options)
    name = name if item.number is None else f"{name}-{item.number}"
    name = name if record.get("name") is None else str(record["name"])
    try:
        bays = listed_bays(record["bays"], None)
    except InvalidBay as error:
        return Rejected(name, InvalidBay(f"{item.place}: {error}"))
    # One bay of all the stacks settles the block's height limit, as it would a bay's.
    tallest = max((stack for bay in bays for stack in bay.stacks), key=len)
    shared = {key: value for key, value in record.items() if key not in ("bays", "ids")}
    sample = entry_of(item._replace(value={**shared, "stacks": [tallest]}), name, options)
    if isinstance(sample, Rejected):
        return sample._replace(name=name)
    ids = record.get("ids") or [None] * len(bays)
    if not isinstance(ids, list) or len(ids) != len(bays):
        return Rejected(name, FormatError(f'{item.place}: "ids" must have the shape of "bays"'))
    plain = replace(options, heights=PerBlock())
    return ListedBlock(
        name,
        [
            plain.entry(item.place, f"{name}-{number}", bay.stacks, sample.max_height, own)
            for number, (bay, own) in enumerate(zip(bays, ids, strict=True), 1)
        ],
    )
