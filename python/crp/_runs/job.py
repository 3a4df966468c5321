"""All that a long run knows of its problem."""

from __future__ import annotations

from typing import Any, Protocol

from crp import _core
from crp._read.entry import Found
from crp._read.options import ReadOptions
from crp._runs.tally import Tally


class Job(Protocol):
    """It is pickled, and sent to a cluster's workers."""

    def spelled(self) -> str:
        """Every setting that can change an answer."""

    def schema(self) -> Any:
        """Of its records in Parquet."""

    def records(
        self, chunk: list[Found], options: ReadOptions, cancel: _core.Cancel
    ) -> tuple[list[bytes], Tally]:
        """The chunk's JSON records, in pieces."""
