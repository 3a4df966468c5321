"""Plans and their moves."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from crp._model import drawing
from crp._model.bay import Bay, ContainerId
from crp._model.checks import as_integer, printable, shown
from crp._model.core_forms import core_bay
from crp._model.errors import InvalidPlan

Pair: TypeAlias = tuple[int, int | None]


class Move(NamedTuple):
    """One crane move. Stacks count from 0, and a retrieval has no target."""

    source: int
    target: int | None
    priority: int | None
    container: ContainerId = None


@dataclass(frozen=True, repr=False)
class Plan:
    """The moves that empty a bay in order, and what is proven about them. Made by `solve`.

    >>> import crp
    >>> plan = crp.solve(crp.Bay([[1, 2], []], max_height=2))
    >>> plan.relocations, plan.total_moves, plan.optimal
    (1, 3, True)
    >>> plan.moves[0]
    Move(source=0, target=1, priority=2, container=None)
    """

    bay: Bay
    method: str
    restricted: bool
    relocations: int
    lower_bound: int
    """No plan under the same rules has fewer relocations."""
    elapsed: float = field(compare=False)
    """Seconds spent solving."""
    _steps: bytes | tuple[Pair, ...]
    """The core's packed relocations, or every move."""

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """Relocations and retrievals, in order."""
        return labelled(self.bay, self._pairs())

    @property
    def total_moves(self) -> int:
        return self.relocations + sum(len(stack) - stack.count(None) for stack in self.bay.stacks)

    @property
    def optimal(self) -> bool:
        """True only when it is proven that no plan has fewer relocations."""
        return self.relocations == self.lower_bound

    def summary(self) -> str:
        """One line for people."""
        proof = "optimal" if self.optimal else f"lower bound {self.lower_bound}"
        rules = ", restricted" if self.restricted else ""
        name = "" if self.bay.name is None else f"{printable(self.bay.name)}: "
        count = f"{self.relocations} relocation{'' if self.relocations == 1 else 's'}"
        return f"{name}{count} ({proof}), {self.total_moves} moves, by {self.method}{rules}"

    def to_html(self) -> str:
        """A page that replays the plan. It needs no other file and no network."""
        return drawing.draw("plan_page", self)

    def _repr_svg_(self) -> str:
        return drawing.draw("plan_svg", self)

    def __repr__(self) -> str:
        return f"<Plan {self.summary()}>"

    def _pairs(self) -> Iterable[Pair]:
        if not isinstance(self._steps, bytes):
            return self._steps
        from crp import _core

        return _core.crane_moves(core_bay(self.bay), self._steps)


def labelled(bay: Bay, pairs: Iterable[Pair]) -> tuple[Move, ...]:
    """Restores the user's priorities and ids to legal moves."""
    ids = bay.ids or [(None,) * len(stack) for stack in bay.stacks]
    stacks = [list(zip(*both, strict=True)) for both in zip(bay.stacks, ids, strict=True)]
    moves = []
    for source, target in pairs:
        lifted = stacks[source].pop()
        if target is not None:
            stacks[target].append(lifted)
        moves.append(Move(source, target, *lifted))
    return tuple(moves)


def checked_moves(bay: Bay, moves: Any) -> tuple[list[Pair], list[Any]]:
    """Anyone's moves as pairs of stacks of this bay, and as they were given."""
    try:
        given: list[Any] = list(moves.moves if isinstance(moves, Plan) else moves)
    except TypeError:
        raise InvalidPlan(f"moves must be a list, not {shown(moves)}") from None
    pairs = []
    for step, move in enumerate(given, 1):
        try:
            source, target = (move.source, move.target) if hasattr(move, "source") else move
        except (TypeError, ValueError, AttributeError):
            raise InvalidPlan(
                f"step {step}: expected a Move or a (source, target) pair, not {shown(move)}"
            ) from None
        target = None if target is None else _stack(bay, step, target)
        pairs.append((_stack(bay, step, source), target))
    return pairs, given


def check_labels(bay: Bay, pairs: list[Pair], given: list[Any]) -> None:
    """A `Move` that names its container must name the one that its legal pair lifts."""
    for step, (claim, actual) in enumerate(zip(given, labelled(bay, pairs), strict=True), 1):
        if isinstance(claim, Move):
            for name in ("priority", "container"):
                claimed, found = getattr(claim, name), getattr(actual, name)
                if claimed is not None and claimed != found and (bay.ids or name == "priority"):
                    raise InvalidPlan(
                        f"step {step}: the move names {name} {shown(claimed)}, "
                        f"but the top of stack {actual.source} has {shown(found)}"
                    )


def _stack(bay: Bay, step: int, value: object) -> int:
    stack = as_integer(value)
    if stack is None or not 0 <= stack < len(bay.stacks):
        raise InvalidPlan(
            f"step {step}: there is no stack {shown(value)}; "
            f"stacks count from 0 to {len(bay.stacks) - 1}"
        )
    return stack
