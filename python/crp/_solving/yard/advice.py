"""Advice for one truck or one arrival in a yard."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

from crp import _core
from crp._model.checks import shown
from crp._model.core_forms import core_errors
from crp._model.errors import CrpError
from crp._model.yard.block import Block
from crp._model.yard.container import Container
from crp._model.yard.departures import UNKNOWN, kind_of
from crp._model.yard.inventory import Inventory
from crp._model.yard.moves import StackMove, YardMove
from crp._model.yard.options import AdviceOptions
from crp._model.yard.plan import BlockWork
from crp._model.yard.turns import Turns
from crp._model.yard.visits import VisitInfo
from crp._model.yard.windows import Span
from crp._solving.yard.arrivals import (
    as_stored,
    blocks_for,
    check_absent,
    check_complete,
    no_slot,
    unheeded,
    usual_lengths,
)
from crp._solving.yard.blocks import cannot_dig, checked_moves, stack_moves
from crp._solving.yard.history import Foresight

_MOST_CACHED = 4


class Forecast(NamedTuple):
    """What is known of a container's departure. With neither field, it stays."""

    span: Span | None = None
    """The turns within which it leaves."""
    info: VisitInfo | None = None
    """What it is to be guessed from, where times count."""


class Adviser(NamedTuple):
    """What the advice has worked out for one block."""

    core: _core.Adviser
    turns: Turns
    foresight: Foresight | None = None

    def forecast(self, box: Container) -> Forecast:
        if self.foresight:
            return Forecast(info=self.foresight.of(box))
        return Forecast(self.turns.span_of(box))


class _Offer(NamedTuple):
    """One block's best stack for an arrival."""

    score: float
    block: int
    move: StackMove
    container: Container


def adviser(block: Block, options: AdviceOptions) -> Adviser:
    """The block's adviser.

    It is cached with the block, so a chain of plans works out again only the block that changed.
    """
    key = options._replace(policy="")
    if key not in block.advisers:
        if len(block.advisers) >= _MOST_CACHED:
            block.advisers.clear()
        block.advisers[key] = made = _new_adviser(block, options)
        return made
    cached: Adviser = block.advisers[key]
    return cached


def _new_adviser(block: Block, options: AdviceOptions) -> Adviser:
    block.ground.check_fits(options.crane)
    turns = Turns(block, options.window)
    with core_errors():
        core_block = block.core if options.window is None else block.core_with(turns.of_boxes)
    core = _core.Adviser(
        core_block, options.crane, options.between_bays, block.crane_at, block.kind != UNKNOWN
    )
    if not options.goes_by_times:
        return Adviser(core, turns)
    foresight = Foresight(block, options)
    stock = list(map(foresight.of, block.containers))
    return Adviser(
        core.with_history(foresight.forecaster(stock), foresight.now, stock), turns, foresight
    )


def dig(
    inventory: Inventory, ids: Sequence[object], options: AdviceOptions
) -> dict[int, BlockWork]:
    """The moves, under the index of each block."""
    wanted: dict[int, list[Container]] = defaultdict(list)
    for id_ in ids:
        inventory.check_movable(id_)
        index, box = inventory.locate(id_)
        if box in wanted[index]:
            raise CrpError(f"{shown(id_)} is asked for twice")
        wanted[index].append(box)
    if not wanted:
        raise CrpError("name at least one container to retrieve")
    return {index: _dug_out(inventory.blocks[index], wanted[index], options) for index in wanted}


def _dug_out(start: Block, boxes: list[Container], options: AdviceOptions) -> BlockWork:
    """Serves the highest first, so that none of the wanted ones is relocated."""
    block, moves = start, tuple[YardMove, ...]()
    last: tuple[YardMove, ...] = ()
    for wanted in sorted(boxes, key=lambda box: -box.slot.tier if box.slot else 0):
        block = block.after(last)
        box = wanted
        for move in moves:
            if move.target and move.source == box.slot:
                box = box._replace(slot=move.target)
        with core_errors():
            found = adviser(block, options).core.dig(block.containers.index(box), options.policy)
        if found is None:
            raise cannot_dig(wanted, options.between_bays)
        last = checked_moves(block, options.crane, stack_moves(found), (), block.crane_at)
        moves += last
    return BlockWork(start, moves)


def place(
    inventory: Inventory, box: Container, options: AdviceOptions, warn: Callable[[str], None]
) -> dict[int, BlockWork]:
    """The one move, under the index of its block."""
    check_absent(box, [other for _, other in inventory.alike(box.id)])
    if options.window and box.departure is not None:
        options.window.check_fits(kind_of(box.departure), str(box.id))
    best = _best_offer(inventory, box, options)
    for doubt in unheeded(box, inventory):
        warn(doubt)
    block, box = inventory.blocks[best.block], best.container
    foresight = adviser(block, options).foresight
    if block.kind == UNKNOWN and box.departure is not None and not foresight:
        warn("the yard has no departures, so this one's is not used; give --history to use it")
    if box.arrival is None and options.history and foresight:
        box = box._replace(arrival=options.history.moment(foresight.now))
    moves = checked_moves(block, options.crane, [best.move], [box], block.crane_at)
    return {best.block: BlockWork(block, moves)}


def _best_offer(inventory: Inventory, box: Container, options: AdviceOptions) -> _Offer:
    check_complete(box, usual_lengths(inventory), inventory)
    blocks = list(compress(enumerate(inventory.blocks), blocks_for(box, inventory)))
    offers = []
    for index, block in blocks:
        advice, (completed, cargo) = adviser(block, options), as_stored(block.ground, box)
        if found := advice.core.place(cargo, advice.forecast(box)):
            offers.append(
                _Offer(found.score, index, StackMove(None, found.stack, cargo), completed)
            )
    if not offers:
        refusals = (
            rule
            for _, block in blocks
            for rule in block.core.refusals(as_stored(block.ground, box)[1])
        )
        raise no_slot(box, refusals)
    return min(offers, key=lambda offer: offer.score)
