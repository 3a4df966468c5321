"""The restricted rule in a block: only what lies on the next container to leave is relocated."""

from __future__ import annotations

from collections.abc import Sequence

from crp._model.checks import shown
from crp._model.errors import CrpError, InvalidPlan
from crp._model.spelling import subject
from crp._model.yards.crane import Crane, roams
from crp._model.yards.fleet import Machine
from crp._model.yards.ground import Ground
from crp._model.yards.moves import YardMove


def check_is_for_gantries(crane: Crane, machines: Sequence[Machine]) -> None:
    if any(map(roams, [machine.crane for machine in machines] or [crane])):
        raise CrpError(
            f"{subject('restricted')} is a rule for cranes that reach from above, and a machine "
            "that drives in from a lane must also move the containers in front",
            option="restricted",
        )


def check_only_digs(ground: Ground, moves: Sequence[YardMove], steps: Sequence[int]) -> None:
    """The moves of one block must be legal. `steps` has the number of each, for the message."""
    wanted = None
    strays = []
    for step, move in zip(reversed(steps), reversed(moves), strict=True):
        if move.target is None:
            wanted = move
        elif move.source is not None and not (wanted and _uncovers(ground, move, wanted)):
            strays.append((step, move.container))
    if strays:
        step, container = strays[-1]
        raise InvalidPlan(
            f"step {step}: under the restricted rule, {shown(container)} may be relocated only "
            "while it lies on the next container that is retrieved"
        )


def _uncovers(ground: Ground, move: YardMove, wanted: YardMove) -> bool:
    assert move.source
    assert wanted.source
    bay = ground.bay_index[wanted.source.bay]
    return (
        move.container != wanted.container
        and move.source.row == wanted.source.row
        and move.source.tier > wanted.source.tier
        and ground.bay_index[move.source.bay] in (bay, *ground.bays[bay].overlaps)
    )
