"""A block's ground, its rules and its crane."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from crp._model.yard.block import Block
from crp._model.yard.crane import USUAL_CRANE, Crane
from crp._model.yard.ground import Ground
from crp._model.yard.moves import Lift, Made
from crp._model.yard.rules import Cargo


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
        for number, (stack, tier, cargo) in enumerate(block.standing)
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


def landed(ground: Ground, boxes: Boxes, box: Box, stack: int) -> Box | str:
    """The box on that stack, or the rule that this breaks."""
    under, cargo = top(boxes, stack), box.cargo
    tier = under.tier + 1 if under else 1
    limits = ground.limits(*divmod(stack, len(ground.rows)))
    breaches = {
        "the slot is closed, or over the height limit": tier > limits.height,
        "that ground is not for its length": not limits.lengths >> cargo.feet & 1,
        "it is a reefer, and the slot has no plug": cargo.reefer and tier > limits.plugs,
        "it holds dangerous goods, and the ground is not for them": (
            cargo.dangerous and not limits.dangerous
        ),
        "a container of another bay stands on that ground": (
            highest_on_shared_ground(ground, boxes, stack) >= tier
        ),
    }
    if under:
        breaches |= _on_another(cargo, under.cargo, ground.weight_step)
    breach = next((reason for reason, is_broken in breaches.items() if is_broken), None)
    return breach or box._replace(stack=stack, tier=tier)


def _on_another(cargo: Cargo, under: Cargo, weight_step: int | None) -> dict[str, bool]:
    fullness = [False, None, True].index
    is_too_heavy = False
    if weight_step is not None and cargo.kilograms is not None and under.kilograms is not None:
        is_too_heavy = cargo.kilograms > under.kilograms + weight_step
    return {
        "it lands on a container of another length": cargo.feet != under.feet,
        "it lands on out-of-gauge cargo": under.oog,
        "it lands on an empty container, and is not empty itself": (
            fullness(cargo.full) > fullness(under.full)
        ),
        "it lands on a container that is lighter by more than the weight step": is_too_heavy,
    }


def point(ground: Ground, stack: int) -> Point:
    bay, row = divmod(stack, len(ground.rows))
    return Point(ground.bays[bay].along, ground.across[row])


def truck(ground: Ground, crane: Crane, stack: int) -> Point:
    along, across = point(ground, stack)
    if crane.lane == "end":
        return Point(ground.bays[0].along - 1, across)
    return Point(along, ground.across[0] - 1 if crane.lane == "first" else ground.across[-1] + 1)


def leg(crane: Crane, start: Point | None, end: Point) -> float:
    """A plan starts above its first box."""
    if start is None:
        return 0.0
    bays = abs(start.along - end.along)
    gantry = crane.gantry_start + crane.gantry * bays if bays else 0.0
    return gantry + crane.trolley * abs(start.across - end.across)


def replay(
    block: Block, lifts: Sequence[Lift], crane: Crane = USUAL_CRANE
) -> tuple[list[Made], str | None]:
    ground, boxes, numbered = block.ground, boxes_of(block), len(block.containers)
    at: Point | None = None
    made: list[Made] = []
    for source, target, arrival in lifts:
        if source is None:
            assert target is not None
            assert arrival is not None
            box, start = Box(target, 0, numbered, arrival), truck(ground, crane, target)
            numbered += 1
        elif source == target:
            return made, "it is put back on its own stack"
        elif (found := top(boxes, source)) is None:
            return made, "there is no container there"
        elif not can_lift(ground, boxes, found):
            return made, "another container rests on it"
        else:
            box, start = found, point(ground, source)
        boxes, to_tier, end = boxes - {box}, 0, truck(ground, crane, box.stack)
        if target is not None:
            if isinstance(moved := landed(ground, boxes, box, target), str):
                return made, moved
            boxes, to_tier, end = boxes | {moved}, moved.tier, point(ground, target)
        approach, at = leg(crane, at, start), end
        seconds = approach + leg(crane, start, end) + crane.handling
        made.append((box.number, box.tier, to_tier, seconds, approach))
    return made, None
