"""Random terminals with every rule, and a model of them that shares nothing with `crp`."""

import csv
import json
from dataclasses import dataclass, replace

from support.ground import cells

STEP = 10
# The Y stands for goods whose class is not known. Classes 3 and 5.1 must be separated.
GOODS = [("Y",), ("3",), ("3", "9"), ("3", "5.1", "9", "Y")]
APART = [{"3", "5.1"}, {"3", "Y"}, {"5.1", "Y"}]
HEADERS = {
    "id": ["Container", "Unit Nbr", "ctnNo"],
    "feet": ["Size", "ISO Code", "ctnSize", "Length"],
    "reefer": ["Reefer", "RF", "Temp"],
    "dangerous": ["IMO", "IMDG", "DG", "Hazardous"],
    "oog": ["OOG", "Out of gauge", "Over height"],
    "full": ["F/E", "Status", "Freight Kind"],
    "weight": ["Weight (kg)", "VGM (t)", "Gross lb"],
    "due": ["Priority", "Departure"],
}
YES_NO = [("Y", "N"), ("yes", ""), ("TRUE", "FALSE"), ("1", "0")]


@dataclass
class Box:
    id: str
    bay: int
    row: int
    tier: int
    due: int | None
    reefer: bool = False
    dangerous: bool | str = False
    oog: bool = False
    full: bool = True
    weight: int = 20

    @property
    def feet(self):
        return 20 if self.bay % 2 else 40

    def cells(self, tiers_up=0):
        return cells("A", self.bay, self.row, self.tier + tiers_up)


@dataclass
class Plot:
    height: int
    plugs: int
    dangerous: bool


class Terminal:
    """One block of `pairs` pairs of 20 ft bays."""

    def __init__(self, random, pairs, rows, height, count, special=0.12):
        self.pairs, self.rows, self.boxes, self.at = pairs, rows, {}, None
        self.plots = {
            (slot, row): Plot(
                random.choice([height] * 6 + [height - 1, height + 1, 0]),
                random.choice([0, 2, height]),
                random.random() < 0.6,
            )
            for slot in range(1, 4 * pairs, 2)
            for row in range(1, rows + 1)
        }
        goods = GOODS[(pairs + count) % len(GOODS)]
        for _ in range(20 * count):
            bay = 4 * random.randrange(pairs) + random.randint(1, 3)
            due = None if random.random() < 0.15 else random.randint(1, count)
            box = Box(f"U{len(self.boxes)}", bay, random.randint(1, rows), 1, due)
            box.reefer, box.dangerous, box.oog, is_empty = (
                random.random() < special for _ in "1234"
            )
            box.dangerous = box.dangerous and goods[len(self.boxes) % len(goods)]
            box.full, box.weight = not is_empty, random.choice([8, 16, 16, 24])
            filled = self.filled()
            while not filled.keys().isdisjoint(box.cells()):
                box.tier += 1
            under = [filled.get(cell) for cell in box.cells(-1)]
            stands = box.tier == 1 or all(lower and lower.feet <= box.feet for lower in under)
            if stands and len(self.boxes) < count and box.tier <= self.limit(box, "height"):
                self.boxes[box.id] = box

    def filled(self):
        return {cell: box for box in self.boxes.values() for cell in box.cells()}

    def limit(self, box, name):
        return min(getattr(self.plots[slot, row], name) for _, slot, row, _ in box.cells())

    def land(self, box):
        filled = self.filled()
        assert filled.keys().isdisjoint(box.cells()), "a collision"
        assert box.tier <= self.limit(box, "height"), "over the limit"
        assert not (box.reefer and box.full) or box.tier <= self.limit(box, "plugs"), "no plug"
        assert not box.dangerous or self.limit(box, "dangerous"), "not for dangerous goods"
        for under in (filled.get(cell) for cell in box.cells(-1) if box.tier > 1):
            assert under, "in mid-air"
            assert under.bay == box.bay, "on another length"
            assert not under.oog, "on out-of-gauge cargo"
            assert under.full or not box.full, "full on empty"
            assert box.weight - under.weight <= STEP, "too heavy"
        for other in (other for other in self.boxes.values() if box.dangerous and other.dangerous):
            names = {"Y" if it.dangerous is True else it.dangerous for it in (box, other)}
            slots = min(abs(a[1] - b[1]) for a in box.cells() for b in other.cells())
            if slots == 0 and box.row == other.row:
                assert len(names) == 1, "two classes in a stack"
                assert names != {"Y"}, "perhaps two classes in a stack"
            assert names not in APART or slots > 2 or abs(box.row - other.row) > 3, "too close"
        self.boxes[box.id] = box

    def drive(self, job):
        """Makes one move of a work list, and returns the box and the default crane's seconds."""
        box = self.boxes.pop(job["container"])
        start = tuple(int(job[key]) for key in ("bay", "from_row", "from_tier"))
        assert start == (box.bay, box.row, box.tier), "it is not there"
        assert self.filled().keys().isdisjoint(box.cells(1)), "lifted from under another"
        end = box.bay, 0
        if job["action"] == "relocate":
            end = int(job.get("to_bay") or box.bay), int(job["to_row"])
            assert end[0] % 2 == box.bay % 2, "on ground of the other length"
            assert end[0] % 4 != 0, "across two pairs"
            self.land(replace(box, bay=end[0], row=end[1], tier=int(job["to_tier"])))
        return box, self._travel(start, end)

    def store(self, box):
        self.land(box)
        return self._travel((box.bay, 0), (box.bay, box.row))

    def _travel(self, start, end):
        at, self.at = self.at or start, end
        return _leg(at, start) + _leg(start, end) + 30

    def save(self, folder, random):
        """In a random dialect. Returns the export's path, and the options that go with it."""
        names = {field: random.choice(options) for field, options in HEADERS.items()}
        cell = _dialect(names, random)
        records = [
            {"Block": "A", "Bay": box.bay, "Row": box.row, "Tier": box.tier}
            | {header: cell[field](getattr(box, field)) for field, header in names.items()}
            for box in self.boxes.values()
        ]
        plots = [
            {"block": "A", "bay": slot, "row": row, "max_height": plot.height, "plugs": plot.plugs}
            | {"dangerous": "yes" if plot.dangerous else "no"}
            for (slot, row), plot in self.plots.items()
        ]
        options = {"layout": _saved(plots, folder / "layout", random), "weight_step": STEP}
        if random.random() < 0.3:
            bookings = [
                {"Container": record[names["id"]].lower(), "Priority": record.pop(names["due"])}
                for record in records
            ]
            options["departures"] = _saved(bookings, folder / "bookings", random)
        return _saved(records, folder / "export", random), options


def _leg(start, end):
    bays = abs(start[0] - end[0]) / 2
    return 1.2 * abs(start[1] - end[1]) + (40 + 3.5 * bays if bays else 0)


def _dialect(names, random):
    def either(*usual):
        yes, no = random.choice(usual)
        return lambda value: yes if value else no

    a_tonne = {"Weight (kg)": 1000, "VGM (t)": 1, "Gross lb": 2205}[names["weight"]]
    sizes = random.choice([{20: "20", 40: "40"}, {20: "22G1", 40: "45G1"}, {20: "20'", 40: "40HC"}])
    harmless = random.choice(["", "N", "FALSE", "0", "-"])
    return {
        "id": str,
        "feet": sizes.get,
        "reefer": either(("-18", "")) if names["reefer"] == "Temp" else either(*YES_NO),
        "dangerous": lambda goods: goods or harmless,
        "oog": either(*YES_NO),
        "full": either(("F", "E"), ("FCL", "MTY"), ("laden", "empty")),
        "weight": lambda tonnes: tonnes * a_tonne,
        "due": lambda due: due or "",
    }


def _saved(records, stem, random):
    path = stem.with_suffix(random.choice([".csv", ".csv", ".json"]))
    with open(path, "w", newline="") as file:
        if path.suffix == ".json":
            json.dump(records, file)
        else:
            table = csv.DictWriter(file, list(records[0]), delimiter=random.choice(",;\t"))
            table.writeheader()
            table.writerows(records)
    return path


def flags(options):
    return [
        part for name, value in options.items() for part in (f"--{name.replace('_', '-')}", value)
    ]


def jobs(plan):
    """A `YardPlan` as the rows of a work list."""
    return [
        {"container": move.container, "action": "relocate" if move.target else "retrieve"}
        | dict(zip(("bay", "from_row", "from_tier"), move.source[1:], strict=True))
        | dict(zip(("to_bay", "to_row", "to_tier"), (move.target or ())[1:], strict=False))
        for move in plan.moves
    ]
