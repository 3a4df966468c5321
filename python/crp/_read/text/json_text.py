"""JSON as one document, or as a value on each line."""

from __future__ import annotations

import json
import re
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from crp._core import TextRun
from crp._model.checks import printable
from crp._model.errors import FormatError
from crp._read.limits import MAX_ROWS, check_size
from crp._read.text.lines import Lines, whole_text

JSON_START = re.compile(r"\s*(\{|\[\s*($|[\[\]{]))")


class JsonValue(NamedTuple):
    place: str
    number: int | None
    """Its number in a file that may hold several."""
    value: Any
    """The parsed value, or else the `FormatError`."""


class LazyLines(Sequence[str]):
    """A table's rows, whose JSON is made only when it is asked for."""

    @abstractmethod
    def keys(self) -> list[str]: ...

    @abstractmethod
    def columns(self) -> object:
        """The rows as the core takes them, or `None` if it must have their JSON."""

    @abstractmethod
    def characters(self) -> int: ...


@dataclass(frozen=True)
class JsonLines:
    """A run of lines, none blank, that nothing has parsed yet."""

    file: str
    numbers: Sequence[int]
    texts: Sequence[str]
    name: str = ""
    """A bay without a name gets this, and its number."""
    unit: str = "line"

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, span: slice) -> JsonLines:
        return replace(self, numbers=self.numbers[span], texts=self.texts[span])

    def characters(self) -> int:
        texts = self.texts
        return (
            texts.characters() if isinstance(texts, TextRun | LazyLines) else sum(map(len, texts))
        )

    def item(self, index: int) -> JsonValue:
        number = self.numbers[index]
        value = _parsed(self.texts[index], self.file, number, self.unit)
        return JsonValue(f"{printable(self.file)}, {self.unit} {number}", number, value)


def each_item(found: Iterable[JsonValue | JsonLines]) -> Iterator[JsonValue]:
    for item in found:
        yield from map(item.item, range(len(item))) if isinstance(item, JsonLines) else [item]


def json_items(lines: Lines, file: str) -> Iterator[JsonValue | JsonLines]:
    return _document_items(lines, file) if is_document(lines, file) else json_lines(lines, file)


def is_document(lines: Lines, file: str) -> bool:
    """Whether the text is one document, judged by the first lines, which are left unread."""
    head = lines.through_filled()
    if head:
        _check_record_count(head[-1], file)
    first = _parsed(head[-1], "", 1) if head else None
    if isinstance(first, FormatError):
        # A broken first line of JSON Lines, or the start of a document of many lines.
        head += lines.through_filled()
        goes_on = not isinstance(_parsed(head[-1], "", 1), dict)
        verdict = goes_on or head[0].lstrip().startswith("[")
    else:
        verdict = _lists_objects(first)
    lines.put_back(head)
    return verdict


def json_lines(lines: Lines, file: str) -> Iterator[JsonLines]:
    for first, texts in lines.runs():
        numbers: Sequence[int] = range(first, first + len(texts))
        if _may_have_blanks(texts):
            numbers = [number for number in numbers if texts[number - first].strip()]
            texts = [texts[number - first] for number in numbers]
        if texts:
            yield JsonLines(file, numbers, texts)


def _may_have_blanks(texts: Sequence[str]) -> bool:
    if isinstance(texts, TextRun):
        return texts.may_have_blanks()
    return not all(texts) or any(map(str.isspace, texts))


def _lists_objects(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)


def _document_items(lines: Lines, file: str) -> Iterator[JsonValue]:
    text = whole_text(lines, file)
    _check_record_count(text, file)
    document = _parsed(text, file, 1)
    if isinstance(document, FormatError):
        raise document
    if _lists_objects(document):
        for number, value in enumerate(document, 1):
            yield JsonValue(f"{printable(file)}, item {number}", number, value)
    else:
        yield JsonValue(printable(file), None, document)


def _check_record_count(text: str, file: str) -> None:
    """Refuses too many containers, which a pass that keeps no object finds in little memory."""
    if text.count("{") <= MAX_ROWS or '"stacks"' in text:
        return

    def check_lists(record: dict[str, object]) -> None:
        for value in record.values():
            if type(value) is list:
                check_size(file, len(value))

    with suppress(json.JSONDecodeError, RecursionError):
        check_lists({"": json.loads(text, object_hook=check_lists, parse_int=len)})


def _parsed(text: str, file: str, first: int, unit: str = "line") -> Any:
    """The value, or the error in its place."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"{unit} {first + error.lineno - 1}, column {error.colno}"
        return FormatError(f"{printable(file)}, {place}: not valid JSON ({error.msg})")
    except (ValueError, RecursionError):
        problem = "JSON nested or numbered past all use"
        return FormatError(f"{printable(file)}, {unit} {first}: {problem}")
