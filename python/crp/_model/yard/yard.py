"""The yard."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple

from crp._model import above
from crp._model.bay import Bay
from crp._model.checks import flag, printable, shown
from crp._model.entry import Entry, Rejected
from crp._model.errors import CrpError, InvalidBay
from crp._model.labels import counted, natural_order, plain_id
from crp._model.online import unknown_container
from crp._model.yard.block import Block, Frozen, block_of
from crp._model.yard.container import Container, Departure
from crp._model.yard.crane import USUAL_CRANE, Crane, core_crane
from crp._model.yard.departures import UNKNOWN, kind_of, shown_departure
from crp._model.yard.ground import WithoutCaches
from crp._model.yard.moves import replayed
from crp._model.yard.orders import (
    Asking,
    checked_asking,
    checked_container,
    checked_departure,
    checked_night,
    checked_order,
)
from crp._model.yard.plan import YardPlan, YardSimulation
from crp._model.yard.views import BayViews
from crp._model.yard.windows import Window

NO_ORDER = (
    "there is no priority or departure column; name it with --column departure=HEADER, or join "
    "another table with --departures FILE"
)


class Stray(NamedTuple):
    """A row that does not tell its bay."""

    name: str
    id: str
    reason: str


class UnknownContainer(CrpError, KeyError):
    __str__ = CrpError.__str__


@dataclass(frozen=True, repr=False)
class Yard(WithoutCaches):
    """Blocks of containers, with their ground and rules. Immutable. Made by `read_yard`.

    >>> yard = Yard.from_stacks([[[1, 3], [2]], [[4], []]], max_height=3)
    >>> yard["1-1-2"][:3]
    ('1-1-2', Slot(block='', bay='1', row='1', tier=2), 3)
    """

    _blocks: tuple[Block, ...]
    _strays: tuple[Stray, ...] = ()
    _rules: tuple[str, ...] = ()
    """Those in force."""
    _notes: tuple[str, ...] = field(default=(), compare=False)
    _date_order: str | None = field(default=None, compare=False)

    @staticmethod
    def from_stacks(
        bays: Iterable[Iterable[Iterable[int | None]]], max_height: int | None = None
    ) -> Yard:
        """One block, from lists (bay, row, tier) of priorities. A box is named by its slot."""
        return Yard((block_of(listed_bays(bays, max_height), ""),))

    @cached_property
    def containers(self) -> tuple[Container, ...]:
        """Block by block, those in faulty stacks too."""
        return tuple(
            box
            for block in self._blocks
            for box in (*block.containers, *(frozen.container for frozen in block.frozen))
        )

    @property
    def faults(self) -> tuple[str, ...]:
        """What is wrong with the export's rows. The stacks that they touch are not planned."""
        in_bays = (fault for block in self._blocks for fault in block.faulty_bays.values())
        return tuple(dict.fromkeys((*(stray.reason for stray in self._strays), *in_bays)))

    def __getitem__(self, id_: str | int) -> Container:
        return self._located(id_)[1]

    def __contains__(self, id_: object) -> bool:
        return any(plain_id(id_) in block.by_id for block in self._blocks)

    def __iter__(self) -> Iterator[Container]:
        return iter(self.containers)

    def __len__(self) -> int:
        return len(self.containers)

    def __hash__(self) -> int:
        return hash(tuple((box.id, box.slot) for box in self.containers))

    def __repr__(self) -> str:
        blocks = counted(len(self._blocks), "block")
        return f"<Yard of {counted(len(self), 'container')} in {blocks}>"

    def bays(self) -> list[Bay]:
        """For the functions on one bay. One that cannot stand alone is left out, with a warning.

        Without departures, all its containers have one priority.
        """
        entries = list(self._entries())
        for entry in entries:
            if isinstance(entry, Rejected):
                warnings.warn(f"{entry.name} is left out: {entry.error}", stacklevel=2)
        return [entry for entry in entries if isinstance(entry, Bay)]

    def retrieve(
        self,
        *,
        until: Departure | str | None = None,
        crane: Crane = USUAL_CRANE,
        between_bays: str = "needed",
        time_limit: float | None = None,
        effort: float | None = None,
        threads: int | None = None,
        executor: Any = None,
        progress: bool = False,
    ) -> YardPlan:
        """Serves each block's departures in order, in few crane seconds.

        With `until` it ends after that departure, having placed boxes with the later ones in
        mind. A box leaves its bay `never`, when `needed`, or `freely`. `time_limit` is for the
        whole call; without it the plan depends only on the yard and the arguments.
        """
        order = checked_order(crane, between_bays, time_limit, effort, threads)
        plan: YardPlan = above.find("_solving.yard.retrieval.retrieve")(
            self, order._replace(until=self._departure(until)), executor, progress
        )
        return plan

    def premarshal(
        self,
        *,
        budget: int | None = None,
        seconds: float | None = None,
        window: str | float | timedelta | None = None,
        crane: Crane = USUAL_CRANE,
        between_bays: str = "needed",
        time_limit: float | None = None,
        effort: float | None = None,
        threads: int | None = None,
        executor: Any = None,
        progress: bool = False,
    ) -> YardPlan:
        """Housekeeping: relocations now that save the most crane seconds later.

        It makes at most `budget` moves in all, and takes each crane at most `seconds`. With
        `window`, no move is spent on the order within one. The rest is as for `retrieve`.
        """
        order = checked_order(crane, between_bays, time_limit, effort, threads)
        order = order._replace(night=checked_night(budget, seconds), window=Window.parse(window))
        plan: YardPlan = above.find("_solving.yard.housekeeping.housekeep")(
            self, order, executor, progress
        )
        return plan

    def dig(
        self,
        id: str | int,
        *,
        window: str | float | timedelta | None = None,
        policy: str = "auto",
        crane: Crane = USUAL_CRANE,
        between_bays: str = "needed",
        history: Any = None,
    ) -> YardPlan:
        """A truck has come: the plan relocates what is on that container, and retrieves it.

        Equal departures, or those in one `window` such as `"4h"`, may come in any order. It
        raises `InfeasibleBay` if there is no room, and `InvalidBay` if the stack is faulty.
        `history` is a log as for `backtest`. It tells how long a box with no departure may stay.
        """
        asking = self._with_history(checked_asking(policy, window, crane, between_bays), history)
        plan: YardPlan = above.find("_solving.yard.advice.dig")(self, id, asking)
        return plan

    def place(
        self,
        container: Container,
        *,
        window: str | float | timedelta | None = None,
        crane: Crane = USUAL_CRANE,
        between_bays: str = "needed",
        history: Any = None,
    ) -> YardPlan:
        """A container arrives: the plan is one move, to the legal slot that should cost least."""
        asking = self._with_history(checked_asking("auto", window, crane, between_bays), history)
        box = checked_container(container)
        box = box._replace(
            departure=self._departure(box.departure), arrival=checked_departure(box.arrival)
        )
        plan: YardPlan = above.find("_solving.yard.advice.place")(self, box, asking)
        return plan

    def simulate(
        self,
        policy: str = "auto",
        *,
        window: str | float | timedelta | None = None,
        runs: int | None = None,
        seed: int = 0,
        crane: Crane = USUAL_CRANE,
        between_bays: str = "needed",
        threads: int | None = None,
    ) -> YardSimulation:
        """Empties the yard by `dig`, with each window in a random order.

        Unless `runs` is given, there are enough to bring the mean within 1%.
        """
        asking = checked_asking(policy, window, crane, between_bays)
        found: YardSimulation = above.find("_solving.yard.simulation.simulate")(
            self, asking, runs, seed, threads
        )
        return found

    def verify(self, moves: Any, *, crane: Crane = USUAL_CRANE, in_order: bool = True) -> float:
        """Replays moves under every rule. Returns the seconds, or raises `InvalidPlan`.

        A move is one of a plan's, or `(container, source, target)`. They need not serve every
        departure, but with `in_order` each block must serve the earlier ones first.
        """
        form = core_crane(crane)
        made = replayed(
            self._blocks,
            moves,
            flag("in_order", in_order),
            lambda block, lifts: block.core.replay(form, lifts),
        )
        return sum((move.seconds for own in made.values() for move in own), 0.0)

    def to_html(self) -> str:
        """A page that draws it. It needs no other file and no network."""
        return str(above.find("_write.pictures.yard_page")(self))

    def _entries(self) -> Iterator[Entry]:
        # These come first, since they may be why a bay then has a container in mid-air.
        for name, _, reason in self._strays:
            yield Rejected(name, InvalidBay(reason))
        views = [(block, BayViews(block)) for block in self._blocks]
        places = [(b.ground.block, label, view) for b, view in views for label in view.labels()]
        if any(block.origins for block in self._blocks):
            places.sort(key=lambda place: (natural_order(place[0]), natural_order(place[1])))
        for _, label, view in places:
            yield view.entry(label)

    def _located(self, id_: object) -> tuple[int, Container]:
        """With its block. Case and spaces count only where they tell two ids apart."""
        plain = plain_id(id_)
        alike = [(i, box) for i, b in enumerate(self._blocks) for box in b.by_id.get(plain, ())]
        found = [(index, box) for index, box in alike if str(box.id) == str(id_)] or alike
        if not found:
            raise UnknownContainer(str(unknown_container(id_, (b.id for b in self), "yard")))
        (index, box), *others = found
        is_faulty = any(frozen.container is box for frozen in self._blocks[index].frozen)
        if others and not is_faulty:
            places = " and at ".join(printable(other.slot) for _, other in found[:2])
            raise CrpError(f"{shown(id_)} is at {places}")
        return index, box

    def _departure(self, given: Any) -> Departure | None:
        """As the yard's own are, from text or from any kind of number or time."""
        if isinstance(given, str):
            given = above.find("_read.yard.departures.one_departure")(given, self._date_order)
        departure = checked_departure(given)
        for block in self._blocks if departure is not None else ():
            if block.kind not in ("", UNKNOWN, kind_of(departure)):
                raise CrpError(
                    f"the departure {shown(shown_departure(departure))} is a "
                    f"{kind_of(departure)}, but each of the yard's is a {block.kind}"
                )
        return departure

    def _with_history(self, asking: Asking, history: Any) -> Asking:
        if history is None:
            return asking
        log = above.find("_read.log.visits.history_of")(history, self._date_order)
        return asking._replace(history=log)

    def _with_strays(self) -> list[Block]:
        """The first block reports the rows that do not tell their bay."""
        if not self._blocks:
            raise InvalidBay(self._strays[0].reason)
        first, *others = self._blocks
        strays = (Frozen(Container(own.id or own.name), own.reason) for own in self._strays)
        return [replace(first, frozen=(*first.frozen, *strays)) if self._strays else first, *others]

    def _check_ordered(self) -> None:
        if any(block.kind == UNKNOWN for block in self._blocks):
            raise CrpError(NO_ORDER)


def listed_bays(bays: Any, max_height: int | None) -> list[Bay]:
    if isinstance(bays, str | bytes | dict) or not isinstance(bays, Iterable):
        raise InvalidBay(f"bays must be a list of lists of stacks, not {shown(bays)}")
    listed = []
    for number, stacks in enumerate(bays, 1):
        try:
            listed.append(Bay(stacks, max_height))
        except InvalidBay as error:
            raise InvalidBay(f"bay {number}: {error}") from None
    if not listed:
        raise InvalidBay("a block needs at least one bay")
    return listed


def joined(yards: Iterable[Yard]) -> Yard:
    listed = list(yards)
    return Yard(
        tuple(block for yard in listed for block in yard._blocks),
        tuple(stray for yard in listed for stray in yard._strays),
        tuple(dict.fromkeys(rule for yard in listed for rule in yard._rules)),
        _date_order=listed[0]._date_order,
    )
