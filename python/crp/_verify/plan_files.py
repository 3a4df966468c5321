"""Reads plans, and pairs them with their bays."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from crp._model.checks import printable
from crp._model.errors import FormatError
from crp._read.content import HEADER_LINES, Found, Table, count_of
from crp._read.folders import files_under
from crp._read.options import ReadOptions
from crp._read.tables import parquet, workbook
from crp._read.tables.workbook import WORKBOOK_MARK
from crp._read.text.json_text import JsonLines, JsonValue, json_items
from crp._read.text.lines import Lines, blocks_of, text_lines, whole, whole_bytes
from crp._runs import inputs
from crp._verify.bays import Pair

if TYPE_CHECKING:
    import pyarrow as pa

One = TypeVar("One")

_PLAN_BLOCK = 1 << 20
_ROW_NAME = re.compile("line [0-9]+")
_WORK_LIST_HEADER = re.compile(r'(?=.*\bblock\b)[\w "]*([,;\t])', re.I)


def paired(bays: Iterator[Found], plans: Iterator[JsonValue | JsonLines]) -> Iterator[Pair]:
    place = 0
    bay = next(bays, None)
    plan = next(plans, None)
    while bay is not None or plan is not None:
        if _is_for_a_row_left_out(plan, bay):
            plan = _after(plan, 1, plans)
            continue
        count = min(count_of(bay), count_of(plan))
        yield Pair(place, _first(bay, count), _first(plan, count))
        place = place + count
        bay = _after(bay, count, bays)
        plan = _after(plan, count, plans)


def _is_for_a_row_left_out(plan: JsonValue | JsonLines | None, bay: Found | None) -> bool:
    """Whether it is the record of a container with no slot, which is in no bay."""
    if plan is None or bay is None or isinstance(bay, JsonLines):
        return False
    record = (plan.item(0) if isinstance(plan, JsonLines) else plan).value
    if not isinstance(record, dict) or record.get("status") != "invalid":
        return False
    return record.get("name") != bay.name and bool(_ROW_NAME.fullmatch(str(record.get("name"))))


def _first(found: One | JsonLines, count: int) -> One | JsonLines:
    return found[:count] if isinstance(found, JsonLines) and len(found) > count else found


def _after(
    found: One | JsonLines | None, count: int, rest: Iterator[One | JsonLines]
) -> One | JsonLines | None:
    return (
        found[count:] if isinstance(found, JsonLines) and len(found) > count else next(rest, None)
    )


def plans_in(path: Path) -> Iterator[JsonValue | JsonLines | Table]:
    if path != inputs.STDIN and path.is_dir():
        parts = [file for file in files_under(path) if file.name.startswith("part-")]
        if not parts:
            raise FormatError(f"{path}: the folder holds no parts")
        yield from chain.from_iterable(map(plans_in, parts))
        return
    try:
        with open(0 if path == inputs.STDIN else path, "rb", buffering=0) as stream:
            blocks = blocks_of(stream, _PLAN_BLOCK)
            first = next(blocks)
            if first.startswith(parquet.PARQUET_MARK):
                with parquet.opened(stream, str(path)) as table:
                    if "action" in table.schema_arrow.names:
                        yield _work_list(table.read(use_threads=False), str(path))
                    else:
                        yield from parquet.row_runs(table, str(path))
                return
            if first.startswith(WORKBOOK_MARK):
                yield from _crane_sheets(whole_bytes(chain([first], blocks), str(path)), str(path))
                return
            lines = text_lines(chain([first], blocks), str(path))
            if delimiter := _skip_to_work_list(lines):
                from crp._read.tables.delimited import delimited

                yield delimited(whole(lines, str(path)), str(path), delimiter)
            else:
                yield from json_items(lines, str(path))
    except OSError as error:
        raise FormatError(f"{path}: {error.strerror}") from None


def _skip_to_work_list(lines: Lines) -> str | None:
    """Blanks any titles above a work list's header, and gives its delimiter. JSON has none."""
    head = lines.through_filled()
    if head and not head[-1].lstrip().startswith(("{", "[")):
        head += islice(lines, HEADER_LINES)
    headers = filter(None, map(_WORK_LIST_HEADER.match, head))
    # A title may well name a block too.
    header = max(headers, key=lambda match: "from_row" in match.string.lower(), default=None)
    above = head.index(header.string) if header else 0
    lines.put_back([""] * above + head[above:])
    return header[1] if header else None


def _work_list(table: pa.Table, file: str) -> Table:
    rows = zip(*(column.to_pylist() for column in table.columns), strict=True)
    return Table(printable(file), list(enumerate([table.column_names, *rows], 1)), title="Parquet")


def _crane_sheets(content: bytes, file: str) -> list[Table]:
    sheets = workbook.sheets(content, file, ReadOptions())
    lists = [sheet for sheet in sheets if not sheet.title.startswith("Notes")]
    if not lists or any(sheet.title == "By bay" for sheet in lists):
        raise FormatError(
            f"{printable(file)}: expected a workbook from crp plan; for bays, verify their JSON"
        )
    return lists


def is_of_a_block(record: object) -> bool:
    if not isinstance(record, dict):
        return False
    moves = record.get("moves")
    first = moves[0] if isinstance(moves, list) and moves else None
    return "unplanned" in record or (
        isinstance(first, dict) and isinstance(first.get("source"), dict)
    )
