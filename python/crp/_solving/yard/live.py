"""A yard that is told of each event, and answers with the moves. The core holds the stacks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from crp import _core
from crp._model.checks import printable, shown
from crp._model.errors import CrpError, InvalidPlan
from crp._model.labels import label, listed, plain_id
from crp._model.online import unknown_container
from crp._model.yard.container import Container, Departure, Slot
from crp._model.yard.departures import UNKNOWN, kind_of, shown_departure, value_of
from crp._model.yard.ground import Ground
from crp._model.yard.inventory import Inventory, UnknownContainer
from crp._model.yard.moves import HIGHEST_TIER, CraneStop, YardMove, YardSlot
from crp._model.yard.visits import MOST_GROUPINGS, VisitInfo
from crp._solving.yard.arrivals import (
    as_stored,
    blocks_for,
    check_absent,
    check_complete,
    no_slot,
    unheeded,
)
from crp._solving.yard.blocks import cannot_dig
from crp._solving.yard.history import Setting, group_values, info_of
from crp._solving.yard.live_state import CraneState, LiveState, Resident

Warn: TypeAlias = Callable[[str], None]
"""It may raise, so it is called before anything changes."""


class PastMove(NamedTuple):
    container: object
    source: Slot | None
    target: Slot | None


class Live:
    def __init__(self, state: LiveState) -> None:
        self._state, self._grounds = state, [block.ground for block in state.empty.blocks]
        self._core = _core.LiveYard(
            [ground.core for ground in self._grounds],
            list(state.residents.values()),
            state.cranes,
            _core.Memory.from_bytes(state.memory),
            Setting(state.crane, len(self._grounds)),
            state.between_bays,
            state.seed,
        )
        state.memory = b""
        self._viewers = {ground.view_of_cargo: ground for ground in self._grounds}
        self._by_name: dict[str, list[tuple[int, Ground]]] = {}
        for index, ground in enumerate(self._grounds):
            for name in ground.names():
                self._by_name.setdefault(name, []).append((index, ground))
        self._by_id: dict[str, list[int]] = {}
        for visit, resident in state.residents.items():
            self._by_id.setdefault(plain_id(resident.box.id), []).append(visit)
        self._inventory: Inventory | None = None

    @property
    def empty(self) -> Inventory:
        """The yard without its containers."""
        return self._state.empty

    @property
    def events(self) -> int:
        """How many events have changed it."""
        return self._state.events

    def __len__(self) -> int:
        return len(self._state.residents) + sum(len(b.frozen) for b in self._state.empty.blocks)

    def state(self) -> LiveState:
        state, memory = self._state, self._core.memory().to_bytes()
        return replace(state, residents=dict(state.residents), cranes=self._cranes(), memory=memory)

    def inventory(self) -> Inventory:
        if self._inventory is None:
            state, boxes = self._state, [list[Container]() for _ in self._grounds]
            for resident in state.residents.values():
                boxes[resident.place.block].append(resident.box)
            is_ordered = any(box.departure is not None for some in boxes for box in some)
            kind = state.kind if is_ordered else UNKNOWN if state.residents else ""
            blocks = (
                replace(block, containers=tuple(some), kind=kind, crane_at=crane.at)
                for block, some, crane in zip(
                    state.empty.blocks, boxes, self._cranes(), strict=True
                )
            )
            self._inventory = replace(state.empty, blocks=tuple(blocks))
        return self._inventory

    def store(self, box: Container, at: Departure, is_exact: bool, warn: Warn) -> list[YardMove]:
        state, kind = self._state, self._checked_kind(at=at, departure=box.departure)
        check_absent(box, self._alike(box.id))
        check_complete(box, state.lengths, state.empty)
        is_open = blocks_for(box, state.empty)
        if extra := self._headers_with(box)[MOST_GROUPINGS:]:
            warn(
                f"only {MOST_GROUPINGS} groups are used, and not {listed([*map(shown, extra)], 4)}"
            )
        for doubt in unheeded(box, state.empty):
            warn(doubt)
        self._check_in_order(at, warn)
        box = box._replace(arrival=at)
        by_view = {view: as_stored(ground, box)[1] for view, ground in self._viewers.items()}
        cargoes = [
            by_view[ground.view_of_cargo] if may_enter else None
            for ground, may_enter in zip(self._grounds, is_open, strict=True)
        ]
        info = self._info_of(box, is_exact)
        if (made := self._core.store(state.visits, info, cargoes)) is None:
            raise no_slot(box, self._core.refusals(cargoes))
        return [self._stored(box, info, made, kind)]

    def store_at(self, box: Container, at: Departure, is_exact: bool, slot: Slot) -> None:
        """Takes note of an arrival that was stored before. It is a fact, so no rule is checked."""
        state, kind = self._state, self._checked_kind(at=at, departure=box.departure)
        check_absent(box, self._alike(box.id))
        place = self._place(slot)
        # A journal from 5202eb6 may have arrivals that were taken to be of the usual length.
        box = box._replace(arrival=at, size=box.size or next(iter(state.lengths), None))
        info, (_, cargo) = self._info_of(box, is_exact), as_stored(self._grounds[place.block], box)
        made = self._core.store_on(Resident(state.visits, info, cargo, place, box))
        if made is None or made.to_tier != place.tier:
            raise InvalidPlan(f"{printable(slot)} is not the free slot of its stack")
        self._stored(box, info, made, kind)

    def retrieve(self, ids: Sequence[object], at: Departure, warn: Warn) -> list[YardMove]:
        kind, visits = self._checked_kind(at=at), [self._locate(id_).visit for id_ in ids]
        counts = Counter(visits)
        if twice := [id_ for id_, visit in zip(ids, visits, strict=True) if counts[visit] > 1]:
            raise CrpError(f"{shown(twice[0])} is asked for twice")
        if not visits:
            raise CrpError("name at least one container to retrieve")
        self._check_in_order(at, warn)
        served = self._core.retrieve(visits, value_of(at))
        if served.stuck:
            raise cannot_dig(self._state.residents[served.stuck[0]].box, self._state.between_bays)
        self._end_event(kind, value_of(at))
        return list(map(self._made, served.moves))

    def retrieve_by(self, moves: Sequence[PastMove], at: Departure) -> None:
        """Takes note of moves that were made before. They are facts, so no rule is checked."""
        kind = self._checked_kind(at=at)
        steps = [
            (self._locate(move.container).visit, move.target and self._place(move.target).stack)
            for move in moves
        ]
        if (made := self._core.retrieve_by(steps, value_of(at))) is None:
            raise InvalidPlan("its moves cannot be made in this yard")
        self._end_event(kind, value_of(at))
        for told, true in zip(moves, list(map(self._made, made)), strict=True):
            is_alike = (told.source, told.target) == (true.source, true.target)
            if not (is_alike or self._ends(told) == self._ends(true)):
                raise InvalidPlan(f"{shown(told.container)} was not where its move says")

    def moved(self, id_: object, slot: Slot, at: Departure, warn: Warn) -> None:
        self._checked_kind(at=at)
        if value_of(at) < (resident := self._locate(id_)).moved_at:
            raise CrpError(
                f"the report is out of date: {shown(resident.box.id)} was moved to "
                f"{printable(resident.box.slot)} after {shown_departure(at)}"
            )
        self.put_at(id_, slot, at, warn)

    def put_at(self, id_: object, slot: Slot, at: Departure, warn: Warn) -> None:
        """As `moved`, however old the report is."""
        kind, old, place = self._checked_kind(at=at), self._locate(id_), self._place(slot)
        ground = self._grounds[place.block]
        slot = ground.slot(place.stack, place.tier)
        cannot = f"{shown(old.box.id)} cannot be at {printable(slot)}"
        self._check_sound(place, cannot)
        new = old._replace(place=place, box=old.box._replace(slot=slot))
        if place.block != old.place.block:
            new = new._replace(cargo=as_stored(ground, old.box, old.cargo.feet)[1])
        found = self._core.check(new)
        if found.free_tier:
            free = printable(ground.slot(place.stack, found.free_tier))
            what = "is taken" if place.tier < found.free_tier else "is in mid-air"
            raise InvalidPlan(f"{cannot}: that slot {what}, and the free one there is {free}")
        if found.refusal:
            raise InvalidPlan(f"{cannot}: {found.refusal}")
        self._check_in_order(at, warn)
        sinking = [self._state.residents[it] for it in found.sinking]
        if found.breach:
            warn(f"{shown(old.box.id)} at {printable(slot)} breaks a rule: {found.breach.value}")
        if sinking:
            warn(
                f"{listed([shown(it.box.id) for it in sinking])} had been put on "
                f"{shown(old.box.id)}, so each is now taken to be one tier lower"
            )
        self._core.correct(new)
        self._end_event(kind, value_of(at))
        for resident in sinking:
            self._put(resident, resident.place._replace(tier=resident.place.tier - 1))
        self._put(self._as_moved_now(new), place)

    def expect(
        self, id_: object, departure: Departure | None, is_exact: bool, at: Departure | None = None
    ) -> None:
        state, resident = self._state, self._locate(id_)
        kind, box = self._checked_kind(departure=departure, at=at), resident.box
        if at is not None:
            if value_of(at) < resident.booked_at:
                raise CrpError(
                    f"the booking is out of date: the departure of {shown(box.id)} was stated "
                    f"after {shown_departure(at)}"
                )
            resident = resident._replace(booked_at=value_of(at))
        window, unbooked = None if is_exact else state.window, resident.info._replace(expected=None)
        told = info_of(Container(box.id, departure=departure), [], window, unbooked)
        info = resident.info._replace(expected=told.expected, window=told.window)
        self._core.expect(resident.visit, info.expected, info.window)
        box = box._replace(departure=departure, sequence=0)
        self._end_event(kind, state.now)
        self._put(resident._replace(info=info, box=box), resident.place)

    def _headers_with(self, box: Container) -> list[str]:
        return list(dict.fromkeys([*self._state.headers, *group_values(box)]))

    def _info_of(self, arrival: Container, is_exact: bool) -> VisitInfo:
        headers = self._headers_with(arrival)[:MOST_GROUPINGS]
        unknown = VisitInfo(value_of(arrival.arrival), None, ())
        return info_of(arrival, headers, None if is_exact else self._state.window, unknown)

    def _stored(self, box: Container, info: VisitInfo, made: _core.LiveMove, kind: str) -> YardMove:
        """Takes note of an arrival that the core has stored."""
        state = self._state
        box, cargo = as_stored(self._grounds[made.block], box)
        state.residents[made.visit] = Resident(made.visit, info, cargo, YardSlot(0, 0, 0), box)
        self._by_id[plain_id(box.id)] = [made.visit]
        state.visits = made.visit + 1
        state.headers = self._headers_with(box)[:MOST_GROUPINGS]
        if box.size and box.size not in state.lengths:
            state.lengths = [*state.lengths, box.size]
        self._end_event(kind, info.arrival)
        return self._made(made)

    def _end_event(self, kind: str, now: float | None) -> None:
        self._state.kind = kind
        self._state.now = now
        self._state.events += 1

    def _as_moved_now(self, resident: Resident) -> Resident:
        assert self._state.now is not None
        return resident._replace(moved_at=max(resident.moved_at, self._state.now))

    def _ends(self, move: PastMove | YardMove) -> list[YardSlot | None]:
        return [slot and self._place(slot) for slot in (move.source, move.target)]

    def _cranes(self) -> list[CraneState]:
        return [
            CraneState(
                None if it.stack is None else CraneStop(it.stack, it.is_at_truck), it.free_at
            )
            for it in self._core.cranes()
        ]

    def _checked_kind(self, **times: object) -> str:
        """The kind of the yard's times, which the first one settles."""
        kind = self._state.kind
        for name, time in times.items():
            if time is not None and kind_of(time) != (kind := kind or kind_of(time)):
                raise CrpError(
                    f"{name} is a {kind_of(time)}, but each of the yard's times is a {kind}"
                )
        if self._state.window:
            self._state.window.check_fits(kind, "the yard")
        return kind

    def _check_in_order(self, at: Departure, warn: Warn) -> None:
        if self._state.now is not None and value_of(at) < self._state.now:
            warn("the event's time is before that of the last one; it is served all the same")

    def _alike(self, id_: object) -> list[Container]:
        sound = [self._state.residents[it].box for it in self._by_id.get(plain_id(id_), ())]
        return sound + [box for _, box in self._state.empty.alike(id_)]

    def _locate(self, id_: object) -> Resident:
        """As `Inventory.locate`, for a container that can be moved."""
        alike = [self._state.residents[it] for it in self._by_id.get(plain_id(id_), ())]
        found = [resident for resident in alike if str(resident.box.id) == str(id_)] or alike
        if len(found) > 1:
            places = " and at ".join(printable(resident.box.slot) for resident in found[:2])
            raise CrpError(f"{shown(id_)} is at {places}")
        if not found:
            self._state.empty.check_movable(id_)
            raise UnknownContainer(str(unknown_container(id_, self._ids_like, "yard")))
        return found[0]

    def _ids_like(self, plain: str) -> list[str | int]:
        return [self._state.residents[visit].box.id for visit in self._by_id.get(plain, ())]

    def _place(self, slot: Slot) -> YardSlot:
        found = [
            YardSlot(index, stack, slot.tier + 1 - ground.first_tier)
            for index, ground in self._by_name.get(label(slot.block), ())
            if (stack := ground.stack_at(slot.bay, slot.row)) is not None
        ]
        if len(found) > 1:
            raise InvalidPlan(f"several blocks have a slot {printable(slot)}, so name its block")
        if not (found and 1 <= found[0].tier <= HIGHEST_TIER):
            raise InvalidPlan(f"the yard's ground has no {printable(slot)}")
        return found[0]

    def _check_sound(self, place: YardSlot, cannot: str) -> None:
        """Raises for a stack whose height is not known."""
        block = self._state.empty.blocks[place.block]
        bay, row = divmod(place.stack, len(block.ground.rows))
        bays = {block.ground.bays[it].label for it in (bay, *block.ground.bays[bay].overlaps)}
        for box, reason in block.frozen:
            if box.slot and box.slot.bay in bays and box.slot.row == block.ground.rows[row]:
                raise InvalidPlan(f"{cannot}: that stack is faulty in the export: {reason}")

    def _put(self, resident: Resident, place: YardSlot) -> None:
        box = resident.box._replace(slot=self._grounds[place.block].slot(place.stack, place.tier))
        self._state.residents[resident.visit] = resident._replace(place=place, box=box)
        self._inventory = None

    def _made(self, move: _core.LiveMove) -> YardMove:
        """Takes note of one of the core's moves."""
        resident, slot = self._state.residents[move.visit], self._grounds[move.block].slot
        box, plain = resident.box, plain_id(resident.box.id)
        source = None if move.source is None else slot(move.source, move.from_tier)
        target = None if move.target is None else slot(move.target, move.to_tier)
        if move.target is None:
            del self._state.residents[move.visit]
            self._by_id[plain].remove(move.visit)
            if not self._by_id[plain]:
                del self._by_id[plain]
            self._inventory = None
        else:
            self._put(self._as_moved_now(resident), YardSlot(move.block, move.target, move.to_tier))
        return YardMove(box.id, source, target, move.seconds, box, move.approach)
