"""The table of `--layout`, which states the ground."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from string import ascii_uppercase
from typing import Any, NamedTuple

from crp._model.bay import MAX_STACKS
from crp._model.checks import shown
from crp._model.errors import FormatError
from crp._model.labels import folded, label, number, split_bay
from crp._model.yard.rules import ANY_LENGTH, UNLIMITED
from crp._read.content import HEADER_LINES, Table
from crp._read.fields.headers import meaning
from crp._read.options import ReadOptions
from crp._read.values import vocabulary
from crp._read.values.cells import is_error, is_placeholder, text
from crp._read.values.sizes import feet_of

MAX_BAYS, MAX_BLOCKS, _MAX_LINES = 2_000, 10_000, 200_000
_PLACE_HEADERS = {"block": "blocks", "bay": "bays|bayrange", "row": "rows|rowrange|stacks"}
_REMARK = re.compile("remark|comment|note|description|reason")
_RANGE = re.compile(r"\s*(?:\.\.+|[-~\u2010-\u2015\u2212]|\bto\b|\bbis\b)\s*", re.I)


class Line(NamedTuple):
    place: str
    blocks: list[str]
    bays: list[list[str]]
    """The labels in each range. An empty list stands for all the bays that were named so far."""
    rows: list[str]
    terms: dict[str, Any]
    """The fields of `Limits` that it sets."""


def read_layout(tables: Sequence[Table], options: ReadOptions) -> list[Line]:
    lines: list[Line] = []
    refusals = []
    for table in tables:
        rows = [(line, list(map(text, cells))) for line, cells in table.rows]
        head = [list(map(_field, cells)) for _, cells in rows[:HEADER_LINES]] or [[]]
        fields = max(head, key=lambda named: len(set(named) - {""}))
        (line, headers), *rest = rows[head.index(fields) :] or [(1, [])]
        place = f"{table.source}, line {line}"
        if len(set(fields) - {""}) < 2 or not {"block", "bay", "row"} & set(fields):
            refusals.append(
                f"{place}: expected a layout, with headers such as block, bay, row and max_height"
            )
            continue
        _check_headers(place, headers, fields, options)
        body = [(at, cells) for at, cells in rest if cells != headers]
        lines += islice(_lines(table.source, fields, body), _MAX_LINES + 1)
    if len(lines) > _MAX_LINES:
        raise FormatError(f"{tables[0].source}: more than the limit of {_MAX_LINES:,} lines")
    if not lines:
        raise FormatError(refusals[0] if refusals else f"{tables[0].source}: the layout is empty")
    return lines


def _field(header: str) -> str:
    name = folded(re.sub(r"\(.*\)", "", header[:100]))
    patterns = _PLACE_HEADERS | {field: column.header for field, column in _LIMITS.items()}
    for field, pattern in patterns.items():
        if re.fullmatch(pattern, name):
            return field
    known = meaning(header)
    return known.field if known and known.field in ("block", "bay", "row") else ""


def _check_headers(place: str, headers: list[str], fields: list[str], options: ReadOptions) -> None:
    """Reports the columns that are not understood, since one might have closed some ground."""
    ignored = set(map(folded, options.ignored_columns))
    for header, field in zip(headers, fields, strict=True):
        if field and fields.count(field) > 1:
            raise FormatError(f"{place}: two columns are the layout's {field}")
        if header and not (field or folded(header) in ignored or _REMARK.search(folded(header))):
            options.warn(
                f"{place}: the layout's column {shown(header)} is not used; it may have block, "
                "bay, row, max_height, plugs, dangerous and lengths"
            )


def _lines(source: str, fields: list[str], body: Iterable[tuple[int, list[str]]]) -> Iterator[Line]:
    for line, cells in body:
        place, first = f"{source}, line {line}", next(filter(None, cells), "#")
        if first.startswith("#") and not is_error(first):
            continue
        if any(cells[len(fields) :]):
            raise FormatError(f"{place}: the row has more cells than the header")
        told = {f: c for f, c in zip(fields, cells, strict=False) if f and not _is_blank(c)}
        if not told:
            continue
        try:
            yield Line(
                place,
                [label(name.strip()) for name in re.split("[,;]", told.get("block", "")) if name],
                _ranges("bay", told.get("bay", ""), MAX_BAYS),
                [row for rows in _ranges("row", told.get("row", ""), MAX_STACKS) for row in rows],
                {
                    field: column.read(told[field])
                    for field, column in _LIMITS.items()
                    if field in told
                },
            )
        except ValueError as error:
            raise FormatError(f"{place}: {error}") from None


def _is_blank(cell: str) -> bool:
    """Whether a cell is blank. `none` is not, since it may well mean no plugs."""
    return (
        is_placeholder(cell) and not is_error(cell) and cell.lower() != "none" and "?" not in cell
    )


def _ranges(what: str, cell: str, most: int) -> list[list[str]]:
    if cell.lower() in ("*", "all"):
        return []
    if re.search(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|/[0-9]+/", cell):
        raise ValueError(
            f"the {what} {shown(cell)} is a date, as a spreadsheet makes of 1-6; format the column "
            "as text"
        )
    is_one = number(label(cell)) is not None
    items = [cell] if is_one else re.split(r"[\s,;]+", _RANGE.sub("-", cell.removeprefix("'")))
    ranges: list[list[str]] = []
    for item in filter(None, items):
        ranges.append(_range(what, item, most))
        if sum(map(len, ranges)) > most:
            raise ValueError(f"more than the limit of {most:,} {what}s in a block")
    return ranges


def _range(what: str, item: str, most: int) -> list[str]:
    first, dash, last = map(label, item.partition("-"))
    if not dash and re.fullmatch(r"\w{1,20}", first):
        return [first]
    (prefix, low), (other, high) = split_bay(first), split_bay(last)
    if low is not None and high is not None and other in ("", prefix) and low <= high:
        if high - low >= most:
            raise ValueError(f"the {what}s {shown(item)} are more than the limit of {most:,}")
        if not prefix or prefix.isalpha():
            width = len(first) - len(prefix) if prefix else 1
            return [f"{prefix}{each:0{width}}" for each in range(low, high + 1)]
    if len(first) == len(last) == 1 and "A" <= first <= last <= "Z":
        return list(ascii_uppercase[ord(first) - 65 : ord(last) - 64])
    raise ValueError(
        f"the {what} {shown(item)} is neither a label nor a range such as 1-39, of at most {most:,}"
    )


def _tiers(what: str, takes_yes: bool) -> Callable[[str], int]:
    def read(cell: str) -> int:
        count, plain = number(label(cell)), folded(cell)
        if count is not None:
            return min(count, UNLIMITED)
        if plain in ("none", "closed") or plain in vocabulary.NO:
            return 0
        if plain in ("unlimited", "all") or (takes_yes and plain in vocabulary.YES):
            return UNLIMITED
        raise ValueError(f"{what} must be a number of tiers, not {shown(cell)}")

    return read


def _yes_or_no(what: str) -> Callable[[str], bool]:
    def read(cell: str) -> bool:
        plain = folded(label(cell))
        if plain not in vocabulary.YES | vocabulary.NO | {"none"}:
            raise ValueError(f"{what} must be yes or no, not {shown(cell)}")
        return plain in vocabulary.YES

    return read


def _lengths(cell: str) -> int:
    if folded(cell) in ("all", "any", "*"):
        return ANY_LENGTH
    items = re.split(r"[\s,;/|+&]+", re.sub(r"(?i)\s*(ft|feet)\b", "", label(cell)).strip())
    lengths = set(map(feet_of, items))
    if None in lengths or any("-" in item or "." in item for item in items):
        raise ValueError(f"lengths must be feet, such as 40 45, not {shown(cell)}")
    return sum(1 << feet for feet in lengths if feet)


class _LimitColumn(NamedTuple):
    header: str
    """A pattern for the header, in lower case and without spaces."""
    read: Callable[[str], int]
    """Raises `ValueError`, with a message for the user, if the cell is not understood."""


# The columns that set what a stack accepts, each by the name of its field in `Limits`.
_LIMITS = {
    "height": _LimitColumn(
        "(max(imum)?)?(stack(ing)?)?(height|tiers?|levels?)(limit|max)?|maxhöhe|höhe",
        _tiers("max_height", takes_yes=False),
    ),
    "plugs": _LimitColumn(
        "(reefer)?(plugs?|sockets?|power|racks?)(tiers?|height)?|reefers?|rf",
        _tiers("plugs", takes_yes=True),
    ),
    "dangerous": _LimitColumn(
        "(dangerous|dg|imo|imdg|haz|hazardous|hazmat)(goods|cargo|area|allowed)*",
        _yes_or_no("dangerous"),
    ),
    "lengths": _LimitColumn("(allowed|container)?(lengths?|sizes?)(allowed|ft)?", _lengths),
}
