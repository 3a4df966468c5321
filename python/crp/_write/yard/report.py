"""A yard's plan, as each format gets it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from crp._model.entry import Rejected
from crp._model.yard.crane import Crane
from crp._model.yard.options import PlanOptions
from crp._model.yard.plan import BlockWork


@dataclass
class PlanReport:
    results: Iterable[BlockWork | Rejected]
    """In a long run they can be read once, as they are planned."""
    crane: Crane
    options: PlanOptions | None
    """`None` for advice, which claims only that its moves are legal."""
    rules: Iterable[str]
    notes: list[str]
    """What was assumed while reading. `warn` may add to it."""
    warn: Callable[[str], None]

    def works(self) -> Iterator[BlockWork]:
        """The blocks that have a plan."""
        return (result for result in self.results if isinstance(result, BlockWork))
