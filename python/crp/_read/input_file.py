"""An open file, as each format is asked whether it can read it."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import cached_property
from itertools import chain, islice
from typing import BinaryIO

from crp._model.checks import printable
from crp._model.errors import FormatError
from crp._read.content import place_of
from crp._read.options import ReadOptions
from crp._read.text.json_text import JSON_START
from crp._read.text.lines import (
    MAX_FILE_BYTES,
    Lines,
    blocks_of,
    text_lines,
    too_large,
    whole,
    whole_bytes,
)

_COMMENT = re.compile(r"\s*(#|//|```)")
_MOST_LINES_AHEAD = 200


class InputFile:
    """A file that a format may look at, and then read.

    It may be a pipe, which can be read only once. So `recognises` may use only `head`,
    `first_line` and `first_lines`, which leave it unread.
    """

    def __init__(
        self,
        stream: BinaryIO,
        path: str,
        name: str,
        options: ReadOptions,
        known_words: Callable[[str], int],
    ) -> None:
        """`name` is for a bay that has none. `known_words` helps to guess a text's code page."""
        self.stream, self.path, self.name, self.options = stream, path, name, options
        self._known_words = known_words
        blocks = blocks_of(stream)
        self.head = next(blocks)
        """The first bytes."""
        self._blocks = chain([self.head], blocks)

    def error(self, problem: str, line: int | None = None) -> FormatError:
        place = printable(self.path) if line is None else place_of(self.path, line)
        return FormatError(f"{place}: {problem}")

    def all_bytes(self) -> bytes:
        return whole_bytes(self._blocks, self.path)

    def all_lines(self) -> list[str]:
        if self.stream.seekable() and os.fstat(self.stream.fileno()).st_size > MAX_FILE_BYTES:
            raise too_large(self.path)
        return whole(self.lines, self.path)

    @cached_property
    def lines(self) -> Lines:
        """The file as text. Raises `FormatError` if it is binary or empty."""
        options = self.options
        lines = text_lines(
            self._blocks, self.path, options.encoding, options.note, self._known_words
        )
        if not _first_filled(lines).strip():
            raise self.error("the file is empty")
        return lines.blanking(_COMMENT.match) if _has_comments_before_json(lines) else lines

    @cached_property
    def first_line(self) -> str:
        """The first line that is not blank."""
        return _first_filled(self.lines)

    def first_lines(self) -> list[str]:
        head = list(islice(self.lines, _MOST_LINES_AHEAD))
        self.lines.put_back(head)
        return head


def _first_filled(lines: Lines) -> str:
    head = lines.through_filled()
    lines.put_back(head)
    return head[-1] if head else ""


def _has_comments_before_json(lines: Lines) -> bool:
    """A Markdown fence counts as a comment."""
    head: list[str] = []
    while (more := lines.through_filled()) and len(head) < _MOST_LINES_AHEAD:
        head, more = head + more, []
        if not _COMMENT.match(head[-1]):
            break
    lines.put_back(head + more)
    return bool(JSON_START.match(head[-1])) and any(map(_COMMENT.match, head))
