"""Bays as JSON: an object or a list of them in one document, or an object on each line."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from crp._model.aliases import JsonObject
from crp._model.bays.bay import Bay
from crp._model.bays.entry import Entry, Rejected
from crp._model.checks import shown
from crp._model.errors import FormatError, InvalidBay
from crp._read.content import Found
from crp._read.options import NO_HEIGHT_GIVEN, HeightRule, ReadOptions
from crp._read.text.json_text import JsonLines, JsonValue, LazyLines
from crp._stored import versions

_HEIGHT_LOOKALIKES = {"maxheight", "height", "tiers", "maxtiers", "heightlimit"}
_ORDER_KEYS = {
    f"{what}{order}"
    for what in ("", "retrieval", "retrieve", "pickup", "departure", "removal", "loading", "exit")
    for order in ("sequence", "order", "seq")
} | {"retrievals"}
_KEYS = {"schema", "name", "max_height", "stacks", "ids"}


def bay_record(bay: Bay) -> JsonObject:
    record = {"name": bay.name, "max_height": bay.max_height, "stacks": bay.stacks}
    return record if bay.ids is None else {**record, "ids": bay.ids}


def read_json(
    items: Iterable[JsonValue | JsonLines], name: str, options: ReadOptions
) -> Iterator[Found]:
    for item in items:
        yield (
            replace(item, name=name)
            if isinstance(item, JsonLines)
            else entry_of(item, name, options)
        )


def entry_of(item: JsonValue, name: str, options: ReadOptions) -> Entry:
    default_name = name if item.number is None else f"{name}-{item.number}"
    if isinstance(item.value, FormatError):
        return Rejected(default_name, item.value)
    return _entry(item.value, item.place, default_name, options, item.number in (None, 1))


def parsed(found: Iterable[Found], options: ReadOptions) -> Iterator[Entry]:
    for bays in found:
        if isinstance(bays, JsonLines):
            yield from (
                entry_of(bays.item(index), bays.name, options) for index in range(len(bays))
            )
        else:
            yield bays


class BayLines(NamedTuple):
    """A run of lines, as the core reads it."""

    name: str
    """The name for bays that have none."""
    height: HeightRule | None
    numbers: int | Sequence[int]
    """The number of each line, or of the first if they follow on."""
    rows: object
    """The lines' texts, or a table's columns."""
    ignored_keys: list[str]


def for_core(lines: JsonLines, options: ReadOptions) -> BayLines:
    """The lines as the core takes them.

    Under an option that it lacks it gets empty lines, which it leaves to Python.
    """
    rule = options.heights.others
    is_plain = not (options.grid or options.heights.named) and options.empty is None
    is_plain = is_plain and lines.name.isprintable() and (rule is None or (rule.plus or 0) < 2**32)
    numbers = lines.numbers.start if isinstance(lines.numbers, range) else lines.numbers
    if not is_plain:
        return BayLines("", None, numbers, [""] * len(lines), [])
    texts = lines.texts
    if isinstance(texts, LazyLines):
        ignored = _noted_as_unused(dict.fromkeys(texts.keys()), options)
        columns = texts.columns() if set(texts.keys()) <= {*_KEYS, *ignored} else None
        return BayLines(lines.name, rule, numbers, columns or list(texts), ignored)
    first = lines.item(0).value if len(lines) else None
    return BayLines(lines.name, rule, numbers, texts, _noted_as_unused(first, options))


def _noted_as_unused(record: object, options: ReadOptions) -> list[str]:
    """Notes and returns the unknown keys that cannot change what a bay means."""
    keys = [key for key in record if key not in _KEYS] if isinstance(record, dict) else []
    keys = [key for key in keys if _plain(key) not in _HEIGHT_LOOKALIKES | _ORDER_KEYS]
    for key in keys:
        options.note(f"the key {shown(key)} is not known, and is ignored")
    return [key for key in keys if key.isprintable()]


def _plain(key: str) -> str:
    return "".join(filter(str.isalpha, key.lower()))


def _in_sequence(bay: Bay, key: str, sequence: object) -> Bay:
    """Ranks a bay whose stacks hold labels, by a list of those labels or ids in the order of
    leaving.
    """
    if not isinstance(sequence, list) or not all(type(label) in (int, str) for label in sequence):
        raise InvalidBay(f"{shown(key)} must list the containers in order, not {shown(sequence)}")
    turn = {label: place for place, label in enumerate(sequence, 1)}
    labels = bay.ids if bay.ids and turn.keys() <= set(chain(*bay.ids)) else bay.stacks
    present = list(chain.from_iterable(labels))
    counts = Counter(present)
    for label, times in Counter(sequence).items():
        if times > 1 or counts[label] != 1:
            raise InvalidBay(f"{shown(key)} and the stacks must each hold {shown(label)} once")
    stacks = [list(map(turn.get, stack)) for stack in labels]
    ids = bay.ids or (labels if len(counts) == len(present) else None)
    return Bay(stacks, bay.max_height, ids=ids, name=bay.name)


def _entry(
    record: Any, place: str, default_name: str, options: ReadOptions, is_first: bool
) -> Entry:
    if isinstance(record, list):
        record = {"stacks": record}
    if not isinstance(record, dict) or "stacks" not in record:
        problem = f'expected an object with "stacks", not {shown(record)}'
        return Rejected(default_name, FormatError(f"{place}: {problem}"))
    name = default_name if record.get("name") is None else str(record["name"])
    if record.get("schema", versions.RECORD) != versions.RECORD:
        problem = (
            f"schema {shown(record['schema'])} is unknown; this release reads {versions.RECORD}"
        )
        return Rejected(name, FormatError(f"{place}: {problem}"))
    height = record.get("max_height", NO_HEIGHT_GIVEN)
    if height is NO_HEIGHT_GIVEN and options.heights.others is None:
        for key in record:
            if _plain(key) in _HEIGHT_LOOKALIKES:
                problem = f'the height limit goes in "max_height", not {shown(key)}'
                return Rejected(name, FormatError(f"{place}: {problem}"))
    _noted_as_unused(record, options)
    stacks = record["stacks"]
    ids = record.get("ids")
    order = next(
        (k for k, v in record.items() if _plain(k) in _ORDER_KEYS and _is_list(k, v)), None
    )
    if order and ids is None and _holds_names(stacks):
        ids = stacks
        stacks = [[None] * len(stack) for stack in stacks]
    entry = options.table_entry(place, name, stacks, height, ids, is_first)
    try:
        return (
            _in_sequence(entry, order, record[order]) if order and isinstance(entry, Bay) else entry
        )
    except InvalidBay as error:
        return Rejected(name, InvalidBay(f"{place}: {error}"))


def _is_list(key: str, value: object) -> bool:
    """Whether the key lists an order.

    A bare `sequence` or `order` may instead number the bay itself.
    """
    return isinstance(value, list) or (
        value is not None and _plain(key) not in ("sequence", "order")
    )


def _holds_names(stacks: Any) -> bool:
    is_nested = isinstance(stacks, list) and all(isinstance(stack, list) for stack in stacks)
    return is_nested and any(isinstance(label, str) for stack in stacks for label in stack)
