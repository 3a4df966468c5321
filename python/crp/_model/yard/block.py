"""One crane's ground, and the containers on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from crp._model.bay import MAX_CONTAINERS, Bay
from crp._model.checks import printable
from crp._model.errors import InvalidBay
from crp._model.labels import plain_id
from crp._model.yard.container import Container, Slot
from crp._model.yard.departures import NUMBER, UNKNOWN, kind_of, shown_departure
from crp._model.yard.ground import MAX_BLOCK_STACKS, Ground, GroundBay, WithoutCaches
from crp._model.yard.rules import UNLIMITED, Cargo, Limits

if TYPE_CHECKING:
    from crp import _core

_SLOT, _DUE = attrgetter("slot"), attrgetter("departure", "sequence")
_CARGO = attrgetter("size", "reefer", "dangerous", "oog", "full", "weight")


class Frozen(NamedTuple):
    """A box that no plan touches, since its row, or another in its stack, is faulty."""

    container: Container
    reason: str


class Standing(NamedTuple):
    """A box as the core sees it."""

    stack: int
    tier: int
    """From 1."""
    cargo: Cargo


@dataclass(frozen=True)
class Block(WithoutCaches):
    name: str
    ground: Ground
    containers: tuple[Container, ...]
    """Those that can be planned. The stacks of the others are closed."""
    kind: str = NUMBER
    """Of the departures; empty if all stay."""
    frozen: tuple[Frozen, ...] = ()
    faulty_bays: Mapping[str, str] = field(default_factory=dict)
    written: Mapping[object, str] = field(default_factory=dict)
    """The departures that are shown as they were written, since day and month are uncertain."""
    origins: Mapping[str | int, tuple[str, int]] = field(default_factory=dict, compare=False)
    """Each id's file and line."""

    @cached_property
    def standing(self) -> list[Standing]:
        return list(map(self._standing, self.containers))

    def _standing(self, box: Container) -> Standing:
        assert box.slot
        ground, (_, label, row, tier) = self.ground, box.slot
        bay = ground.bay_index[label]
        stack = bay * len(ground.rows) + ground.row_index[row]
        key = ground.bays[bay].feet, *_CARGO(box)
        if (cargo := ground.cargoes.get(key)) is None:
            cargo = ground.cargoes[key] = ground.cargo(box, key[0])
        return tuple.__new__(Standing, (stack, tier + 1 - ground.first_tier, cargo))

    @cached_property
    def order(self) -> list[Any]:
        """The departure and the sequence of each turn."""
        return sorted(key for key in set(map(_DUE, self.containers)) if key[0] is not None)

    @cached_property
    def turns(self) -> list[int | None]:
        """Each box's place in the order of departure, from 0."""
        if self.kind == UNKNOWN:
            return [0] * len(self.containers)
        return list(map(dict(zip(self.order, count())).get, map(_DUE, self.containers)))

    @cached_property
    def by_id(self) -> dict[str, list[Container]]:
        """Frozen ones too, without case and spaces."""
        found: dict[str, list[Container]] = {}
        for box in (*self.containers, *(frozen.container for frozen in self.frozen)):
            found.setdefault(plain_id(box.id), []).append(box)
        return found

    @cached_property
    def core(self) -> _core.Block:
        return self.core_with(self.turns)

    @cached_property
    def lengths(self) -> Counter[int]:
        return Counter(box.cargo.feet for box in self.standing)

    @cached_property
    def advisers(self) -> dict[object, Any]:
        """What the advice has worked out for this block, by its settings."""
        return {}

    def after(self, moves: Sequence[Any]) -> Block:
        """It takes over what is worked out for the boxes that stay put, so a live yard is quick."""
        if not moves:
            return self
        slots, by_id, kind = list(map(_SLOT, self.containers)), dict(self.by_id), self.kind
        boxes = dict(zip(slots, self.containers, strict=True))
        standing = dict(zip(slots, self.standing, strict=True))
        for move in moves:
            box = move._box if move.source is None else boxes.pop(move.source)
            standing.pop(move.source, None)
            alike = [other for other in by_id.pop(plain_id(box.id), ()) if other is not box]
            if move.target is not None:
                boxes[move.target] = box = box._replace(slot=move.target)
                standing[move.target] = self._standing(box)
                alike.append(box)
            if alike:
                by_id[plain_id(box.id)] = alike
            if not kind and box.departure is not None:
                kind = kind_of(box.departure)
        after = replace(self, containers=tuple(boxes.values()), kind=kind)
        vars(after).update(standing=list(standing.values()), by_id=by_id)
        return after

    def is_within_limits(self) -> bool:
        stacks = len(self.ground.bays) * len(self.ground.rows)
        return stacks <= MAX_BLOCK_STACKS and len(self.containers) <= MAX_CONTAINERS

    def core_with(self, turns: Sequence[int | None]) -> _core.Block:
        from crp import _core

        if not self.is_within_limits():
            raise InvalidBay(
                f"block {printable(self.name)} is past the limits of {MAX_BLOCK_STACKS:,} stacks "
                f"and {MAX_CONTAINERS:,} containers; if it is several blocks, name them with "
                "--column block=HEADER"
            )
        boxes = [(*box, turn) for box, turn in zip(self.standing, turns, strict=True)]
        return _core.Block(self.ground.core, boxes)

    def shown(self, departure: object) -> str:
        return (
            "" if departure is None else self.written.get(departure) or shown_departure(departure)
        )

    def bay_name(self, bay: str) -> str:
        return "-".join(filter(None, (self.ground.block, bay))) or self.name


def block_of(bays: Sequence[Bay], name: str) -> Block:
    """Side by side, each on its own ground, with bays, rows and tiers that count from 1."""
    return _listed(bays, name, name, [str(number) for number in range(1, len(bays) + 1)], 1)


def block_alone(bay: Bay) -> Block:
    """With the labels of a bay's own work list: its name, and stacks from 0."""
    return _listed([bay], bay.name or "", "", [bay.name or ""], 0)


def _listed(bays: Sequence[Bay], name: str, block: str, labels: list[str], first_row: int) -> Block:
    """A box with no id is named after its slot."""
    width = max(len(bay.stacks) for bay in bays)
    rows = tuple(str(first_row + row) for row in range(width))
    ground_bays, containers = [], []
    for along, (label, bay) in enumerate(zip(labels, bays, strict=True)):
        limits = Limits(min(bay.max_height or UNLIMITED, UNLIMITED))
        closed = dict.fromkeys(range(len(bay.stacks), width), Limits(0))
        ground_bays.append(GroundBay(label, along, limits, closed))
        for stack, priorities in enumerate(bay.stacks):
            for index, priority in enumerate(priorities):
                slot = Slot(block, label, rows[stack], index + 1)
                id_ = bay.ids[stack][index] if bay.ids else None
                containers.append(Container(str(slot) if id_ is None else id_, slot, priority))
    heights = [bay.max_height for bay in bays]
    highest = None if None in heights else max(filter(None, heights))
    ground = Ground(block, tuple(ground_bays), rows, tuple(map(float, range(width))), highest)
    return Block(name, ground, tuple(containers))
