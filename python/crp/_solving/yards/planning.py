"""Plans a yard's blocks: their departures, or a night of housekeeping."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from itertools import repeat
from typing import Any

from crp._model.aliases import Executor
from crp._model.bays.core_forms import core_errors
from crp._model.errors import InternalError, InvalidPlan
from crp._model.yards.block import Block
from crp._model.yards.inventory import Inventory
from crp._model.yards.options import PlanOptions
from crp._model.yards.plan import BlockWork
from crp._model.yards.restricted import check_only_digs
from crp._solving.progress import with_progress
from crp._solving.yards.blocks import (
    BlockTask,
    checked_moves,
    each_block,
    frozen_of,
    no_room,
    stack_moves,
)
from crp._solving.yards.feasibility import is_proven_infeasible
from crp._solving.yards.housekeeping import plan_nights
from crp._solving.yards.shifts import shared_out


def plan_blocks(
    blocks: Sequence[Block], options: PlanOptions, executor: Executor | None, progress: bool
) -> Generator[BlockWork, None, None]:
    """Each block's plan, in order. Without a night or a fleet, each comes once it is finished."""
    Inventory(tuple(blocks)).note_unknown_weights()
    if options.night:
        yield from plan_nights(blocks, options, executor, progress) if blocks else ()
        return
    with closing(each_block(repeat(serve_departures), blocks, options, executor)) as planned:
        works = with_progress(planned, len(blocks), progress, "blocks")
        yield from shared_out(list(works), options) if options.cranes else works


def serve_departures(task: BlockTask) -> BlockWork:
    block = task.block
    options = task.options
    last_turn = None
    until: Any = options.until
    if until is not None:
        pairs = zip(block.containers, block.turns, strict=True)
        due = [turn for box, turn in pairs if turn is not None and box.departure <= until]
        if not due:
            return BlockWork(block, (), frozen_of(block))
        last_turn = max(due)
    with core_errors():
        plan = block.core.retrieve(task.options_now(), last_turn)
    moves = checked_moves(block, options.crane, stack_moves(plan.moves))
    if options.restricted:
        try:
            check_only_digs(block.ground, moves, range(1, len(moves) + 1))
        except InvalidPlan as error:
            raise InternalError(f"its plan for {block.name} is refused: {error}") from None
    rule = ", under the restricted rule" if options.restricted else ""
    unserved = {
        block.containers[index].id: no_room(options.between_bays, options.crane) + rule
        for index in plan.unserved
    }
    with core_errors():
        is_infeasible = bool(unserved) and is_proven_infeasible(task, last_turn)
    return BlockWork(block, moves, frozen_of(block) | unserved, is_infeasible=is_infeasible)
