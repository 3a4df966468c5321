"""Advice for one truck or one arrival in a yard."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from crp import _core
from crp._model.checks import printable, shown
from crp._model.errors import CrpError, InfeasibleBay, InvalidBay
from crp._model.labels import plain_id
from crp._model.yard.backtest import moment_of
from crp._model.yard.block import Block
from crp._model.yard.container import Container
from crp._model.yard.crane import core_crane
from crp._model.yard.departures import kind_of
from crp._model.yard.orders import Asking
from crp._model.yard.plan import BlockWork, YardPlan
from crp._model.yard.rules import LONG
from crp._model.yard.turns import Turns
from crp._model.yard.yard import Yard
from crp._solving.yard.blocks import checked_moves, core_failures, no_room
from crp._solving.yard.history import Outlook, Outlooks

_MOST_KEPT = 4


class Adviser(NamedTuple):
    core: _core.Adviser
    turns: Turns
    outlooks: Outlooks | None = None

    def outlook(self, box: Container) -> Outlook:
        return self.outlooks.of(box) if self.outlooks else (self.turns.span_of(box), None)


def adviser(block: Block, asking: Asking) -> Adviser:
    """It is kept with the block, so a live yard works out again only the block that has changed."""
    key = asking._replace(policy="")
    if (kept := block.advisers.get(key)) is None:
        turns = Turns(block, asking.window)
        with core_failures():
            core = block.core if asking.window is None else block.core_with(turns.of_boxes)
        kept = Adviser(_core.Adviser(core, core_crane(asking.crane), asking.between_bays), turns)
        if asking.history:
            outlooks = Outlooks(block, asking.history, asking.window)
            each = list(map(outlooks.of, block.containers))
            kept = Adviser(
                kept.core.with_history(outlooks.learned.stays, outlooks.now, each), turns, outlooks
            )
        if len(block.advisers) >= _MOST_KEPT:
            block.advisers.clear()
        block.advisers[key] = kept
    return kept


def dig(yard: Yard, id_: object, asking: Asking) -> YardPlan:
    for stray in (stray for stray in yard._strays if stray.id == id_):
        raise InvalidBay(f"{shown(id_)} has no place: {stray.reason}")
    index, box = yard._located(id_)
    block = yard._blocks[index]
    for _, reason in (frozen for frozen in block.frozen if frozen.container is box):
        where = printable(block.bay_name(box.slot.bay if box.slot else ""))
        raise InvalidBay(f"{shown(id_)} is in {where}, which is faulty: {reason}")
    with core_failures():
        lifts = adviser(block, asking).core.dig(block.containers.index(box), asking.policy)
    if lifts is None:
        raise InfeasibleBay(
            f"{shown(box.id)} at {printable(box.slot)}: {no_room(asking.between_bays)}"
        )
    return YardPlan(
        yard, asking.crane, {index: BlockWork(block, checked_moves(block, asking.crane, lifts))}
    )


def place(yard: Yard, box: Container, asking: Asking) -> YardPlan:
    if box.id in yard:
        where = printable(
            next(b.by_id[k][0].slot for b in yard._blocks if (k := plain_id(box.id)) in b.by_id)
        )
        raise CrpError(f"{shown(box.id)} is in the yard already, at {where}")
    if yard._strays:
        raise InvalidBay(
            "no slot is sure to be free while a container's place is unknown: "
            + yard._strays[0].reason
        )
    if asking.window and box.departure is not None:
        asking.window.check_fits(kind_of(box.departure), str(box.id))
    feet, choices = box.size or _usual_length(yard), []
    for index, block in enumerate(yard._blocks):
        ground, advice = block.ground, adviser(block, asking)
        has_lengths = ground.knows_sizes or any(bay.feet for bay in ground.bays)
        own = box._replace(
            size=feet or None, full=box.full is not False if ground.knows_loads else box.full
        )
        cargo = ground.arriving_cargo(own, feet * has_lengths)
        if found := advice.core.place(cargo, advice.outlook(box)):
            choices.append((found[1], index, found[0], cargo, own))
    if not choices:
        size = f" {feet} ft" * bool(feet)
        raise InfeasibleBay(
            f"the yard is full: no slot is legal for this{size} box (see --max-height)"
        )
    _, index, stack, cargo, box = min(choices, key=lambda choice: choice[:2])
    block = yard._blocks[index]
    if box.arrival is None and (outlooks := adviser(block, asking).outlooks):
        box = box._replace(arrival=moment_of(outlooks.learned.log, outlooks.now))
    moves = checked_moves(block, asking.crane, [(None, stack, cargo)], [box])
    return YardPlan(yard, asking.crane, {index: BlockWork(block, moves)})


def _usual_length(yard: Yard) -> int:
    lengths = sum((block.lengths for block in yard._blocks), Counter[int]())
    del lengths[0]
    if not lengths:
        lengths.update(bay.feet for block in yard._blocks for bay in block.ground.bays if bay.feet)
    if len({min(feet, LONG) for feet in lengths}) > 1:
        raise CrpError("the yard has bays for several lengths of box; give this one's with --size")
    return max(lengths, key=lengths.__getitem__, default=0)
