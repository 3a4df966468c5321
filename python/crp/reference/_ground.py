"""A block's ground and its crane, and the replay of moves on them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from crp._model.yards.block import Block
from crp._model.yards.crane import Crane
from crp._model.yards.ground import Ground
from crp._model.yards.moves import CraneStop, Replay, StackMove, TimedMove
from crp._model.yards.rules import Cargo
from crp.reference._rules import Breach, segregation_rules, slot_rules, support_rules

_TRUCK_TIER = 1.5
_ROWS_APART = 4
"""Dangerous goods that must be separated have three rows between them."""


class Box(NamedTuple):
    stack: int
    tier: int
    number: int
    cargo: Cargo


class Point(NamedTuple):
    along: float
    across: float


Boxes: TypeAlias = frozenset[Box]


def boxes_of(block: Block) -> Boxes:
    return frozenset(
        Box(stack, tier, number, cargo)
        for number, (stack, tier, cargo) in enumerate(block.placements)
    )


def top(boxes: Boxes, stack: int) -> Box | None:
    return max((box for box in boxes if box.stack == stack), key=lambda box: box.tier, default=None)


def highest_on_shared_ground(ground: Ground, boxes: Boxes, stack: int) -> int:
    bay, row = divmod(stack, len(ground.rows))
    beside = [other * len(ground.rows) + row for other in ground.bays[bay].overlaps]
    return max((box.tier for box in boxes if box.stack in beside), default=0)


def can_lift(ground: Ground, boxes: Boxes, box: Box) -> bool:
    is_top = box == top(boxes, box.stack)
    return is_top and highest_on_shared_ground(ground, boxes, box.stack) <= box.tier


def neighbours(ground: Ground, boxes: Boxes, stack: int) -> tuple[list[Cargo], list[Cargo]]:
    """The cargo that stands on this stack's ground, and the cargo within 6 m of it."""
    bay, row = divmod(stack, len(ground.rows))
    mates = []
    near = []
    for box in boxes:
        its_bay, its_row = divmod(box.stack, len(ground.rows))
        if its_row == row and its_bay in (bay, *ground.bays[bay].overlaps):
            mates.append(box.cargo)
        rows_apart = abs(ground.across[its_row] - ground.across[row])
        if its_bay in ground.nearby[bay] and rows_apart < _ROWS_APART:
            near.append(box.cargo)
    return mates, near


def landed(ground: Ground, boxes: Boxes, box: Box, stack: int) -> Box | Breach:
    """The box on that stack, or the first rule that this breaks."""
    under = top(boxes, stack)
    tier = under.tier + 1 if under else 1
    limits = ground.limits(*divmod(stack, len(ground.rows)))
    breaches = slot_rules(box.cargo, limits, tier)
    breaches[Breach.GROUND_TAKEN] = highest_on_shared_ground(ground, boxes, stack) >= tier
    if under:
        breaches |= support_rules(box.cargo, under.cargo, ground.weight_step)
    if box.cargo.dangerous:
        breaches |= segregation_rules(box.cargo, *neighbours(ground, boxes, stack))
    breach = next((breach for breach, is_broken in breaches.items() if is_broken), None)
    return breach or box._replace(stack=stack, tier=tier)


def point(ground: Ground, stack: int) -> Point:
    bay, row = divmod(stack, len(ground.rows))
    return Point(ground.bays[bay].along, ground.across[row])


def truck(ground: Ground, crane: Crane, stack: int) -> Point:
    along, across = point(ground, stack)
    if crane.lane == "end":
        return Point(ground.bays[0].along - 1, across)
    return Point(along, ground.across[0] - 1 if crane.lane == "first" else ground.across[-1] + 1)


def leg(crane: Crane, start: Point | None, end: Point) -> float:
    """The seconds of one leg.

    The first leg is free, since a plan starts above its first container.
    """
    if start is None:
        return 0.0
    bays = abs(start.along - end.along)
    gantry = crane.gantry_start + crane.gantry * bays if bays else 0.0
    return gantry + crane.trolley * abs(start.across - end.across)


def hoisting(ground: Ground, crane: Crane, tier: int | None) -> float:
    """The seconds of hoisting for one pick-up or set-down, at a tier or else at the truck."""
    tiers = (crane.travel_tier or ground.height_limit + 1) - (tier or _TRUCK_TIER)
    return (crane.hoist + crane.hoist_loaded) * max(tiers, 0)


def replay(
    block: Block, moves: Sequence[StackMove], crane: Crane, crane_at: CraneStop | None = None
) -> Replay:
    ground = block.ground
    boxes = boxes_of(block)
    numbered = len(block.containers)
    at: Point | None = None
    if crane_at:
        stack, is_at_truck = crane_at
        at = truck(ground, crane, stack) if is_at_truck else point(ground, stack)
    made: list[TimedMove] = []
    for source, target, arrival in moves:
        if source is None:
            assert target is not None
            assert arrival is not None
            box = Box(target, 0, numbered, arrival)
            start = truck(ground, crane, target)
            numbered += 1
        elif source == target:
            return Replay(made, Breach.SAME_STACK)
        elif (found := top(boxes, source)) is None:
            return Replay(made, Breach.NOTHING)
        elif not can_lift(ground, boxes, found):
            return Replay(made, Breach.BURIED)
        else:
            box = found
            start = point(ground, source)
        boxes = boxes - {box}
        to_tier = 0
        end = truck(ground, crane, box.stack)
        if target is not None:
            if isinstance(moved := landed(ground, boxes, box, target), Breach):
                return Replay(made, moved)
            boxes = boxes | {moved}
            to_tier = moved.tier
            end = point(ground, target)
        approach = leg(crane, at, start)
        at = end
        seconds = approach + leg(crane, start, end) + crane.handling
        seconds += hoisting(ground, crane, box.tier) + hoisting(ground, crane, to_tier)
        made.append(TimedMove(box.number, box.tier or None, to_tier or None, seconds, approach))
    return Replay(made, None)
