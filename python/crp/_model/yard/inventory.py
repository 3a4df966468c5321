"""What a yard holds: the data behind the public `Yard`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any, NamedTuple

from crp._model.checks import printable, shown
from crp._model.entry import Entry, Rejected
from crp._model.errors import CrpError, InvalidBay
from crp._model.labels import counted, listed, natural_order, plain_id
from crp._model.online import unknown_container
from crp._model.yard.block import Block, FrozenContainer
from crp._model.yard.container import Container, Departure
from crp._model.yard.departures import UNKNOWN, kind_of, shown_departure
from crp._model.yard.moves import CraneStop
from crp._model.yard.views import BayViews


class UnlocatedRow(NamedTuple):
    """A row of the export that does not tell its bay."""

    name: str
    id: str
    reason: str
    departure: Departure | str | None = None
    """It is given for one with no slot at all, as text if that cannot be read."""


class UnknownContainer(CrpError, KeyError):
    __str__ = CrpError.__str__


@dataclass(frozen=True)
class Inventory:
    blocks: tuple[Block, ...]
    unlocated: tuple[UnlocatedRow, ...] = ()
    rules: tuple[str, ...] = ()
    """The fields whose stacking rules are in force."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What was assumed while reading."""
    date_order: str | None = field(default=None, compare=False)
    slotless: tuple[UnlocatedRow, ...] = field(default=(), compare=False)
    """The containers that are left out since they have no slot, though they may be in the yard."""
    day_start: timedelta | None = field(default=None, compare=False)
    """A time of day before this is on the next day."""

    @staticmethod
    def joined(parts: Sequence[Inventory]) -> Inventory:
        return Inventory(
            tuple(block for part in parts for block in part.blocks),
            tuple(row for part in parts for row in part.unlocated),
            tuple(dict.fromkeys(rule for part in parts for rule in part.rules)),
            date_order=parts[0].date_order if parts else None,
            slotless=tuple(row for part in parts for row in part.slotless),
            day_start=parts[0].day_start if parts else None,
        )

    def check_certain_until(self, until: Departure | None) -> None:
        """Raises unless it is certain which containers are due by then."""
        self.check_comparable(until)
        for block in self.blocks:
            block.check_certain_until(until)

    def with_true_dates(self, known: Sequence[object]) -> Inventory:
        """For work that needs more than the order. It raises if `known` leaves a doubt."""
        doubts = dict.fromkeys(block.date_doubt for block in self.blocks if block.date_doubt)
        for doubt in doubts:
            if not doubt.is_settled_by(known):
                raise doubt.question("the results")
        if not doubts:
            return self
        return replace(self, blocks=tuple(replace(b, date_doubt=None) for b in self.blocks))

    def due_slotless(self, until: Any = None) -> list[UnlocatedRow]:
        """The containers with no slot that must leave by then, or that may have to."""

        def is_due(departure: Any) -> bool:
            is_comparable = not isinstance(departure, str) and kind_of(departure) == kind_of(until)
            return until is None or not is_comparable or departure <= until

        return [row for row in self.slotless if row.departure is not None and is_due(row.departure)]

    def unknown_places(self) -> str | None:
        """A warning that a slot which seems free may be taken."""
        ids = [shown(row.id or row.name) for row in self.slotless]
        if not ids:
            return None
        return (
            f"the export has no slot for {counted(len(ids), 'container')} ({listed(ids, 4)}), so "
            "check that the slots of these moves are free"
        )

    def containers(self) -> Iterator[Container]:
        """Every container, block by block, with the frozen ones."""
        for block in self.blocks:
            yield from block.containers
            yield from (frozen.container for frozen in block.frozen)

    def announced(self) -> float:
        """The share of the containers that have a departure."""
        count = sum(len(block.containers) for block in self.blocks)
        return sum(block.announced for block in self.blocks) / max(count, 1)

    def faults(self) -> tuple[str, ...]:
        in_bays = (fault for block in self.blocks for fault in block.faulty_bays.values())
        return tuple(dict.fromkeys((*(row.reason for row in self.unlocated), *in_bays)))

    def entries(self, must_serve_all: bool = False) -> Iterator[Entry]:
        """Each bay by itself, or the reason why it cannot stand alone.

        If it `must_serve_all`, a container that is due and has no slot is a fault too.
        """
        # These come first, since they may be why a bay then has a container in mid-air.
        for row in (*self.unlocated, *(self.due_slotless() if must_serve_all else ())):
            yield Rejected(row.name, InvalidBay(row.reason))
        views = [(block.ground.block, BayViews(block)) for block in self.blocks]
        bays = [(block, bay, view) for block, view in views for bay in view.labels()]
        if any(block.origins for block in self.blocks):
            bays.sort(key=lambda labels: list(map(natural_order, labels[:2])))
        for _, bay, view in bays:
            yield view.entry(bay)

    def alike(self, id_: object) -> list[tuple[int, Container]]:
        """The containers with this id, ignoring case and spaces, each with its block's index."""
        plain, blocks = plain_id(id_), enumerate(self.blocks)
        return [(index, box) for index, block in blocks for box in block.by_id.get(plain, ())]

    def locate(self, id_: object) -> tuple[int, Container]:
        """One container, and its block's index. Case and spaces count where they tell ids apart."""
        alike = self.alike(id_)
        found = [(index, box) for index, box in alike if str(box.id) == str(id_)] or alike
        if not found:
            raise UnknownContainer(str(unknown_container(id_, self._ids_like, "yard")))
        (index, box), *others = found
        is_faulty = any(frozen.container is box for frozen in self.blocks[index].frozen)
        if others and not is_faulty:
            places = " and at ".join(printable(other.slot) for _, other in found[:2])
            raise CrpError(f"{shown(id_)} is at {places}")
        return index, box

    def _ids_like(self, plain: str) -> list[str | int]:
        return [box.id for block in self.blocks for box in block.by_id.get(plain, ())]

    def check_movable(self, id_: object) -> None:
        """Raises if the export has this container without a place, or in a faulty stack."""
        plain = plain_id(id_)
        if unlocated := [
            row for row in (*self.unlocated, *self.slotless) if plain_id(row.id) == plain
        ]:
            raise InvalidBay(f"{shown(id_)} has no place: {unlocated[0].reason}")
        if not self.alike(id_):
            return
        index, box = self.locate(id_)
        block = self.blocks[index]
        if faults := [frozen.reason for frozen in block.frozen if frozen.container is box]:
            where = printable(block.bay_name(box.slot.bay if box.slot else ""))
            raise InvalidBay(f"{shown(id_)} is in {where}, which is faulty: {faults[0]}")

    def with_cranes(self, given: object) -> Inventory:
        """The yard with its cranes at these bays, each named as `BLOCK-BAY`."""
        if given is None:
            return self
        names = given.split(",") if isinstance(given, str) else given
        if not (isinstance(names, Sequence) and all(isinstance(name, str) for name in names)):
            raise CrpError(f"--crane-at takes BLOCK-BAY, such as A-12, not {shown(given)}")
        blocks, stops = list(self.blocks), dict[int, CraneStop]()
        for name in names:
            index, stop = self._crane_stop(name.strip())
            if stops.setdefault(index, stop) != stop:
                raise CrpError(f"--crane-at: {printable(blocks[index].name)} has only one crane")
            blocks[index] = replace(blocks[index], crane_at=stop)
        return replace(self, blocks=tuple(blocks))

    def _crane_stop(self, name: str) -> tuple[int, CraneStop]:
        block_name, _, bay = name.rpartition("-")
        found = [
            (index, CraneStop(stack, is_at_truck=False))
            for index, ground in enumerate(block.ground for block in self.blocks)
            for in_block, label in {(block_name, bay), ("", name)}
            if ground.is_called(in_block)
            and (stack := ground.stack_at(label, ground.rows[0])) is not None
        ]
        if len(found) != 1:
            example = next(
                (block.bay_name(block.ground.bays[0].label) for block in self.blocks), ""
            )
            raise CrpError(
                f"--crane-at: the yard has {'several bays' if found else 'no bay'} {shown(name)}; "
                f"write BLOCK-BAY, as in {shown(example)}"
            )
        return found[0]

    def blocks_to_plan(self, lost: Sequence[UnlocatedRow]) -> list[Block]:
        """The blocks. The unlocated rows and the `lost` are frozen in the first, to be reported."""
        if not self.blocks:
            raise InvalidBay(self.unlocated[0].reason)
        first, *others = self.blocks
        if missing := (*self.unlocated, *lost):
            rows = (FrozenContainer(Container(r.id or r.name), r.reason) for r in missing)
            first = replace(first, frozen=(*first.frozen, *rows))
        return [first, *others]

    def check_ordered(self, could_forecast: bool = False) -> None:
        if any(block.kind == UNKNOWN for block in self.blocks):
            forecast = "; or give --history VISITS, to forecast the departures" * could_forecast
            raise CrpError(
                "there is no priority or departure column; name it with --column "
                f"departure=HEADER, or join another table with --departures FILE{forecast}"
            )

    def check_comparable(self, departure: Departure | None) -> None:
        """Raises unless the departure is of the same kind as the yard's."""
        for block in self.blocks if departure is not None else ():
            if block.kind not in ("", UNKNOWN, kind_of(departure)):
                raise CrpError(
                    f"the departure {shown(shown_departure(departure))} is a "
                    f"{kind_of(departure)}, but each of the yard's is a {block.kind}"
                )
