"""Housekeeping: what each block offers for a night's work, and which offers are taken."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from crp import _core
from crp._model.yard.moves import Lift
from crp._model.yard.orders import Order
from crp._model.yard.plan import BlockWork, YardPlan
from crp._model.yard.turns import Turns
from crp._model.yard.yard import Yard
from crp._solving.yard.blocks import Case, checked_moves, core_failures, each_block, frozen_of
from crp._solving.yard.retrieval import with_progress


class Offer(NamedTuple):
    lifts: list[Lift]
    saved: float
    worth: float
    """What it saves, and more for each box that then need not leave its bay, or can be served."""


def housekeep(yard: Yard, order: Order, executor: Any, progress: bool) -> YardPlan:
    yard._check_ordered()
    assert order.night
    blocks = yard._with_strays()
    offers = with_progress(each_block(_offers, blocks, order, executor), len(blocks), progress)
    work = (
        BlockWork(block, checked_moves(block, order.crane, lifts), frozen_of(block), saved)
        for block, (lifts, saved, _) in zip(
            blocks, _taken(list(offers), order.night.moves), strict=True
        )
    )
    return YardPlan(yard, order.crane, dict(enumerate(work)))


def _offers(case: Case, cancel: _core.Cancel) -> list[Offer]:
    """Each longer and worth more than the one before."""
    assert case.order.night
    core = case.block.core_with(Turns(case.block, case.order.window).of_boxes)
    with core_failures():
        found = core.housekeep(case.planning(), *case.order.night, cancel)
    return [Offer([], 0.0, 0.0), *map(Offer._make, found)]


def _taken(curves: Sequence[list[Offer]], budget: int | None) -> list[Offer]:
    """The next moves always go where each is worth most."""
    if budget is None:
        return [offers[-1] for offers in curves]
    taken = [offers[0] for offers in curves]

    def best_step(index: int, left: int) -> tuple[float, int, int]:
        own = taken[index]
        steps = (
            ((offer.worth - own.worth) / more, index, place)
            for place, offer in enumerate(curves[index])
            if 0 < (more := len(offer.lifts) - len(own.lifts)) <= left
        )
        return max(steps, default=(0.0, index, 0))

    steps = [best_step(index, budget) for index in range(len(curves))]
    while (step := max(steps))[0] > 0:
        _, index, place = step
        more = len(curves[index][place].lifts) - len(taken[index].lifts)
        if more <= budget:
            budget, taken[index] = budget - more, curves[index][place]
        steps[index] = best_step(index, budget)
    return taken
