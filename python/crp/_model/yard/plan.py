"""Plans for a yard, and what a policy can expect there."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from crp._model import above
from crp._model.labels import counted
from crp._model.online import Simulation
from crp._model.yard.block import Block
from crp._model.yard.crane import Crane
from crp._model.yard.ground import WithoutCaches
from crp._model.yard.moves import YardMove

if TYPE_CHECKING:
    from crp import Yard


class BlockWork(NamedTuple):
    """One crane's part of a plan."""

    block: Block
    moves: tuple[YardMove, ...] = ()
    unplanned: Mapping[str | int, str] = {}
    saved: float | None = None

    @property
    def relocations(self) -> int:
        return sum(bool(move.source and move.target) for move in self.moves)

    @property
    def seconds(self) -> float:
        return sum((move.seconds for move in self.moves), 0.0)

    @property
    def status(self) -> str:
        return "invalid" if self.block.frozen else "infeasible" if self.unplanned else "feasible"


@dataclass(frozen=True, repr=False)
class YardPlan(WithoutCaches):
    """Each crane's moves. Made by a `Yard`'s `retrieve`, `premarshal`, `dig` and `place`.

    >>> import crp
    >>> plan = crp.Yard.from_stacks([[[1, 2], []]], max_height=2).retrieve()
    >>> plan.relocations, round(plan.seconds, 1), len(plan.after)
    (1, 98.4, 0)
    """

    yard: Yard
    crane: Crane
    _work: Mapping[int, BlockWork]
    """By the place of its block in the yard."""

    @cached_property
    def moves(self) -> tuple[YardMove, ...]:
        """Block by block, each in its crane's order."""
        return tuple(move for work in self._work.values() for move in work.moves)

    @property
    def relocations(self) -> int:
        return sum(work.relocations for work in self._work.values())

    @property
    def seconds(self) -> float:
        """Of all the cranes together."""
        return sum((work.seconds for work in self._work.values()), 0.0)

    @property
    def unplanned(self) -> dict[str | int, str]:
        """The containers that it leaves alone though they are due or faulty, and why."""
        return {id_: why for work in self._work.values() for id_, why in work.unplanned.items()}

    @property
    def saved(self) -> float | None:
        """For housekeeping: the crane seconds that it is estimated to save later."""
        savings = [work.saved for work in self._work.values() if work.saved is not None]
        return sum(savings) if savings else None

    @cached_property
    def after(self) -> Yard:
        """The yard once the moves are made."""
        blocks = list(self.yard._blocks)
        for index, work in self._work.items():
            blocks[index] = blocks[index].after(work.moves)
        return replace(self.yard, _blocks=tuple(blocks))

    def write(self, path: str | os.PathLike[str]) -> None:
        """As .csv, .xlsx, .json, .jsonl, .parquet, .html or .txt, by the file's name."""
        above.find("_write.yard.files.write")(self, path)

    def to_arrow(self) -> Any:
        """The work list as a `pyarrow.Table`."""
        return above.find("_write.yard.files.arrow_table")(self)

    def to_html(self) -> str:
        """A page that replays the plan. It needs no other file and no network."""
        return str(above.find("_write.pictures.yard_plan_page")(self))

    def _repr_html_(self) -> str:
        return str(above.find("_write.notebook.framed")(self.to_html(), runs_scripts=True))

    def __repr__(self) -> str:
        counts = f"{counted(len(self.moves), 'move')}, {counted(self.relocations, 'relocation')}"
        left = f", {len(self.unplanned):,} unplanned" if self.unplanned else ""
        return f"<YardPlan {counts}, {self.seconds:,.0f} s{left}>"


@dataclass(frozen=True)
class YardSimulation(Simulation):
    seconds: float
    """The mean of all the cranes together."""
    runs: int
    unplanned: Mapping[str | int, str] = field(compare=False)
    """Those that are faulty, or could not be dug out in some run."""
