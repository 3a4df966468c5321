"""Improves the table that `crp.best_known` reads. Only a better figure replaces one there."""

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import crp
from crp._model.bays import best_known as shipped

from benches.measure import header, row, solved
from benches.setting import Setting

_TABLE = Path(shipped.__file__).with_name(shipped.TABLE)
_FIGURES = ("unrestricted", "unrestricted_bound", "restricted", "restricted_bound")
_EFFORT = 3
_ILP_SECONDS = 20
_EXACT_SECONDS = 5


def run(setting: Setting) -> None:
    if not setting.data:
        print("It needs the published bays.")
        return
    bays = setting.bays("caserta") + setting.bays("zhu.jsonl")
    found = []
    for restricted, method, seconds in (
        (False, "exact", _EXACT_SECONDS),
        (True, "ilp", _ILP_SECONDS),
    ):
        plans = solved(bays, effort=_EFFORT, restricted=restricted)
        unproven = [plan.bay for plan in plans if not plan.optimal]
        found += plans + solved(unproven, method, restricted=restricted, time_limit=seconds)
    record(found)
    header("set", "bays", "proven, unrestricted", "restricted")
    for name, is_caserta in (("Caserta", True), ("Zhu", False)):
        lines = [it for it in _read().values() if it["bay"].startswith("data") == is_caserta]
        proven = (sum(it[rule] == it[f"{rule}_bound"] for it in lines) for rule in _FIGURES[::2])
        row(name, len(lines), *proven)


def record(plans: Iterable[crp.Plan]) -> None:
    """Takes in plans that have been replayed. A new bay needs one under each rule."""
    lines = _read()
    for plan in plans:
        improve(lines, plan.bay, plan.restricted, crp.BestKnown(plan.relocations, plan.lower_bound))
    write(lines)


def improve(
    lines: dict[str, dict[str, Any]], bay: crp.Bay, restricted: bool, found: crp.BestKnown
) -> None:
    key = shipped.bay_hash(bay)
    line = lines.setdefault(key, {"bay": bay.name, "hash": key})
    # A restricted plan is an unrestricted one too, and an unrestricted bound holds for both.
    for rule in ("unrestricted", "restricted") if restricted else ("unrestricted",):
        line[rule] = min(line.get(rule, found.relocations), found.relocations)
    for rule in ("restricted",) if restricted else ("unrestricted", "restricted"):
        line[f"{rule}_bound"] = max(line.get(f"{rule}_bound", 0), found.lower_bound)


def _read() -> dict[str, dict[str, Any]]:
    with open(_TABLE, newline="") as file:
        lines = list(csv.DictReader(file))
    return {it["hash"]: it | {name: int(it[name]) for name in _FIGURES} for it in lines}


def write(lines: Mapping[str, Mapping[str, Any]]) -> None:
    with open(_TABLE, "w", newline="") as file:
        writer = csv.DictWriter(file, ["bay", "hash", *_FIGURES], lineterminator="\n")
        writer.writeheader()
        writer.writerows(lines.values())
