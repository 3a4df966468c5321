"""All that a long run knows of its problem."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Protocol

from crp import _core
from crp._read.contents import Content
from crp._read.options import ReadOptions
from crp._runs.tally import Tally


class Job(Protocol):
    """It is pickled, and sent to a cluster's workers."""

    def spelled(self) -> str:
        """Every setting that can change an answer."""

    def schema(self) -> Any:
        """Of its records in Parquet."""

    def items(self, contents: Iterable[Content], options: ReadOptions) -> Iterator[Any]:
        """What it answers one by one."""

    def records(
        self, chunk: list[Any], options: ReadOptions, cancel: _core.Cancel
    ) -> tuple[list[bytes], Tally]:
        """The chunk's JSON records, in pieces."""
