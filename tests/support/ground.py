"""Random yards, and a model of the ground in three dimensions that shares nothing with `crp`."""

import csv
from dataclasses import dataclass
from datetime import datetime, timedelta

import openpyxl

SIZES = {False: ["20", "22G1", "20'", "2EG1"], True: ["40", "45G1", "40HC", "LEG1", "45"]}
DATES = ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%Y%m%dT%H%M%S+0100", "%d%b%Y %H:%M"]
CODES = [
    "{block}-{bay:02}-{row:02}-{tier}",
    "{block}-R{row:02}-B{bay:02}-T{tier}",
    "Y-TRM-{block}{bay:02}{letter}.{tier}",
    "Y-TRM-{block}{bay:02}{letter}{tier:02}",
    "{block} {bay:02} {letter}{tier}",
]
HEADERS = [
    ("Container", "Block", "Bay", "Row", "Tier", "Position", "Departure", "Size"),
    ("箱号", "箱区", "贝位", "排号", "层号", "箱位", "提箱时间", "尺寸"),
    ("Unit Nbr", "Zone", "Yard Bay", "Stack", "Level", "Unit Position", "Est Mv Time", "ISO Code"),
]


@dataclass
class Box:
    id: str
    block: str
    bay: int
    row: int
    tier: int
    due: datetime | None


def cells(block, bay, row, tier):
    """Odd bays are the 20 ft slots, and an even bay lies on the two beside it."""
    return [(block, slot, row, tier) for slot in ([bay] if bay % 2 else [bay - 1, bay + 1])]


def random_yard(random):
    boxes, taken = [], set()
    for block in random.sample(["A", "2B", "K"], random.randint(1, 3)):
        rows, height = random.randint(4, 7), random.randint(2, 6)
        bays = random.sample(range(1, 14), 7)
        for _ in range(random.randint(4, 26)):
            bay, row = random.choice(bays), random.randint(1, rows)
            if taken.isdisjoint(ground := cells(block, bay, row, 1)):
                taken.update(ground)
                for tier in range(1, random.randint(1, height) + 1):
                    due = datetime(2027, 3, 13) + timedelta(hours=random.randrange(200))
                    stays = random.random() < 0.1
                    boxes.append(
                        Box(f"U{len(boxes)}", block, bay, row, tier, None if stays else due)
                    )
    random.shuffle(boxes)
    return boxes


def save(boxes, folder, random):
    """In a random dialect, with or without sizes."""
    container, *parts, position, departure, size = random.choice(HEADERS)
    code, dates = random.choice([None, *CODES]), random.choice(DATES)
    has_sizes = random.random() < 0.7
    table = [[container, *([position] if code else parts), departure, *[size] * has_sizes]]
    for box in boxes:
        place = [box.block, box.bay, box.row, box.tier]
        if code:
            place = [code.format(**vars(box), letter=" ABCDEFG"[box.row])]
        length = [random.choice(SIZES[box.bay % 2 == 0])] * has_sizes
        table.append([box.id, *place, box.due and box.due.strftime(dates), *length])
    if random.random() < 0.3:
        book = openpyxl.Workbook()
        for row in table:
            book.active.append(row)
        book.save(folder / "yard.xlsx")
        return folder / "yard.xlsx"
    encoding = random.choice(["utf-8-sig", "utf-16", "gb18030"])
    with open(folder / "yard.csv", "w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=random.choice(",;\t")).writerows(table)
    return folder / "yard.csv"


class Ground:
    def __init__(self, boxes):
        self.boxes = {box.id: Box(**vars(box)) for box in boxes}
        self.filled = {c: b.id for b in boxes for c in cells(b.block, b.bay, b.row, b.tier)}
        self.limit = {b.block: max(o.tier for o in boxes if o.block == b.block) for b in boxes}

    def drive(self, job):
        """Makes one move of a work list, and returns the box."""
        box = self.boxes[job["container"]]
        where = (job["block"], int(job["bay"]), _row(job["from_row"]), int(job["from_tier"]))
        assert where == (box.block, box.bay, box.row, box.tier), "it is not there"
        above = cells(box.block, box.bay, box.row, box.tier + 1)
        assert self.filled.keys().isdisjoint(above), "lifted from under another"
        for cell in cells(*where):
            del self.filled[cell]
        if job["action"] == "retrieve":
            return self.boxes.pop(box.id)
        box.row, box.tier = _row(job["to_row"]), int(job["to_tier"])
        self.set_down(box)
        return box

    def set_down(self, box):
        assert box.tier <= self.limit[box.block], "over the limit"
        for block, slot, row, tier in cells(box.block, box.bay, box.row, box.tier):
            assert (block, slot, row, tier) not in self.filled, "a collision"
            under = self.filled.get((block, slot, row, tier - 1))
            assert tier == 1 or (under and self.boxes[under].bay == box.bay), "in mid-air"
            self.filled[block, slot, row, tier] = box.id


def _row(label):
    return int(label) if label.isdigit() else " ABCDEFG".index(label)
