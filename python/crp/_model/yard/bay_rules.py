"""Holds a plan for one of a yard's bays to the rules in force there."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from crp._model.bay import PLAN_HINT, Bay
from crp._model.checks import printable
from crp._model.errors import InfeasibleBay
from crp._model.plan import AnyPair, Plan
from crp._model.yard.block import Block
from crp._model.yard.container import Container, Slot
from crp._model.yard.crane import USUAL_CRANE, core_crane
from crp._model.yard.ground import Ground, GroundBay
from crp._model.yard.moves import Lift, Made, Replay
from crp._model.yard.rules import Cargo


def in_the_core(block: Block, lifts: list[Lift]) -> tuple[Sequence[Made], str | None]:
    return block.core.replay(core_crane(USUAL_CRANE), lifts)


def as_block(bay: Bay) -> Block:
    """With the bay's stacks as its own, in their order."""
    site, rules = bay._site, bay._rules
    assert site
    assert rules
    only = GroundBay(site.bay, 0.0, rules.limits[0], dict(enumerate(rules.limits)))
    across = tuple(map(float, range(len(site.rows))))
    ground = Ground(site.block, (only,), site.rows, across, None, 1, rules.weight_step, True, True)
    known, usual, containers = dict(rules.cargo), _usual(bay), []
    for row, priorities, ids in zip(site.rows, bay.stacks, bay.ids or (), strict=True):
        for tier, (priority, id_) in enumerate(zip(priorities, ids, strict=True), 1):
            feet, reefer, dangerous, oog, full, kilograms = known.get(id_ or "", usual)
            slot, weight = Slot(site.block, site.bay, row, tier), kilograms and kilograms / 1000
            containers.append(
                Container(id_ or "", slot, priority, feet, reefer, dangerous, oog, full, weight)
            )
    return Block(bay.name or "", ground, tuple(containers))


def _usual(bay: Bay) -> Cargo:
    """Of an arrival, about which nothing is known."""
    assert bay._rules
    kinds = [cargo for _, cargo in bay._rules.cargo]
    lengths = [cargo.feet for cargo in kinds]
    knows_loads = any(cargo.full is not None for cargo in kinds)
    return Cargo(max(lengths, key=lengths.count), full=True if knows_loads else None)


def first_breach(
    bay: Bay, pairs: Iterable[AnyPair], replay: Replay = in_the_core
) -> tuple[int, str] | None:
    """The number of legal moves, and what is wrong with the next."""
    if bay._rules is None:
        return None
    block, usual = as_block(bay), _usual(bay)
    lifts: list[Lift] = [(s, t, usual if s is None else None) for s, t in pairs]
    made, breach = replay(block, lifts)
    if breach is None:
        return None
    target = lifts[len(made)][1]
    where = "" if target is None else f" to row {printable(block.ground.rows[target])}"
    return len(made), f"step {len(made) + 1}{where} breaks a rule of the yard: {breach}"


def kept(plan: Plan, *other_tries: Callable[[], Plan | None], replay: Replay = in_the_core) -> Plan:
    """The plan if it keeps the rules, or else the first of the others that does."""
    if (breach := _breach(plan, replay)) is None:
        return plan
    for other in (attempt() for attempt in other_tries):
        if other is not None and _breach(other, replay) is None:
            return other
    raise InfeasibleBay(f"no plan was found within the bay; in the best, {breach[1]} ({PLAN_HINT})")


def _breach(plan: Plan, replay: Replay) -> tuple[int, str] | None:
    if plan.bay._rules is None:
        return None
    return first_breach(plan.bay, plan._pairs(), replay)
