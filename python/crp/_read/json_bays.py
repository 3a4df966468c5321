"""Bays as JSON: an object or a list of them in one document, or an object on each line."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from crp._model.bay import Bay
from crp._model.checks import printable, shown
from crp._model.errors import FormatError
from crp._read.entry import Entry, Rejected, place_of
from crp._read.options import NO_HEIGHT_GIVEN, ReadOptions
from crp._read.text import whole

SCHEMA = 1
_HEIGHT_LOOKALIKES = {"maxheight", "height", "tiers", "maxtiers", "heightlimit"}


def bay_record(bay: Bay) -> dict[str, Any]:
    record = {"name": bay.name, "max_height": bay.max_height, "stacks": bay.stacks}
    return record if bay.ids is None else {**record, "ids": bay.ids}


def read_json(lines: Iterable[str], file: str, name: str, options: ReadOptions) -> Iterator[Entry]:
    for place, number, record in json_records(lines, file):
        default_name = name if number is None else f"{name}-{number}"
        if isinstance(record, FormatError):
            yield Rejected(default_name, record)
        else:
            yield _entry(record, place, default_name, options)


def json_records(lines: Iterable[str], file: str) -> Iterator[tuple[str, int | None, Any]]:
    """Each record's place, its number if the file may hold several, and its value or error."""
    numbered = enumerate(lines, 1)
    head = _take_filled(numbered)
    first = _parsed(head[-1][1], file, len(head)) if head else None
    if isinstance(first, FormatError):
        # A broken first line of JSON Lines, or the start of a document of many lines.
        head += _take_filled(numbered)
        is_document = not _is_whole_object(head[-1][1]) or head[0][1].lstrip().startswith("[")
    else:
        is_document = isinstance(first, list) and any(isinstance(item, dict) for item in first)
    if is_document:
        yield from _document_records((text for _, text in chain(head, numbered)), file)
        return
    for line, text in chain(head, numbered):
        if text and not text.isspace():
            yield place_of(file, line), line, _parsed(text, file, line)


def _take_filled(numbered: Iterator[tuple[int, str]]) -> list[tuple[int, str]]:
    """The lines up to and with the next one that is not blank."""
    taken = []
    for line, text in numbered:
        taken.append((line, text))
        if text.strip():
            break
    return taken


def _is_whole_object(text: str) -> bool:
    return isinstance(_parsed(text, "", 1), dict)


def _document_records(lines: Iterable[str], file: str) -> Iterator[tuple[str, int | None, Any]]:
    document = _parsed("\n".join(whole(lines, file)), file, 1)
    if isinstance(document, FormatError):
        raise document
    if isinstance(document, list) and any(isinstance(item, dict) for item in document):
        for number, record in enumerate(document, 1):
            yield f"{printable(file)}, item {number}", number, record
    else:
        yield printable(file), None, document


def _parsed(text: str, file: str, first_line: int) -> Any:
    """The value, or the error in its place."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = place_of(file, first_line + error.lineno - 1)
        return FormatError(f"{place}, column {error.colno}: not valid JSON ({error.msg})")
    except (ValueError, RecursionError):
        return FormatError(f"{place_of(file, first_line)}: JSON nested or numbered past all use")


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
