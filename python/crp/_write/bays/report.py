"""The results of a run on bays, as each format gets them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, TypeAlias, Union

from crp._model.bays.request import Request
from crp._write.bays.results import BayResult

if TYPE_CHECKING:
    import pyarrow as pa

Records: TypeAlias = Union[bytes, "pa.Table"]
"""Those that a task wrote: JSON Lines or, only for Parquet, a table."""


@dataclass
class BayReport:
    chunks: Iterable[Sequence[BayResult | Records]]
    """They can be read once, as they are planned."""
    request: Request
    is_alone: bool
    """Whether there is just one bay."""
    order: str | None
    """Of the work list: `bay`, `departure`, or `None` for what suits the input."""
    notes: list[str]
    on_unfit: Callable[[str, str], None]
    """It is called with the status that a record had, and why the format cannot hold that record.
    """

    def result_chunks(self) -> Iterator[list[BayResult]]:
        """The results, for the formats other than records, which are never given `Records`."""
        for chunk in self.chunks:
            yield [result for result in chunk if isinstance(result, BayResult)]

    def results(self) -> Iterator[BayResult]:
        return chain.from_iterable(self.result_chunks())
