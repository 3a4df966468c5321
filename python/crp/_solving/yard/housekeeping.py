"""Housekeeping: the nights that each block offers, and which of them share the budget."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from crp import _core
from crp._model.core_forms import core_errors
from crp._model.yard.moves import StackMove
from crp._model.yard.turns import Turns
from crp._solving.yard.blocks import BlockTask, stack_moves


class NightOffer(NamedTuple):
    moves: list[StackMove]
    saved: float
    worth: float
    """`saved`, plus a bonus for each container that then can be served, or stay in its bay."""


class _Upgrade(NamedTuple):
    """Taking a longer night for one block. The best is the largest."""

    worth_a_move: float
    block: int
    offer: int


def offers_of(task: BlockTask, cancel: _core.Cancel) -> list[NightOffer]:
    """The empty night, and then nights that are each longer and worth more than the one before."""
    block, night = task.block, task.options.night
    assert night
    core = block.core_with(Turns(block, task.options.window).of_boxes)
    with core_errors():
        found = core.housekeep(task.options_now(), night.moves, night.seconds, cancel)
    offers = (NightOffer(stack_moves(plan.moves), plan.saved, plan.worth) for plan in found)
    return [NightOffer([], 0.0, 0.0), *offers]


def share_budget(offers: Sequence[list[NightOffer]], budget: int | None) -> list[NightOffer]:
    """Takes one offer from each block. The next moves always go where each is worth most."""
    if budget is None:
        return [of_block[-1] for of_block in offers]
    taken = [of_block[0] for of_block in offers]

    def best_upgrade(block: int, moves_left: int) -> _Upgrade:
        current = taken[block]
        upgrades = (
            _Upgrade((offer.worth - current.worth) / more, block, index)
            for index, offer in enumerate(offers[block])
            if 0 < (more := len(offer.moves) - len(current.moves)) <= moves_left
        )
        return max(upgrades, default=_Upgrade(0.0, block, 0))

    upgrades = [best_upgrade(block, budget) for block in range(len(offers))]
    while (best := max(upgrades)).worth_a_move > 0:
        offer = offers[best.block][best.offer]
        more = len(offer.moves) - len(taken[best.block].moves)
        # Other blocks may have used up the budget since this upgrade was found.
        if more <= budget:
            budget, taken[best.block] = budget - more, offer
        upgrades[best.block] = best_upgrade(best.block, budget)
    return taken
