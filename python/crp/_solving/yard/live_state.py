"""All that a live yard is: how it starts, and the form in which pickles hold it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count
from math import inf
from typing import Any, NamedTuple

from crp._model.errors import CrpError
from crp._model.labels import folded, plain_id
from crp._model.yard.container import Container
from crp._model.yard.crane import Crane
from crp._model.yard.departures import UNKNOWN, kind_of
from crp._model.yard.inventory import Inventory
from crp._model.yard.moves import CraneStop, YardSlot
from crp._model.yard.options import AdviceOptions
from crp._model.yard.rules import Cargo
from crp._model.yard.visits import MOST_GROUPINGS, VisitInfo
from crp._model.yard.windows import Window
from crp._solving.yard.arrivals import usual_lengths
from crp._solving.yard.history import (
    check_kind,
    group_values,
    info_of,
    logged_info,
    memory_of,
    staying_in,
)

_VERSION = 2
_AT_THE_FIRST_EVENT = VisitInfo(-inf, None, ())


class Resident(NamedTuple):
    """A container in the yard."""

    visit: int
    info: VisitInfo
    cargo: Cargo
    place: YardSlot
    box: Container
    moved_at: float = -inf
    """The time of its last move. A report of an earlier one is out of date."""
    booked_at: float = -inf
    """The same for its departure, as far as the events have told."""


class CraneState(NamedTuple):
    at: CraneStop | None
    free_at: float = -inf
    """When it will have made the moves that it was given."""


@dataclass
class LiveState:
    empty: Inventory
    """The yard without the containers that can be moved."""
    window: Window | None
    crane: Crane
    between_bays: str
    seed: int
    lengths: list[int]
    """The lengths that it knows of, the commonest first. With any, an arrival needs a size."""
    kind: str
    """The kind of all its times. It is empty until one is known."""
    now: float | None
    headers: list[str]
    """The folded headers of the grouping columns."""
    visits: int
    """The number of the next visit."""
    residents: dict[int, Resident]
    cranes: list[CraneState]
    memory: bytes
    events: int = 0
    """How many events have changed it."""

    def pickled(self) -> dict[str, Any]:
        """Its fields, with plain tuples for the classes that no other pickle holds."""
        residents = [
            (it.visit, tuple(it.info), tuple(it.cargo), tuple(it.place), *it[4:])
            for it in self.residents.values()
        ]
        cranes = [(it.at and tuple(it.at), it.free_at) for it in self.cranes]
        return {**vars(self), "residents": residents, "cranes": cranes, "version": _VERSION}

    @staticmethod
    def unpickled(fields: dict[str, Any]) -> LiveState:
        if fields["version"] > _VERSION:
            raise CrpError("this live yard was saved by a later version of crp; upgrade crp")
        residents = {
            visit: Resident(visit, VisitInfo(*info), Cargo(*cargo), YardSlot(*place), *rest)
            for visit, info, cargo, place, *rest in fields["residents"]
        }
        if fields["version"] == 1:
            # It kept no times of moves. An arrival is the one that is known.
            residents = {n: it._replace(moved_at=it.info.arrival) for n, it in residents.items()}
        cranes = [CraneState(at and CraneStop(*at), free_at) for at, free_at in fields["cranes"]]
        others = {name: value for name, value in fields.items() if name != "version"}
        return LiveState(**{**others, "residents": residents, "cranes": cranes})


def first_state(inventory: Inventory, options: AdviceOptions, seed: int) -> LiveState:
    log, blocks = options.history, inventory.blocks
    if not blocks:
        raise CrpError("the yard has no ground to stack on")
    for block in blocks:
        block.check_within_limits()
        block.ground.check_fits(options.crane)
    kind = _kind(inventory, options)
    named = (header for box in inventory.containers() for header in group_values(box))
    headers = [*map(folded, log.groupings if log else ())]
    headers = list(dict.fromkeys([*headers, *named]))[:MOST_GROUPINGS]
    staying, numbers = dict(staying_in(log)) if log else {}, count(len(log.visits) if log else 0)
    residents = {}
    for index, block in enumerate(blocks):
        # Ties go by these numbers, so they must not follow the order of the export's rows.
        by_slot = dict(zip(sorted(it[:2] for it in block.placements), numbers, strict=False))
        for box, (stack, tier, cargo) in zip(block.containers, block.placements, strict=True):
            if log and (visit := staying.pop(plain_id(box.id), None)) is not None:
                known = logged_info(log.visits[visit])
            else:
                visit, known = by_slot[stack, tier], _AT_THE_FIRST_EVENT
            is_dated = box.arrival is not None and kind_of(box.arrival) == kind
            told = box if is_dated else box._replace(arrival=None)
            info = info_of(told, headers, options.window, known)
            residents[visit] = Resident(visit, info, cargo, YardSlot(index, stack, tier), box)
    infos = {visit: resident.info for visit, resident in residents.items()}
    emptied = tuple(
        replace(block, containers=(), crane_at=None, has_surprises=True) for block in blocks
    )
    return LiveState(
        replace(inventory, blocks=emptied),
        options.window,
        options.crane,
        options.between_bays,
        seed,
        usual_lengths(inventory),
        kind=kind,
        now=None,
        headers=headers,
        visits=next(numbers),
        residents=residents,
        cranes=[CraneState(block.crane_at) for block in blocks],
        memory=memory_of(log, infos).to_bytes(),
    )


def _kind(inventory: Inventory, options: AdviceOptions) -> str:
    """The kind of the history's times, or else of the departures, or else of the arrivals."""
    kinds = list(
        {block.kind: None for block in inventory.blocks if block.kind not in ("", UNKNOWN)}
    )
    if len(kinds) > 1:
        raise CrpError(f"one block's departures are each a {kinds[0]}, and another's a {kinds[1]}")
    if options.history:
        check_kind(kinds[0] if kinds else "", "departure", options.history)
        kinds = [options.history.kind]
    arrivals = (kind_of(box.arrival) for box in inventory.containers() if box.arrival is not None)
    kind = kinds[0] if kinds else next(arrivals, "")
    if options.window:
        options.window.check_fits(kind, "the yard")
    return kind
