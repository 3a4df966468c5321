"""How a yard's rules see a container that arrives, and why they may refuse it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum

from crp._model.checks import printable, shown
from crp._model.errors import CrpError, InfeasibleBay
from crp._model.labels import counted
from crp._model.yard.container import Container, needs_plug
from crp._model.yard.ground import Ground
from crp._model.yard.inventory import Inventory
from crp._model.yard.rules import Cargo


def usual_lengths(inventory: Inventory) -> list[int]:
    """The lengths of the yard's containers, or else of its bays. The commonest comes first."""
    lengths = sum((block.lengths for block in inventory.blocks), Counter[int]())
    del lengths[0]
    if not lengths:
        lengths.update(
            bay.feet for block in inventory.blocks for bay in block.ground.bays if bay.feet
        )
    return [feet for feet, _ in lengths.most_common()]


def check_complete(box: Container, lengths: Sequence[int], inventory: Inventory) -> None:
    """Raises if a rule in force needs something that is not stated of the arrival."""
    if box.size is None and lengths:
        raise CrpError(
            f"the yard's rules go by length, so give the size of {shown(box.id)} (--size)"
        )
    weighs = any(block.ground.weight_step is not None for block in inventory.blocks)
    if weighs and box.weight is None and box.full is not False:
        raise CrpError(f"the weight step needs the weight of {shown(box.id)} (--weight)")


def blocks_for(box: Container, inventory: Inventory) -> list[bool]:
    """For each block, whether it is known which ground there takes the arrival's cargo."""
    grounds = [block.ground for block in inventory.blocks]
    is_known = [True] * len(grounds)
    if needs_plug(box):
        is_known = [ground.has_plugs for ground in grounds]
        if not any(is_known):
            raise CrpError(
                f"{shown(box.id)} is a reefer, and nothing tells which slots have a plug; give "
                "--layout a column plugs"
            )
    if box.dangerous:
        pairs = zip(is_known, grounds, strict=True)
        is_known = [known and _knows_goods(ground, inventory) for known, ground in pairs]
        if not any(is_known):
            raise CrpError(
                f"{shown(box.id)} holds dangerous goods, and nothing tells which ground is for "
                "them; give --layout a column dangerous"
            )
    return is_known


def _knows_goods(ground: Ground, inventory: Inventory) -> bool:
    if ground.knows_goods is None:
        return "dangerous" in inventory.rules or ground.bars_dangerous
    return ground.knows_goods


def as_stored(ground: Ground, box: Container, usual_feet: int = 0) -> tuple[Container, Cargo]:
    """The container with what is assumed of it filled in, and its cargo on this ground."""
    is_full = box.full is not False if ground.knows_loads else box.full
    completed = box._replace(size=box.size or usual_feet or None, full=is_full)
    return completed, ground.arriving_cargo(completed, 0)


def unheeded(box: Container, inventory: Inventory) -> Iterator[str]:
    """A warning for each thing that is stated of an arrival or the yard, and cannot count."""
    if box.slot is not None:
        yield "the container's stated slot is not used, since the advice chooses the slot"
    if warning := inventory.unknown_places():
        yield warning


def check_absent(box: Container, alike: Sequence[Container]) -> None:
    """`alike` are the containers in the yard that have its id."""
    if alike:
        raise CrpError(f"{shown(box.id)} is in the yard already, at {printable(alike[0].slot)}")


def no_slot(box: Container, refusals: Iterable[Enum]) -> InfeasibleBay:
    """The error for an arrival that fits nowhere. Each stack with room has one of `refusals`."""
    who = f"{shown(box.id)} ({box.size} ft)" if box.size else shown(box.id)
    if not (counts := Counter(refusals).most_common()):
        return InfeasibleBay(f"the yard is full: no stack has room for {who} (see --max-height)")
    reasons = (f"on {counted(count, 'stack')} with room, {rule.value}" for rule, count in counts)
    return InfeasibleBay(f"no slot is legal for {who}: {'; '.join(reasons)}")
