"""Serving a yard's departures."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from typing import Any, TypeVar

from crp import _core
from crp._model.yard.orders import Order
from crp._model.yard.plan import BlockWork, YardPlan
from crp._model.yard.yard import Yard
from crp._solving.progress import progress_bar
from crp._solving.yard.blocks import (
    Case,
    checked_moves,
    core_failures,
    each_block,
    frozen_of,
    no_room,
)

Item = TypeVar("Item")


def retrieve(yard: Yard, order: Order, executor: Any, progress: bool) -> YardPlan:
    yard._check_ordered()
    blocks = yard._with_strays()
    work = with_progress(each_block(served, blocks, order, executor), len(blocks), progress)
    return YardPlan(yard, order.crane, dict(enumerate(work)))


def with_progress(
    blocks: Iterable[Item], total: int, wanted: bool, task: str = "blocks"
) -> Generator[Item, None, None]:
    with progress_bar(wanted, total, transient=True, task=task) as advance:
        for done, block in enumerate(blocks, 1):
            if advance:
                advance(done)
            yield block


def served(case: Case, cancel: _core.Cancel | None) -> BlockWork:
    block, order, last_turn = case.block, case.order, None
    until: Any = order.until
    if until is not None:
        pairs = zip(block.containers, block.turns, strict=True)
        due = [turn for box, turn in pairs if turn is not None and box.departure <= until]
        if not due:
            return BlockWork(block, (), frozen_of(block))
        last_turn = max(due)
    with core_failures():
        lifts, stuck = block.core.retrieve(case.planning(), last_turn, cancel)
    unserved = {block.containers[number].id: no_room(order.between_bays) for number in stuck}
    return BlockWork(block, checked_moves(block, order.crane, lifts), frozen_of(block) | unserved)
