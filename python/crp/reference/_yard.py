"""The truth about a yard: what its moves cost, and the least that they can."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from crp._api.yard import Yard, machines_of
from crp._model.aliases import TableSource
from crp._model.checks import flag, one_of
from crp._model.yards.block import Block
from crp._model.yards.crane import BETWEEN_BAYS, DEFAULT_CRANE, Crane, roams
from crp._model.yards.fleet import needs_weights
from crp._model.yards.replay import replayed
from crp.reference._ground import Boxes, boxes_of, can_lift
from crp.reference._machines import Made, Point, hoisting, move, replay


class _State(NamedTuple):
    boxes: Boxes
    crane_at: Point | None


class _Cost(NamedTuple):
    crossings: int
    """The relocations to another bay, if those are to be few."""
    seconds: float


def verify_yard(
    yard: Yard,
    moves: Any,
    *,
    crane: Crane = DEFAULT_CRANE,
    in_order: bool = True,
    cranes: TableSource | None = None,
    restricted: bool = False,
) -> float:
    """As `yard.verify(moves, ...)`."""
    made = replayed(
        yard._inventory,
        moves,
        crane,
        machines_of(cranes, crane),
        flag("in_order", in_order),
        replay,
        flag("restricted", restricted),
    )
    return sum((move.seconds for in_block in made.values() for move in in_block), 0.0)


def least_seconds(
    yard: Yard, *, crane: Crane = DEFAULT_CRANE, between_bays: str = "needed"
) -> float | None:
    """Finds the best possible plan by trying every move. It is for blocks of a few containers.

    Args:
        yard: The yard.
        crane: As for `Yard.retrieve`.
        between_bays: As for `Yard.retrieve`.

    Returns:
        The plan's seconds, or `None` if no plan serves every departure.

    Raises:
        CrpError: The yard has no departures, or an argument is wrong.

    Examples:
        >>> least_seconds(Yard.from_stacks([[[1, 2], []]], max_height=2))
        98.4
    """
    one_of("between_bays", between_bays, BETWEEN_BAYS)
    yard._inventory.check_ordered()
    if roams(crane) and between_bays == "needed":
        between_bays = "freely"
    blocks = yard._inventory.weighed(needs_weights(crane, ())).blocks
    each = [_least(block, block.ground.fitted(crane), between_bays) for block in blocks]
    return None if None in each else round(sum(filter(None, each)), 6)


def _least(block: Block, crane: Crane, between_bays: str) -> float | None:
    """The least seconds, by A*. Each container that is due must at least be put on a truck."""
    least_retrieval = crane.handling + hoisting(block.ground, crane, None)
    arrival_order = count()
    seen = set()
    queue = [(_Cost(0, 0.0), 0, 0.0, _State(boxes_of(block), None))]
    while queue:
        (crossings, _), _, seconds, state = heapq.heappop(queue)
        if state in seen:
            continue
        seen.add(state)
        if not _due(block, state):
            return seconds
        for step, after in _steps(block, crane, between_bays, state):
            spent = seconds + step.seconds
            hope = spent + least_retrieval * len(_due(block, after))
            cost = _Cost(crossings + step.crossings, hope)
            heapq.heappush(queue, (cost, next(arrival_order), spent, after))
    return None


def _due(block: Block, state: _State) -> list[int]:
    return [turn for box in state.boxes if (turn := block.turns[box.number]) is not None]


def _steps(
    block: Block, crane: Crane, between_bays: str, state: _State
) -> Iterator[tuple[_Cost, _State]]:
    ground = block.ground
    next_turn = min(_due(block, state))
    width = len(ground.rows)
    for box in (box for box in state.boxes if can_lift(ground, state.boxes, box)):
        targets: list[int | None] = [
            it for it in range(len(ground.bays) * width) if it != box.stack
        ]
        targets += [None] if block.turns[box.number] == next_turn else []
        for target in targets:
            leaves_bay = target is not None and target // width != box.stack // width
            if leaves_bay and between_bays == "never":
                continue
            made = move(ground, crane, state.boxes, state.crane_at, box, target)
            if isinstance(made, Made):
                cost = _Cost(leaves_bay and between_bays == "needed", made.timed.seconds)
                yield cost, _State(made.boxes, made.at)
