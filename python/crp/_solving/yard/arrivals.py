"""How a yard's rules see a container that arrives, and why they may refuse it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum

from crp._model.checks import printable, shown
from crp._model.errors import CrpError, InfeasibleBay
from crp._model.labels import counted
from crp._model.yard.container import Container
from crp._model.yard.ground import Ground
from crp._model.yard.inventory import Inventory
from crp._model.yard.rules import LONG, Cargo


def usual_lengths(inventory: Inventory) -> list[int]:
    """The lengths of the yard's containers, or else of its bays. The commonest comes first."""
    lengths = sum((block.lengths for block in inventory.blocks), Counter[int]())
    del lengths[0]
    if not lengths:
        lengths.update(
            bay.feet for block in inventory.blocks for bay in block.ground.bays if bay.feet
        )
    return [feet for feet, _ in lengths.most_common()]


def assumed_length(usual: Sequence[int]) -> int:
    """The length of an arrival that has none, or 0 if the yard knows no lengths."""
    if len({min(feet, LONG) for feet in usual}) > 1:
        raise CrpError("the yard has bays for several lengths of box; give this one's with --size")
    return usual[0] if usual else 0


def as_stored(ground: Ground, box: Container, feet: int) -> tuple[Container, Cargo]:
    """The container with what is assumed of it filled in, and its cargo on this ground."""
    is_full = box.full is not False if ground.knows_loads else box.full
    completed = box._replace(size=feet or None, full=is_full)
    return completed, ground.arriving_cargo(completed, feet if ground.has_lengths else 0)


def unheeded(box: Container, inventory: Inventory) -> Iterator[str]:
    """A warning for each thing that is stated of an arrival or the yard, and cannot count."""
    grounds = [block.ground for block in inventory.blocks]
    if box.slot is not None:
        yield "the container's stated slot is not used, since the advice chooses the slot"
    if box.size and not all(ground.has_lengths for ground in grounds):
        yield (
            "the yard has no rule for sizes, so the box may land on one of another length; give "
            "the export a size column, or an empty yard --bay-numbering"
        )
    if box.reefer and box.full is not False and not all(ground.has_plugs for ground in grounds):
        yield (
            "the yard has no rule for reefers, so the slot may have no plug; give the layout a "
            "column plugs"
        )
    is_ruled = "dangerous" in inventory.rules or all(g.bars_dangerous for g in grounds)
    if box.dangerous and not is_ruled:
        yield (
            "the yard has no rule for dangerous goods, so the slot may not be for them; give the "
            "layout a column dangerous"
        )
    if box.full is False and not all(ground.knows_loads for ground in grounds):
        yield (
            "the yard has no rule for empty boxes, so a full one may land on this one; give the "
            "export a column that tells which are full"
        )
    if warning := inventory.unknown_places():
        yield warning


def check_absent(box: Container, alike: Sequence[Container]) -> None:
    """`alike` are the containers in the yard that have its id."""
    if alike:
        raise CrpError(f"{shown(box.id)} is in the yard already, at {printable(alike[0].slot)}")


def no_slot(box: Container, feet: int, refusals: Iterable[Enum]) -> InfeasibleBay:
    """The error for an arrival that fits nowhere. Each stack with room has one of `refusals`."""
    who = f"{shown(box.id)} ({feet} ft)" if feet else shown(box.id)
    if not (counts := Counter(refusals).most_common()):
        return InfeasibleBay(f"the yard is full: no stack has room for {who} (see --max-height)")
    reasons = (f"on {counted(count, 'stack')} with room, {rule.value}" for rule, count in counts)
    return InfeasibleBay(f"no slot is legal for {who}: {'; '.join(reasons)}")
