"""Builds bays from a yard's containers, and reports those that cannot stand as written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from string import ascii_uppercase

from crp._model.bay import Bay, Site
from crp._model.checks import shown
from crp._model.errors import FormatError, InvalidBay
from crp._read.entry import Entry, HeightRule, ReadOptions, Rejected
from crp._read.yard.cells import natural_order, number
from crp._read.yard.containers import Container, Sheet
from crp._read.yard.departures import Departure, read_departures
from crp._read.yard.tables import Table

_MOST_PROBLEMS_SHOWN = 5


def read_yard(
    tables: Sequence[Table], file: str, name: str, options: ReadOptions
) -> Iterator[Entry]:
    containers = _containers(tables, file, options)
    bays: dict[tuple[str, str], list[Container]] = defaultdict(list)
    for box in containers:
        if box.bay is not None:
            bays[box.bay].append(box)
    departures = read_departures(bays.values(), options.date_order, options.note)
    yard = _Yard(containers, departures, options)
    # These come first, since they may be why a bay then has a container in mid-air.
    for box in containers:
        if box.bay is None:
            yield Rejected(f"line {box.line}", InvalidBay(f"{box.place}: {box.problem}"))
    for key in sorted(bays, key=lambda key: [natural_order(part) for part in key]):
        yield yard.entry(key, "-".join(filter(None, key)) or name, bays[key])


def _containers(tables: Sequence[Table], file: str, options: ReadOptions) -> list[Container]:
    """From every sheet that looks as much like a yard as the best one does, or nearly."""
    sheets = [Sheet.of(table, options.columns) for table in tables]
    enough = min(3, max((sheet.fields_named for sheet in sheets), default=0))
    containers, refusals = [], []
    for sheet in sheets:
        try:
            if sheet.fields_named >= enough:
                containers += sheet.containers(options.columns, options.note)
        except FormatError as error:
            refusals.append(error)
    if not containers:
        raise refusals[0] if refusals else FormatError(f"{file}: no containers under the header")
    for refusal in refusals:
        options.note(f"skipped {refusal}")
    return containers


def _lines(boxes: Sequence[Container]) -> str:
    if len({box.source for box in boxes}) > 1:
        return " and ".join(box.place for box in boxes[:8])
    lines = sorted(box.line for box in boxes)
    listed = ", ".join(map(str, lines[:8])) + (", ..." if len(lines) > 8 else "")
    return f"{boxes[0].source}, line{'s' * (len(lines) > 1)} {listed}"


class _Yard:
    """What the whole file says about each of its bays."""

    def __init__(
        self,
        containers: list[Container],
        departures: Mapping[str, Departure | str],
        options: ReadOptions,
    ) -> None:
        self._departures = departures
        by_id, tiers, rows = defaultdict(list), defaultdict(set), defaultdict(set)
        for box in containers:
            by_id[box.id].append(box)
            if box.bay is not None and box.problem is None:
                tiers[box.bay, box.row].add(box.tier)
                rows[box.bay[0]].add(box.row)
        self._repeated = {id_: boxes for id_, boxes in by_id.items() if id_ and len(boxes) > 1}
        self._first_tier = int(2 * sum(0 in used for used in tiers.values()) <= len(tiers))
        # Counting containers, not tier numbers, keeps one typo from raising every bay's limit.
        tallest = max(map(len, tiers.values()), default=1)
        self._max_height = (options.height or HeightRule(1, 0)).limit(tallest)
        self._rows = {block: _row_labels(seen, options.stacks) for block, seen in rows.items()}
        self._note_assumptions(options)

    def _note_assumptions(self, options: ReadOptions) -> None:
        if options.height is None:
            options.note(
                f"height limit {self._max_height}, the tallest stack in the file "
                "(--max-height changes it)"
            )
        if options.stacks is None:
            blocks = sorted(self._rows, key=natural_order)
            counts = [f"{len(self._rows[b])}{f' in block {b}' if b else ''}" for b in blocks[:6]]
            options.note(
                f"a bay's stacks are the rows seen anywhere in its block: {', '.join(counts)}"
                f"{', ...' * (len(blocks) > 6)} (--stacks changes it)"
            )
        if self._first_tier == 0:
            options.note("tiers count from 0")

    def entry(self, key: tuple[str, str], name: str, boxes: list[Container]) -> Entry:
        rows = self._rows.get(key[0], ())
        stacks: dict[str, list[Container]] = {row: [] for row in rows}
        for box in sorted(boxes, key=lambda box: box.tier):
            stacks.setdefault(box.row, []).append(box)
        problems = list(self._row_problems(boxes)) or list(self._stack_problems(stacks, len(rows)))
        if problems:
            more = len(problems) - _MOST_PROBLEMS_SHOWN
            listed = "; ".join(problems[:_MOST_PROBLEMS_SHOWN]) + f"; and {more} more" * (more > 0)
            return Rejected(name, InvalidBay(listed))
        priority, written = self._priorities(boxes)
        try:
            bay = Bay(
                [[priority.get(box.departure) for box in stack] for stack in stacks.values()],
                self._max_height,
                ids=[[box.id for box in stack] for stack in stacks.values()],
                name=name,
            )
        except InvalidBay as error:
            return Rejected(name, InvalidBay(f"{_lines(boxes)}: {error}"))
        return bay._at(Site(*key, rows, self._first_tier, written))

    def _row_problems(self, boxes: list[Container]) -> Iterator[str]:
        for box in boxes:
            departure = self._departures[box.departure]
            if problem := box.problem or (departure if isinstance(departure, str) else None):
                yield f"{box.place}: {problem}"
        for id_ in sorted(self._repeated.keys() & {box.id for box in boxes}):
            yield f"{_lines(self._repeated[id_])}: the id {shown(id_)} is repeated"
        short, long = ([box for box in boxes if box.feet == feet] for feet in (20, 40))
        if short and long:
            yield f"20 ft boxes ({_lines(short)}) and 40 ft boxes ({_lines(long)}) share the bay"

    def _stack_problems(self, stacks: Mapping[str, list[Container]], known: int) -> Iterator[str]:
        for index, (row, boxes) in enumerate(stacks.items()):
            if index >= known:
                yield f"{_lines(boxes)}: row {shown(row)} is not among the {known} of --stacks"
            sound = range(
                self._first_tier, self._first_tier + min(len(boxes), self._max_height or len(boxes))
            )
            if [box.tier for box in boxes] == list(sound):
                continue
            slots = defaultdict(list)
            for box in boxes:
                slots[box.tier].append(box)
            for tier, sharing in slots.items():
                slot = f"row {row}, tier {tier}"
                if len(sharing) > 1:
                    yield f"{_lines(sharing)}: {len(sharing)} containers share one slot, {slot}"
                elif tier < self._first_tier:
                    yield f"{_lines(sharing)}: {slot} is below the ground"
                elif tier > self._first_tier and tier - 1 not in slots:
                    yield f"{_lines(sharing)}: {shown(sharing[0].id)} is in mid-air in {slot}"
                elif self._max_height and tier - self._first_tier == self._max_height:
                    yield f"{_lines(sharing)}: {slot} is over the height limit {self._max_height}"

    def _priorities(
        self, boxes: list[Container]
    ) -> tuple[dict[str, int], tuple[tuple[int, str], ...]]:
        """Whole numbers stand as they are. Dates and fractions are ranked within the bay."""
        leaving = {
            box.departure: departure
            for box in boxes
            if isinstance(departure := self._departures[box.departure], Departure)
            and departure.key is not None
        }
        keys = sorted({departure.key for departure in leaving.values()})
        if all(isinstance(key, Decimal) and key == int(key) for key in keys):
            return {text: int(departure.key) for text, departure in leaving.items()}, ()
        rank = {key: place for place, key in enumerate(keys, 1)}
        written = {rank[departure.key]: departure.shown for departure in leaving.values()}
        return {text: rank[d.key] for text, d in leaving.items()}, tuple(sorted(written.items()))


def _row_labels(seen: Iterable[str], count: int | None) -> tuple[str, ...]:
    """The rows seen, or `count` rows in the yard's own numbering or lettering."""
    rows = sorted(seen, key=natural_order)
    if count is None or count == len(rows):
        return tuple(rows)
    if count <= len(ascii_uppercase) and all(len(r) == 1 and r in ascii_uppercase for r in rows):
        return tuple(ascii_uppercase[:count])
    first = 0 if number(rows[0]) == 0 else 1
    return tuple(str(row) for row in range(first, first + count))
