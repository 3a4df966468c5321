"""Builds bays from a yard's containers, and reports those that cannot stand as written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from crp._model.bay import Bay, Site
from crp._model.checks import shown
from crp._model.errors import InvalidBay
from crp._read.entry import Entry, Rejected
from crp._read.labels import natural_order
from crp._read.options import ReadOptions
from crp._read.yard.containers import BayKey, Container, lines_of, read_containers
from crp._read.yard.departures import Departure, read_departures
from crp._read.yard.ground import Ground
from crp._read.yard.tables import Table

_MOST_PROBLEMS_SHOWN = 5


def read_yard(
    tables: Sequence[Table], file: str, name: str, options: ReadOptions
) -> Iterator[Entry]:
    containers = read_containers(tables, file, options)
    yard = Yard(containers, tables[0].day_zero, options)
    # These come first, since they may be why a bay then has a container in mid-air.
    for box in containers:
        if box.bay is None and not box.is_vacancy:
            yield Rejected(f"line {box.line}", InvalidBay(f"{box.place}: {box.problem}"))
    for key in sorted(yard.bays, key=lambda key: [natural_order(part) for part in key]):
        yield yard.entry(key, "-".join(filter(None, key)) or name)


class Yard:
    """What the whole file says about each of its bays."""

    def __init__(self, rows: list[Container], day_zero: datetime, options: ReadOptions) -> None:
        self.bays: dict[BayKey, list[Container]] = defaultdict(list)
        by_id, vacancies = defaultdict(list), []
        for box in rows:
            if box.is_vacancy:
                vacancies.append(box)
                continue
            by_id[box.id].append(box)
            if box.bay is not None:
                self.bays[box.bay].append(box)
        if vacancies:
            options.note(f"{lines_of(vacancies)}: no id and no departure, so an empty slot")
        self._repeated = {id_: boxes for id_, boxes in by_id.items() if id_ and len(boxes) > 1}
        self._departures = read_departures(list(self.bays.values()), day_zero, options)
        self._kind = max(
            (d.kind for d in self._departures.values() if isinstance(d, Departure)), default=""
        )
        self._ground = Ground(self.bays, vacancies, options)

    def entry(self, key: BayKey, name: str) -> Entry:
        boxes, rows = self.bays[key], self._ground.rows[key]
        stacks: dict[str, list[Container]] = {row: [] for row in rows}
        for box in sorted(boxes, key=lambda box: box.tier):
            stacks.setdefault(box.row, []).append(box)
        problems = (
            list(self._row_problems(boxes))
            or list(self._ground.overlaps(key))
            or list(self._stack_problems(key, stacks))
        )
        if problems:
            more = len(problems) - _MOST_PROBLEMS_SHOWN
            listed = "; ".join(problems[:_MOST_PROBLEMS_SHOWN]) + f"; and {more} more" * (more > 0)
            return Rejected(name, InvalidBay(listed), ids=tuple(box.id for box in boxes))
        leaving = {
            box.departure: departure
            for box in boxes
            if isinstance(departure := self._departures[box.departure], Departure)
            and departure.key is not None
        }
        priority, ranked = _priorities(leaving)
        try:
            bay = Bay(
                [[priority.get(box.departure) for box in stack] for stack in stacks.values()],
                self._ground.block(key).max_height,
                ids=[[box.id for box in stack] for stack in stacks.values()],
                name=name,
            )
        except InvalidBay as error:
            return Rejected(name, InvalidBay(f"{lines_of(boxes)}: {error}"))
        site = Site(
            block=key.block,
            bay=key.bay,
            rows=rows,
            first_tier=self._ground.first_tier,
            departures=tuple((rank, departure.shown) for rank, departure in enumerate(ranked, 1)),
            due=tuple((rank, departure.value()) for rank, departure in enumerate(ranked, 1)),
            offsets=tuple((rank, departure.offset) for rank, departure in enumerate(ranked, 1)),
            kind=self._kind,
            feet=self._ground.feet(key),
        )
        return bay._at(site)

    def _row_problems(self, boxes: list[Container]) -> Iterator[str]:
        for box in boxes:
            departure = self._departures[box.departure]
            if problem := box.problem or (departure if isinstance(departure, str) else None):
                yield f"{box.place}: {problem}"
        for id_ in sorted(self._repeated.keys() & {box.id for box in boxes}):
            yield f"{lines_of(self._repeated[id_])}: the id {shown(id_)} is repeated"
        if len(lengths := sorted({box.feet for box in boxes if box.feet})) > 1:
            groups = (
                f"{feet} ft boxes ({lines_of([box for box in boxes if box.feet == feet])})"
                for feet in lengths
            )
            yield f"{' and '.join(groups)} share the bay"

    def _stack_problems(self, key: BayKey, stacks: Mapping[str, list[Container]]) -> Iterator[str]:
        block, first = self._ground.block(key), self._ground.first_tier
        for row, boxes in stacks.items():
            if boxes and row not in block.rows:
                known = len(block.rows)
                yield f"{lines_of(boxes)}: row {shown(row)} is not among the {known} of --stacks"
            sound = range(first, first + min(len(boxes), block.max_height or len(boxes)))
            if [box.tier for box in boxes] == list(sound):
                continue
            slots = defaultdict(list)
            for box in boxes:
                slots[box.tier].append(box)
            for tier, sharing in slots.items():
                lines, slot = lines_of(sharing), f"row {row}, tier {tier}"
                if len(sharing) > 1:
                    yield f"{lines}: {len(sharing)} containers share one slot, {slot}"
                elif tier < first:
                    yield f"{lines}: {slot} is below the ground"
                elif tier > first and tier - 1 not in slots:
                    yield f"{lines}: {shown(sharing[0].id)} is in mid-air in {slot}"
                elif tier - first == block.max_height:
                    yield f"{lines}: {slot} is over the height limit {block.max_height}"


def _priorities(leaving: Mapping[str, Departure]) -> tuple[dict[str, int], list[Departure]]:
    """Whole numbers stand as they are. Dates and fractions are ranked, and returned in order."""
    by_key = {departure.key: departure for departure in leaving.values()}
    if all(isinstance(key, Decimal) and key == int(key) for key in by_key):
        return {text: int(departure.key) for text, departure in leaving.items()}, []
    rank = {key: place for place, key in enumerate(sorted(by_key), 1)}
    return {text: rank[d.key] for text, d in leaving.items()}, [by_key[key] for key in rank]
