"""Zhu's nearly full bays: the default solver beside one second of the exact peers."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import crp

from benches import peers
from benches.measure import (
    header,
    mean_relocations,
    mean_seconds,
    on_all_cores,
    process,
    row,
    solved,
)
from benches.setting import Setting
from benches.streaming import write_bays

_SCRIPT = (
    "import crp, sys; plans = crp.solve_many(crp.read(sys.argv[1]), threads=1)\n"
    "print(plans.optimal.sum(), plans.relocations.mean())"
)


def run(setting: Setting) -> None:
    everything = setting.bays("zhu.jsonl")
    has_plan = crp.solve_many(everything, "greedy").relocations >= 0
    bays = [bay for bay, is_feasible in zip(everything, has_plan, strict=True) if is_feasible]
    header("peer", "bays", "`auto`", "its seconds", "proven", "peer", "proven", "we are longer on")
    for name, executable in (("ucrp-idbb", setting.ucrp), ("rcrp-idbb", setting.rcrp)):
        plans = solved(bays, restricted=name == "rcrp-idbb")
        ours = mean_relocations(plans), mean_seconds(plans), sum(plan.optimal for plan in plans)
        if executable is None:
            row(name, len(bays), *ours)
            continue
        peers.idbb(executable, bays[0])
        theirs = on_all_cores(partial(peers.idbb, executable), bays)
        longer = [
            str(p.bay.name)
            for p, t in zip(plans, theirs, strict=True)
            if p.relocations > t.relocations
        ]
        proven = sum(result.proven for result in theirs)
        row(name, len(bays), *ours, mean_relocations(theirs), proven, ", ".join(longer) or "none")
    if setting.before:
        _compare_releases(bays, setting.before)


def _compare_releases(bays: list[crp.Bay], before: Path) -> None:
    """The host's speed drifts, so the two releases run at the same time, on a core each."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bays.jsonl")
        write_bays(bays, len(bays), path)
        pythons = {"earlier": before, "this": Path(sys.executable)}
        runs = on_all_cores(lambda python: process(python, "-c", _SCRIPT, path), pythons.values())
    header("release, unrestricted", "proven", "`auto`", "its seconds")
    for name, done in zip(pythons, runs, strict=True):
        proven, relocations = done.printed.split()
        row(name, proven, float(relocations), f"{done.processor_seconds / len(bays):.3f}")
