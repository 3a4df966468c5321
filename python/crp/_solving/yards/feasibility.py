"""Tries to prove that no plan serves a block. The planner's own failure proves nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from crp._model.bays.bay import MAX_STACKS, Bay
from crp._model.bays.request import checked_request
from crp._model.errors import InfeasibleBay
from crp._model.yards.block import Block
from crp._solving import native
from crp._solving.yards.blocks import BlockTask

_MOST_SLOTS = 5_000
_MOST_SEARCHED = 10
"""Every move is tried in a block of at most this many containers."""


def is_proven_infeasible(task: BlockTask, last_turn: int | None) -> bool:
    """Whether it is certain that no plan serves every container up to this turn."""
    block = task.block
    options = task.options_now()
    turns = [
        None if turn is None or (last_turn is not None and turn > last_turn) else turn
        for turn in block.turns
    ]
    width = len(block.ground.rows)
    count = len(block.ground.bays)
    if options.between_bays == "never":
        areas = [range(bay * width, (bay + 1) * width) for bay in range(count)]
    else:
        areas = [range(count * width)]
    held: dict[int, list[int | None]] = defaultdict(list)
    for (stack, *_), turn in sorted(
        zip(block.placements, turns, strict=True), key=lambda it: it[0].tier
    ):
        held[stack].append(turn)
    if any(_lacks_room(block, area, held) for area in areas):
        return True
    if len(block.containers) > _MOST_SEARCHED:
        return False
    return (
        block.state.with_turns(turns)
        .search_all_moves(options._replace(restricted=False))
        .is_impossible
    )


def _lacks_room(block: Block, area: Sequence[int], held: dict[int, list[int | None]]) -> bool:
    """Whether these stacks are infeasible even as one bay with no rule but their heights."""
    most = sum(len(held[stack]) for stack in area)
    width = len(block.ground.rows)
    limits = (block.ground.limits(*divmod(stack, width)).height for stack in area)
    heights = [max(min(it, most), len(held[stack])) for it, stack in zip(limits, area, strict=True)]
    highest = max(heights)
    if not highest or len(area) > MAX_STACKS or len(area) * highest > _MOST_SLOTS:
        return False
    # As in `crp._model.bays.padding`, a lower stack stands on containers that stay.
    stacks = [
        [None] * (highest - it) + held[stack] for it, stack in zip(heights, area, strict=True)
    ]
    try:
        native.solve(Bay(stacks, highest), checked_request("greedy"))
    except InfeasibleBay:
        return True
    return False
