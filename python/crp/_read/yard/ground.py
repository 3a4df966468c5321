"""The ground: each block's rows and height limit, and the rows that each bay may use."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from crp._model.checks import printable
from crp._read.labels import natural_order, number
from crp._read.options import HeightRule, ReadOptions
from crp._read.yard.containers import BayKey, Container, lines_of
from crp._read.yard.numbering import Bays, shared_ground, split_bay
from crp._read.yard.sizes import LONG

_MOST_BLOCKS_SHOWN = 12


@dataclass(frozen=True)
class Block:
    rows: tuple[str, ...]
    max_height: int | None


def _block_of(key: BayKey) -> str:
    """Where bays are named `A01` and `E20`, the letters tell the block."""
    letters, bay_number = split_bay(key.bay)
    return key.block or ("" if bay_number is None else letters)


def _names(block: str) -> tuple[str, str]:
    """An option may call the block `Y-TRM-A` just `A`."""
    return block, block.rpartition("-")[2]


class Ground:
    def __init__(self, bays: Bays, vacancies: Sequence[Container], options: ReadOptions) -> None:
        self._bays, self._options = bays, options
        self._taken = {
            key: Counter(box.row for box in boxes if box.row) for key, boxes in bays.items()
        }
        self._neighbours: dict[BayKey, list[BayKey]] = defaultdict(list)
        self._overlapping: set[str] = set()
        self.first_tier = _first_tier(bays)
        members, listed = defaultdict(list), defaultdict(set)
        for key in bays:
            members[_block_of(key)].append(key)
        for slot in vacancies:
            if slot.bay and slot.problem is None:
                listed[_block_of(slot.bay)].add(slot.row)
        self.blocks = {
            name: self._block(name, members[name], listed[name])
            for name in sorted(members, key=natural_order)
        }
        self._note_blocks()
        self.rows: dict[BayKey, tuple[str, ...]] = {}
        """The rows in which each bay may set a container down."""
        doubts = defaultdict(list)
        for name, block in self.blocks.items():
            for assumption in self._find_neighbours(members[name]):
                doubts[assumption].append(name)
            self._share_out(members[name], block)
        for (note, is_certain), names in doubts.items():
            where = f"in block {_listed(names)}, " if any(names) else ""
            (options.note if is_certain else options.warn)(where + note)

    def block(self, key: BayKey) -> Block:
        return self.blocks[_block_of(key)]

    def feet(self, key: BayKey) -> int | None:
        """The length of a bay's boxes, or else what its number tells where bays overlap."""
        known, (_, bay_number) = max(box.feet or 0 for box in self._bays[key]), split_bay(key.bay)
        if known or bay_number is None or _block_of(key) not in self._overlapping:
            return known or None
        return LONG // 2 if bay_number % 2 else LONG

    def _block(self, name: str, keys: list[BayKey], vacant_rows: set[str]) -> Block:
        sound = {(k, b.row, b.tier) for k in keys for b in self._bays[k] if b.problem is None}
        # Counting containers, not tier numbers, keeps one typo from raising the limit.
        stacks = Counter((key, row) for key, row, _ in sound)
        names = _names(name)
        rule = self._options.heights.of(*names) or HeightRule(1, 0)
        rows = _row_labels(
            vacant_rows | {row for _, row in stacks}, self._options.stacks.of(*names)
        )
        return Block(rows, rule.limit(max(stacks.values(), default=1)))

    def _note_blocks(self) -> None:
        options = self._options
        known = {alias for name in self.blocks for alias in _names(name)}
        if unknown := sorted((options.heights.named.keys() | options.stacks.named.keys()) - known):
            options.warn(f"the options name block {_listed(unknown)}, which is not in the file")
        heights, rows = [], []
        for name, block in self.blocks.items():
            names, where = _names(name), f" in block {name}" if name else ""
            if options.heights.of(*names) is None:
                heights.append(f"{block.max_height}{where}")
            if options.stacks.of(*names) is None:
                rows.append(f"{len(block.rows)}{where}")
        if heights:
            options.note(
                f"height limit {_listed(heights)}, the tallest stack of each block "
                "(--max-height changes it)"
            )
        if rows:
            options.note(
                f"a bay's stacks are the rows seen anywhere in its block: {_listed(rows)} "
                "(--stacks changes it)"
            )
        if self.first_tier == 0:
            options.note("tiers count from 0")

    def _find_neighbours(self, keys: list[BayKey]) -> Iterator[tuple[str, bool]]:
        """Yields what it assumes, and whether that is certain."""
        runs: dict[str, dict[BayKey, Sequence[Container]]] = defaultdict(dict)
        for key in keys:
            runs[split_bay(key.bay)[0]][key] = self._bays[key]
        for run in runs.values():
            pairs, note, is_certain = shared_ground(run, self._options.bay_numbering)
            if pairs or self._options.bay_numbering == "odd-even":
                self._overlapping.add(_block_of(keys[0]))
            for first, second in pairs:
                self._neighbours[first].append(second)
                self._neighbours[second].append(first)
            if note:
                yield note, is_certain

    def _share_out(self, keys: list[BayKey], block: Block) -> None:
        """A row is its occupant's. Free ground goes to the bay that has the least room."""
        keys = sorted(keys, key=lambda key: natural_order(key.bay))
        owned = {key: set(self._taken[key]) for key in keys}

        arriving = self._options.arriving_feet

        def room(key: BayKey) -> tuple[bool, bool, int]:
            taken = self._taken[key]
            tallest = max(taken.values(), default=0)
            slots = len(owned[key]) * (block.max_height or taken.total())
            return (
                arriving is not None and self.feet(key) != arriving,
                tallest < 2,
                slots - taken.total() - tallest,
            )

        contenders = [key for key in keys if key in self._neighbours]
        for row in block.rows:
            for key in sorted(contenders, key=room):
                if not any(row in owned[other] for other in self._neighbours[key]):
                    owned[key].add(row)
        for key in keys:
            is_alone = key not in self._neighbours
            self.rows[key] = tuple(row for row in block.rows if is_alone or row in owned[key])

    def overlaps(self, key: BayKey) -> Iterator[str]:
        """Stacks that share their ground with another bay's, so that neither can be planned."""
        for other in self._neighbours.get(key, ()):
            for row in sorted(self._taken[key].keys() & self._taken[other].keys()):
                boxes = [box for k in (key, other) for box in self._bays[k] if box.row == row]
                if len({box.tier for box in boxes}) == len(boxes):
                    cause = "boxes of one rest on those of the other, which no plan here can move"
                else:
                    cause = "both have a box there (if they do not, give --bay-numbering separate)"
                yield (
                    f"{lines_of(boxes)}: bays {printable(key.bay)} and {printable(other.bay)} "
                    f"share the ground of row {printable(row)}, and {cause}"
                )


def _listed(items: Sequence[str]) -> str:
    return ", ".join(items[:_MOST_BLOCKS_SHOWN]) + ", ..." * (len(items) > _MOST_BLOCKS_SHOWN)


def _first_tier(bays: Mapping[BayKey, Sequence[Container]]) -> int:
    """0 if most stacks have such a tier, else 1."""
    stacks, from_zero = set(), set()
    for key, boxes in bays.items():
        sound = [box for box in boxes if box.problem is None]
        stacks |= {(key, box.row) for box in sound}
        from_zero |= {(key, box.row) for box in sound if box.tier == 0}
    return int(2 * len(from_zero) <= len(stacks))


def _row_labels(seen: Iterable[str], count: int | None) -> tuple[str, ...]:
    """The rows seen, or `count` rows in the yard's own numbering or lettering."""
    rows = sorted(seen, key=natural_order)
    if count is None or count == len(rows) or not rows:
        return tuple(rows)
    if count <= len(ascii_uppercase) and all(len(r) == 1 and r in ascii_uppercase for r in rows):
        return tuple(ascii_uppercase[:count])
    first = 0 if number(rows[0]) == 0 else 1
    return tuple(str(row) for row in range(first, first + count))
