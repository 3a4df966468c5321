"""Picks each file's reader by its content."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

from crp._model.checks import printable
from crp._model.errors import FormatError
from crp._read.contents import Content, Tables
from crp._read.folders import sources_under
from crp._read.grids import NPY_MARK, is_grid, read_npy, read_text_grid
from crp._read.instances import is_instance, read_instance
from crp._read.json_contents import holds_bays, json_contents
from crp._read.json_text import JsonLines, is_document, json_items
from crp._read.options import ReadOptions
from crp._read.parquet import PARQUET_MARK, read_parquet, read_parts
from crp._read.source import Part, Source, unchanged
from crp._read.text import (
    MAX_FILE_BYTES,
    Lines,
    blocks_of,
    text_lines,
    too_large,
    whole,
    whole_bytes,
)

JSON_START = re.compile(r"\s*(\{|\[\s*($|[\[\]{]))")
WORKBOOK_MARK = b"PK\x03\x04"
_COMMENT = re.compile(r"\s*(#|//|```)")
_MOST_COMMENTS = 200


def all_contents(source: Any, options: ReadOptions) -> Iterable[Content]:
    """From a path, or from a yard's rows."""
    if isinstance(source, str | os.PathLike):
        return chain.from_iterable(
            file_contents(own, options) for own in sources_under(Path(source))
        )
    from crp._read.yard.tables import from_python

    return [Tables([from_python(source)], "rows", "bay")]


def file_contents(source: Source, options: ReadOptions) -> Iterator[Content]:
    """Raises `FormatError` if the file as a whole cannot be read."""
    path = source.path
    try:
        if source.parts:
            yield from read_parts(source)
            return
        with open(path, "rb", buffering=0) as stream, unchanged(stream, path):
            yield from stream_contents(stream, str(path), source.name, options)
    except OSError as error:
        raise FormatError(f"{printable(error.filename or path)}: {error.strerror}") from None


def stream_contents(
    stream: BinaryIO, file: str, name: str, options: ReadOptions
) -> Iterator[Content]:
    blocks = blocks_of(stream)
    first = next(blocks)
    if first.startswith(NPY_MARK):
        yield from read_npy(whole_bytes(chain([first], blocks), file), file, name, options)
        return
    if first.startswith(PARQUET_MARK) and b"\0" in first:
        source = stream if stream.seekable() else BytesIO(whole_bytes(chain([first], blocks), file))
        yield from read_parquet([(source, Part(Path(file)))], file, name)
        return
    if first.startswith(WORKBOOK_MARK):
        from crp._read.yard import workbook

        sheets = workbook.sheets(whole_bytes(chain([first], blocks), file), file)
        yield Tables(sheets, file, name)
        return
    if first.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormatError(
            f"{printable(file)}: an old or encrypted Excel file; save it as xlsx or CSV"
        )
    lines = text_lines(chain([first], blocks), file, options.encoding, options.note, _known_headers)
    head = lines.through_filled()
    lines.put_back(head)
    if not head or not head[-1].strip():
        raise FormatError(f"{printable(file)}: the file is empty")
    if _starts_with_comments(lines):
        lines = lines.blanking(_COMMENT.match)
        head = lines.through_filled()
        lines.put_back(head)
    if JSON_START.match(head[-1]):
        yield from json_contents(json_items(lines, file), file, name, options)
    elif head[-1].lstrip().startswith("<") and _is_snx(lines):
        from crp._read.yard.snx import snx_table

        yield Tables([snx_table(whole(lines, file), file)], file, name)
    elif re.match(
        r"\s*(<(!doctype|\?xml|html|table|meta|head|body|style|div)|mime-v)", head[-1], re.I
    ):
        raise FormatError(
            f"{printable(file)}: this is HTML or XML, whatever its name; open it in a spreadsheet "
            "program, and save it as xlsx or CSV"
        )
    elif stream.seekable() and os.fstat(stream.fileno()).st_size > MAX_FILE_BYTES:
        raise too_large(file)
    else:
        yield from _text_entries(whole(lines, file), file, name, options)


def holds_lines_to_plan(lines: Lines) -> bool:
    """Whether it is JSON Lines in which each line stands alone."""
    first = lines.through_filled()
    lines.put_back(first)
    if not (first and JSON_START.match(first[-1])) or is_document(lines):
        return False
    return holds_bays(JsonLines("", [1], first[-1:]).item(0).value)


def _starts_with_comments(lines: Lines) -> bool:
    """Whether they, or a Markdown fence, stand before JSON."""
    head: list[str] = []
    while (more := lines.through_filled()) and len(head) < _MOST_COMMENTS:
        head, more = head + more, []
        if not _COMMENT.match(head[-1]):
            break
    lines.put_back(head + more)
    return bool(JSON_START.match(head[-1])) and any(map(_COMMENT.match, head))


def _is_snx(lines: Lines) -> bool:
    head = list(islice(lines, _MOST_COMMENTS))
    lines.put_back(head)
    return any(re.search(r"<(\w+:)?(snx|unit)\b", line[:10_000]) for line in head)


def _known_headers(text: str) -> int:
    from crp._read.yard.tables import best_delimiter

    return best_delimiter(text.splitlines(), {})[0] if text else -1


def _text_entries(
    lines: list[str], file: str, name: str, options: ReadOptions
) -> Iterable[Content]:
    if options.grid:
        return [read_text_grid(lines, file, name, options)]
    try:
        return list(_listed_entries(lines, file, name, options))
    except FormatError as error:
        if is_grid(lines[:500]):
            raise FormatError(
                f"{error}; if it is a grid as drawn, with the top row first, read it with --grid"
            ) from None
        raise


def _listed_entries(
    lines: list[str], file: str, name: str, options: ReadOptions
) -> Iterable[Content]:
    head = lines[:500]
    looks_like_instance = is_instance(head)
    # A yard's title could pass for an instance's header, but its rows have delimiters.
    if looks_like_instance and not any(
        re.search(r"[^\W\d]\W*[,;\t|]\W*[^\W\d]", line[:1000]) for line in head
    ):
        return read_instance(lines, file, name, options)
    from crp._read.yard import tables

    fields, delimiter = tables.best_delimiter(head, options.columns)
    if looks_like_instance and fields < 3:
        return read_instance(lines, file, name, options)
    if not any(delimiter in line for line in head) or (not fields and is_grid(head)):
        raise FormatError(
            f"{printable(file)}, line 1: not a bay file, JSON or a table of containers"
        )
    return [Tables([tables.delimited(lines, file, delimiter)], file, name)]
