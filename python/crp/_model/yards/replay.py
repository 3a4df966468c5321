"""Replays moves on a block, and checks anyone's moves against a yard."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from crp._model.checks import printable, shown
from crp._model.errors import InvalidPlan
from crp._model.labels import plain_id
from crp._model.yards.block import Block
from crp._model.yards.claims import Claim, claims_of
from crp._model.yards.container import Container
from crp._model.yards.crane import Crane
from crp._model.yards.fleet import Machine, needs_weights, own_crane_name
from crp._model.yards.inventory import Inventory
from crp._model.yards.moves import Replay, StackMove, Stint, TimedMove, YardMove, approach_seconds
from crp._model.yards.restricted import check_is_for_gantries, check_only_digs
from crp._model.yards.rota import Duty, Rota, check_times

Replayer: TypeAlias = Callable[[Block, Sequence[StackMove], Sequence[Stint], Sequence[int]], Replay]
"""`replay_in_core`, or its twin in the reference."""


def replay_in_core(
    block: Block, moves: Sequence[StackMove], stints: Sequence[Stint], stint_of_each: Sequence[int]
) -> Replay:
    replay = block.core.replay(stints, moves, stint_of_each)
    timed = [
        TimedMove(move.container, move.from_tier, move.to_tier, move.seconds, move.approach)
        for move in replay.moves
    ]
    return Replay(timed, replay.breach)


def replay_alone(
    block: Block, moves: Sequence[StackMove], crane: Crane, replay: Replayer = replay_in_core
) -> Replay:
    """One crane makes all the moves, and starts at the first."""
    return replay(block, moves, [Stint(crane, None)], [0] * len(moves))


def replayed(
    yard: Inventory,
    moves: Any,
    crane: Crane,
    machines: Sequence[Machine],
    in_order: bool,
    replay: Replayer = replay_in_core,
    restricted: bool = False,
) -> dict[int, list[YardMove]]:
    """The moves by block, with their true slots and seconds. Raises at the first wrong one."""
    if restricted:
        check_is_for_gantries(crane, machines)
    yard = yard.weighed(needs_weights(crane, machines))
    rota = Rota(yard, yard.fleet(crane, machines), claims_of(moves, yard.blocks))
    by_block: dict[int, list[Duty]] = defaultdict(list)
    for duty in rota.duties:
        by_block[duty.claim.block].append(duty)
    made = {
        index: _replayed(yard.blocks[index], duties, rota.stints[index], in_order, replay)
        for index, duties in by_block.items()
    }
    for index, duties in by_block.items() if restricted else ():
        check_only_digs(yard.blocks[index].ground, made[index], [it.claim.step for it in duties])
    if rota.has_starts:
        timed = [pair for it in made for pair in zip(by_block[it], made[it], strict=True)]
        check_times(yard.blocks, timed)
    return made


def _replayed(
    block: Block, duties: list[Duty], stints: Sequence[Stint], in_order: bool, replay: Replayer
) -> list[YardMove]:
    ground = block.ground
    claims = [duty.claim for duty in duties]
    stack_moves: list[StackMove] = []
    for claim in claims:
        source, target = (s and ground.stack_at(s.bay, s.row) for s in (claim.source, claim.target))
        cargo = None
        if claim.arrival and target is not None:
            cargo = ground.arriving_cargo(
                claim.arrival, ground.bays[target // len(ground.rows)].feet
            )
        stack_moves.append(StackMove(source, target, cargo))
    made, breach = replay(block, stack_moves, stints, [duty.stint for duty in duties])
    arrivals = [claim.arrival for claim in claims if claim.arrival]
    moves = moves_of(block, stack_moves, made, arrivals)
    _check_claims(block, claims, moves)
    if in_order:
        _check_order(block, claims, made)
    if breach:
        claim = claims[len(made)]
        who = "the container" if claim.container is None else shown(claim.container)
        start, end = (printable(slot or "the truck") for slot in (claim.source, claim.target))
        is_frozen = any(frozen.container.slot == claim.source for frozen in block.frozen)
        reason = "its stack is faulty in the export" if is_frozen else breach.value
        raise InvalidPlan(f"step {claim.step}: {who} cannot go from {start} to {end}: {reason}")
    return list(map(_on_duty, moves, duties))


def _on_duty(move: YardMove, duty: Duty) -> YardMove:
    if duty.crane is None:
        return move
    return replace(
        move,
        seconds=move.seconds + duty.transfer,
        _approach=approach_seconds(move) + duty.transfer,
        crane=duty.crane,
        start=duty.claim.start or 0.0,
    )


def moves_of(
    block: Block,
    stack_moves: Sequence[StackMove],
    made: Sequence[TimedMove],
    arrivals: Iterable[Container] = (),
) -> list[YardMove]:
    """The moves that the block's own crane has made, in the yard's labels."""
    boxes = (*block.containers, *arrivals)
    slot = block.ground.slot
    crane = own_crane_name(block.ground)
    moves = []
    start = 0.0
    for move, timed in zip(stack_moves, made, strict=False):
        box = boxes[timed.container]
        source = None if move.source is None else slot(move.source, timed.from_tier or 0)
        target = None if move.target is None else slot(move.target, timed.to_tier or 0)
        moves.append(
            YardMove(box.id, source, target, timed.seconds, box, timed.approach, crane, start)
        )
        start += timed.seconds
    return moves


def _check_claims(block: Block, claims: list[Claim], moves: list[YardMove]) -> None:
    here = set(block.plain_ids)
    for claim, move in zip(claims, moves, strict=False):
        step = f"step {claim.step}"
        id_ = plain_id(move.container)
        if claim.container is not None and plain_id(claim.container) != id_:
            raise InvalidPlan(
                f"{step}: the move names {shown(claim.container)}, but the top of that stack is "
                f"{shown(move.container)}, at {printable(move.source)}"
            )
        for verb, told, true in (
            ("is", claim.source, move.source),
            ("would land", claim.target, move.target),
        ):
            if told and true and told.tier != true.tier:
                raise InvalidPlan(
                    f"{step}: {shown(move.container)} {verb} at {printable(true)}, "
                    f"not at tier {told.tier}"
                )
        if move.source is None and claim.container is not None and id_ in here:
            raise InvalidPlan(f"{step}: {shown(move.container)} is in the block already")
        (here.discard if move.target is None else here.add)(id_)


def _check_order(block: Block, claims: list[Claim], made: Sequence[TimedMove]) -> None:
    latest = -1
    last = 0
    for claim, move in zip(claims, made, strict=False):
        number = move.container
        turn = block.turns[number] if number < len(block.turns) and not move.to_tier else None
        if turn is not None and turn < latest:
            early, late = (shown(block.containers[each].id) for each in (number, last))
            raise InvalidPlan(f"step {claim.step}: {early} must leave before {late}")
        if turn is not None:
            latest = turn
            last = number
