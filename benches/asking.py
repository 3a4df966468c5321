"""How often the reader asks about an export that has nothing but ordinary extra columns."""

import csv
from collections.abc import Callable, Mapping
from pathlib import Path
from random import Random

import crp

from benches import generated_yards
from benches.measure import header, row
from benches.setting import Setting

_EXPORTS = 50
"""For each dialect."""
_EXTRA_COLUMNS = 10
Cell = Callable[[Random], object]


def _code(prefix: str, values: int) -> Cell:
    return lambda random: f"{prefix}{random.randrange(values)}"


def _skewed(*values: str) -> Cell:
    """Each value is half as common as the one before."""
    weights = [2.0**-rank for rank in range(len(values))]
    return lambda random: random.choices(values, weights)[0]


def _sparse(cell: Cell, otherwise: str = "") -> Cell:
    return lambda random: cell(random) if random.random() < 0.1 else otherwise


def _number(low: int, high: int) -> Cell:
    return lambda random: random.randrange(low, high)


def _date(random: Random) -> str:
    return f"2027-04-{random.randrange(1, 29):02} {random.randrange(24):02}:00"


_CELLS: dict[str, Cell] = {
    "seal": _code("S", 10**7),
    "second seal": _sparse(_code("S", 10**7)),
    "line": _skewed("MSK", "MSC", "CMA", "ONE", "HLC"),
    "consignee": _code("Firm ", 40),
    "shipper": _code("Firm ", 40),
    "haulier": _sparse(_code("Haul ", 9)),
    "vessel": _skewed("ALFA", "BRAVO", "DELTA", "ECHO"),
    "voyage": _skewed("041E", "118W", "207N"),
    "port of discharge": _skewed("NLRTM", "CNSHA", "SGSIN", "USNYC"),
    "port of loading": _skewed("DEHAM", "BEANR", "KRPUS"),
    "booking": _code("BK", 300),
    "bill of lading": _sparse(_code("BL", 10**6)),
    "customs": _skewed("C1", "T1", "X"),
    "hold": _sparse(lambda _: "Y", "N"),
    "damage": _sparse(lambda _: "Y", "N"),
    "remarks": _sparse(_skewed("ok", "see mail", "call before noon")),
    "commodity": _skewed("FAK", "TILES", "PAPER", "STEEL", "TOYS"),
    "trade": _skewed("Import", "Export", "Transship"),
    "tare": _skewed("2200", "3750", "3900"),
    "weight": _number(2_000, 30_000),
    "dwell": _number(0, 30),
    "last move": _date,
    "last free day": _date,
    "grade": _skewed("A", "B", "C"),
    "plate": _sparse(_code("AB ", 9_999)),
    "user": _code("user", 6),
}


def _asks(headers: Mapping[str, str], unknown: int, seed: int) -> bool:
    """So many of the ten columns get an `unknown` header, which says nothing."""
    random = Random(seed)
    boxes = generated_yards.terminal(1, seed, pairs=random.choice([2, 6]))
    kinds = random.sample(list(_CELLS), _EXTRA_COLUMNS)
    extra = [f"Xq{place}" if place < unknown else headers[kind] for place, kind in enumerate(kinds)]
    rows = ([*box, *(_CELLS[kind](random) for kind in kinds)] for box in boxes)
    try:
        crp.read_yard([[*generated_yards.HEADER, *extra], *rows])
    except crp.InDoubt:
        return True
    return False


def run(_: Setting) -> None:
    """The headers are model-written, and the reader's words were fitted to them."""
    with open(Path(__file__).with_name("ordinary_headers.csv"), encoding="utf-8") as file:
        table = list(csv.DictReader(file))
    dialects = [
        {line["kind"]: line[language] for line in table if line["set"] == name}
        for name in dict.fromkeys(line["set"] for line in table)
        for language in list(table[0])[2:]
    ]
    header("unknown headers among the ten", "exports", "that ask")
    for unknown in (0, 1, 3, _EXTRA_COLUMNS):
        cases = enumerate(dialects * _EXPORTS)
        asked = [_asks(headers, unknown, seed) for seed, headers in cases]
        row(unknown, f"{len(asked):,}", f"{sum(asked) / len(asked):.1%}")
