"""Cuts the input into pieces that tasks can read for themselves."""

from __future__ import annotations

import codecs
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO, NamedTuple

from crp import _core
from crp._model.checks import printable
from crp._model.errors import CrpError, FormatError
from crp._read import parquet
from crp._read.entry import Found
from crp._read.files import JSON_START
from crp._read.json_bays import read_json
from crp._read.json_text import is_document, json_lines
from crp._read.options import ReadOptions
from crp._read.text import blocks_of, text_lines
from crp._runs import inputs

_BLOCK = 1 << 16


@dataclass(frozen=True)
class Piece:
    path: Path
    """Absolute, since a worker has its own working folder."""
    file: str
    """As the user typed it."""
    name: str
    start: int
    end: int
    first_line: int | None = None
    """For the lines of JSON that begin within these bytes."""
    row_group: int | None = None
    """For Parquet. The bytes then only share out the work of hashing the file."""


class Survey(NamedTuple):
    digest: str
    lines: int
    is_utf8: bool


def cut(path: Path, name: str, size: int, options: ReadOptions) -> list[Piece]:
    """JSON Lines is cut about every `size` bytes and Parquet by row group. The rest stay whole."""
    whole = Piece(path.absolute(), str(path), name, 0, path.stat().st_size)
    with suppress(FormatError, OSError), open(path, "rb") as stream:
        if stream.peek(4).startswith(parquet.PARQUET_MARK):
            with parquet.opened(stream, whole.file) as table:
                groups = table.num_row_groups if parquet.holds_bays(table) else 0
            spans = enumerate(_spans(whole, groups))
            return [replace(piece, row_group=group) for group, piece in spans] or [whole]
        if whole.end > size and _holds_json_lines(stream, options):
            return [replace(piece, first_line=1) for piece in _spans(whole, whole.end // size)]
    return [whole]


def _spans(whole: Piece, count: int) -> list[Piece]:
    ends = [whole.end * index // max(count, 1) for index in range(count + 1)]
    return [replace(whole, start=start, end=end) for start, end in pairwise(ends)]


def _holds_json_lines(stream: BinaryIO, options: ReadOptions) -> bool:
    head = stream.read(_BLOCK)
    stream.seek(0)
    if b"\0" in head or codecs.lookup(options.encoding or "utf-8").name != "utf-8":
        return False
    lines = text_lines(blocks_of(stream), "", "utf-8")
    first = lines.through_filled()
    lines.put_back(first)
    return bool(first and JSON_START.match(first[-1])) and not is_document(lines)


def survey(pieces: list[Piece], cancel: _core.Cancel) -> list[Survey]:
    return [_survey(piece) for piece in pieces if not cancel.is_set()]


def _survey(piece: Piece) -> Survey:
    digest, lines, last = hashlib.sha256(), 0, b""
    decoder, is_utf8 = codecs.getincrementaldecoder("utf-8")(), piece.first_line is not None
    for block in _blocks(piece):
        digest.update(block)
        if is_utf8:
            lines += block.count(b"\n") - (last == b"\r" and block.startswith(b"\n"))
            if b"\r" in block:
                lines += block.count(b"\r") - block.count(b"\r\n")
            last = block[-1:]
            try:
                decoder.decode(block)
            except UnicodeError:
                is_utf8 = False
    return Survey(digest.hexdigest(), lines, is_utf8)


def numbered(pieces: list[Piece], surveys: list[Survey]) -> list[Piece]:
    """With their first lines. A file that is not UTF-8 after all becomes one piece again."""
    others = {
        piece.path
        for piece, found in zip(pieces, surveys, strict=True)
        if piece.first_line is not None and not found.is_utf8
    }
    settled, line = [], 1
    for piece, found in zip(pieces, surveys, strict=True):
        line = line if piece.start else 1
        if piece.path not in others:
            settled.append(piece if piece.first_line is None else replace(piece, first_line=line))
        elif piece.start:
            settled[-1] = replace(settled[-1], end=piece.end)
        else:
            settled.append(replace(piece, first_line=None))
        line += found.lines
    return settled


def found_in(piece: Piece, options: ReadOptions) -> Iterator[Found]:
    if piece.row_group is not None:
        return parquet.read_parquet(piece.path, piece.file, piece.name, options, piece.row_group)
    if piece.first_line is None:
        return inputs.found_in([(piece.path, piece.name)], options)
    lines = text_lines(_blocks(piece), piece.file, "utf-8")
    lines.number = piece.first_line
    return read_json(json_lines(lines, piece.file), piece.name, options)


def _blocks(piece: Piece) -> Iterator[bytes]:
    try:
        with open(piece.path, "rb") as stream:
            start, end = piece.start, piece.end
            if piece.first_line is not None:
                start, end = _line_start(stream, start), _line_start(stream, end)
            stream.seek(start)
            while block := stream.read(min(_BLOCK, end - stream.tell())):
                yield block
    except OSError as error:
        raise CrpError(f"a task cannot read {printable(piece.path)}: {error.strerror}") from None


def _line_start(stream: BinaryIO, offset: int) -> int:
    """The first at or after `offset`."""
    stream.seek(max(offset - 1, 0))
    while offset and (text := stream.readline(_BLOCK)) and not text.endswith(b"\n"):
        pass
    return stream.tell()
