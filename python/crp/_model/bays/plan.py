"""Plans and their moves."""

from __future__ import annotations

import struct
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from crp._model.bays.bay import Bay, ContainerId, blockers, in_context
from crp._model.bays.core_forms import core_bay
from crp._model.bays.flat import MoveArrays
from crp._model.bays.flat_plans import checked_flat_plans
from crp._model.checks import as_integer, printable, shown
from crp._model.errors import InvalidPlan
from crp._stored.pickles import State, stamped, upgraded

Pair: TypeAlias = tuple[int, int | None]
AnyPair: TypeAlias = tuple[int | None, int | None]
"""An arrival has no source."""
Steps: TypeAlias = bytes | tuple[AnyPair, ...]
"""Either the relocations alone, packed as the core gives them, or every move."""


class Move(NamedTuple):
    """One crane move in a bay. Stacks count from 0.

    Attributes:
        source: The stack that the container is lifted from, or `None` for an arrival.
        target: The stack that it is put on, or `None` for a retrieval.
        priority: The container's priority.
        container: Its id, or `None` if it has none.
    """

    source: int | None
    target: int | None
    priority: int | None
    container: ContainerId = None


@dataclass(frozen=True, repr=False)
class Plan:
    """The moves for one bay, and what is proven about them.

    `solve`, `premarshal`, `dig` and `place` make one. It draws itself in a notebook.

    Attributes:
        bay: The bay before the moves.
        method: The method or the policy that made it.
        restricted: Whether it was made under the restricted rule.
        relocations: The number of moves from one stack to another.
        lower_bound: No plan under the same rules has fewer relocations.
        elapsed: The seconds spent on solving.

    Examples:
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
    elapsed: float = field(compare=False)
    _steps: Steps
    _goal: str | None = None
    """`sorted`, `bay` or `any` for a plan that does not empty the bay."""
    _may_gain: bool = False
    """Whether another plan might leave a tidier bay. Then this one is not proven optimal."""
    _arrival: tuple[int | None, ContainerId] = (None, None)
    """The priority and the id of the container that `place` puts down."""

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """Every move, in order."""
        return tuple(_played(_containers(self.bay), pairs_of(self), [self._arrival]))

    @cached_property
    def after(self) -> Bay:
        """The bay once the moves are made, with its ids and its yard's labels."""
        bay = self.bay
        stacks = _containers(self.bay)
        deque(_played(stacks, pairs_of(self), [self._arrival]), maxlen=0)
        has_ids = bay.ids is not None or self._arrival[1] is not None
        after = Bay(
            [[priority for priority, _ in stack] for stack in stacks],
            bay.max_height,
            ids=[[id_ for _, id_ in stack] for stack in stacks] if has_ids else None,
            name=bay.name,
        )
        return in_context(after, bay._context)

    @property
    def total_moves(self) -> int:
        """The number of moves, retrievals included."""
        if not isinstance(self._steps, bytes):
            return len(self._steps)
        leaving = sum(len(stack) - stack.count(None) for stack in self.bay.stacks)
        return self.relocations + (0 if self._goal else leaving)

    @property
    def optimal(self) -> bool:
        """True only when it is proven that no plan is better."""
        return self.relocations == self.lower_bound and not self._may_gain

    def summary(self) -> str:
        """Describes the plan.

        Returns:
            One line for people.
        """
        proof = "optimal" if self.optimal else f"lower bound {self.lower_bound}"
        rules = ", restricted" if self.restricted else ""
        name = "" if self.bay.name is None else f"{printable(self.bay.name)}: "
        count = f"{self.relocations} relocation{'' if self.relocations == 1 else 's'}"
        total = f"{self.total_moves} move{'' if self.total_moves == 1 and self._goal else 's'}"
        if self._goal and self.total_moves == self.relocations:
            total = f"blockers {blockers(self.bay)} -> {blockers(self.after)}"
        elif self._goal:
            return f"{name}{count}, {total}, by {self.method}"
        return f"{name}{count} ({proof}), {total}, by {self.method}{rules}"

    def to_html(self) -> str:
        """Draws the plan.

        Returns:
            A page that replays the moves. It needs no other file and no network.
        """
        from crp._write.pictures.page import plan_page

        return plan_page(self)

    def _repr_svg_(self) -> str:
        from crp._write.pictures.svg import plan_svg

        return plan_svg(self)

    def __repr__(self) -> str:
        return f"<Plan {self.summary()}>"

    def __getstate__(self) -> State:
        return stamped({it.name.lstrip("_"): getattr(self, it.name) for it in fields(self)})

    def __setstate__(self, state: State) -> None:
        state = upgraded("Plan", state)
        names = {it.name.lstrip("_"): it.name for it in fields(self)}
        vars(self).update({names[name]: value for name, value in state.items()})


AnyMoves: TypeAlias = Plan | MoveArrays | Iterable[Any]
"""Moves in any form that `verify` takes."""


def new_plan(
    bay: Bay,
    method: str,
    steps: Steps,
    *,
    relocations: int,
    lower_bound: int,
    elapsed: float,
    restricted: bool = False,
    goal: str | None = None,
    may_gain: bool = False,
    arrival: tuple[int | None, ContainerId] = (None, None),
) -> Plan:
    """Makes a plan. The fields of `Plan` explain the arguments."""
    return Plan(
        bay, method, restricted, relocations, lower_bound, elapsed, steps, goal, may_gain, arrival
    )


def with_steps(plan: Plan, steps: Steps, relocations: int) -> Plan:
    """The same plan with other moves."""
    return replace(plan, relocations=relocations, _steps=steps)


def goal_of(plan: Plan) -> str | None:
    """`sorted`, `bay` or `any`, or `None` for a plan that empties its bay."""
    return plan._goal


def pairs_of(plan: Plan) -> Iterable[AnyPair]:
    """The source and the target of every move, retrievals included."""
    if not isinstance(plan._steps, bytes):
        return plan._steps
    if plan._goal:
        return struct.iter_unpack("<HH", plan._steps)
    from crp import _core

    return _core.crane_moves(core_bay(plan.bay), plan._steps)


_Container: TypeAlias = tuple[int | None, ContainerId]


def _containers(bay: Bay) -> list[list[_Container]]:
    ids = bay.ids or [(None,) * len(stack) for stack in bay.stacks]
    return [list(zip(*both, strict=True)) for both in zip(bay.stacks, ids, strict=True)]


def _played(
    stacks: list[list[_Container]], pairs: Iterable[AnyPair], arrivals: Iterable[_Container]
) -> Iterator[Move]:
    """Makes legal moves, and gives each the user's priority and id."""
    arriving = iter(arrivals)
    for source, target in pairs:
        lifted = next(arriving) if source is None else stacks[source].pop()
        if target is not None:
            stacks[target].append(lifted)
        yield Move(source, target, *lifted)


def checked_moves(bay: Bay, moves: Any, arrivals: bool = False) -> tuple[list[AnyPair], list[Any]]:
    """Anyone's moves as pairs of stacks of this bay, and as they were given."""
    if isinstance(moves, MoveArrays):
        moves = [Move(*move) for move in checked_flat_plans(moves, 1).moves_of(0)]
    try:
        given: list[Any] = list(moves.moves if isinstance(moves, Plan) else moves)
    except TypeError:
        raise InvalidPlan(f"moves must be a list, not {shown(moves)}") from None
    pairs: list[AnyPair] = []
    for step, move in enumerate(given, 1):
        try:
            source, target = (move.source, move.target) if hasattr(move, "source") else move
        except (TypeError, ValueError, AttributeError):
            raise InvalidPlan(
                f"step {step}: expected a Move or a (source, target) pair, not {shown(move)}"
            ) from None
        target = None if target is None or as_integer(target) == -1 else _stack(bay, step, target)
        arrives = arrivals and source is None and target is not None
        pairs.append((None if arrives else _stack(bay, step, source), target))
    return pairs, given


def with_retrievals(bay: Bay, moves: Any) -> list[Any]:
    """Anyone's moves. If they are relocations alone, each container leaves as soon as it can."""
    pairs, given = checked_moves(bay, moves)
    if any(target is None for _, target in pairs):
        return given
    stacks = list(map(list, bay.stacks))
    due = sorted((p for stack in stacks for p in stack if p is not None), reverse=True)
    complete: list[Any] = []

    def retrieve_ready(source: int) -> None:
        while due:
            ready = (s for s in chain([source], range(len(stacks))) if stacks[s][-1:] == due[-1:])
            if (source := next(ready, -1)) < 0:
                return
            stacks[source].pop()
            due.pop()
            complete.append((source, None))

    retrieve_ready(0)
    for (source, target), move in zip(pairs, given, strict=True):
        assert source is not None
        assert target is not None
        complete.append(move)
        # An illegal move is kept, so that the replay can report it.
        if stacks[source]:
            stacks[target].append(stacks[source].pop())
            retrieve_ready(source)
    return complete


def check_labels(bay: Bay, pairs: list[AnyPair], given: list[Any]) -> None:
    """A `Move` that names its container must name the one that its legal pair lifts."""
    arrivals = (
        (move.priority, move.container) if isinstance(move, Move) else (None, None)
        for move, (source, _) in zip(given, pairs, strict=True)
        if source is None
    )
    played = _played(_containers(bay), pairs, arrivals)
    for step, (claim, actual) in enumerate(zip(given, played, strict=True), 1):
        if isinstance(claim, Move):
            for name in ("priority", "container"):
                claimed = getattr(claim, name)
                found = getattr(actual, name)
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
