"""Whole blocks and yards in crane seconds, beside the published record."""

import json
import tempfile
from functools import partial
from pathlib import Path
from random import Random
from statistics import fmean, median, quantiles
from time import perf_counter
from typing import Any, NamedTuple

import crp

from benches.generated_yards import HEADER, layout, random_block, saved, terminal
from benches.measure import command_line, header, in_fresh_python, on_all_cores, row
from benches.setting import Setting

_STAND_INS = {"lee-lee": (4, 16, 6, 280), "shin": (20, 16, 6, 1440)}
_ROUNDS = 3
_RUNS = (
    ("lee-lee", "freely", False, 3),
    ("lee-lee", "freely", False, None),
    ("lee-lee", "freely", True, 3),
    ("lee-lee", "freely", True, None),
    ("lee-lee", "never", False, 3),
    ("shin", "freely", False, 20),
)
"""The set, `between_bays`, `restricted` and `time_limit`."""


class _Planned(NamedTuple):
    plan: crp.YardPlan
    elapsed: float


def _planned(yard: crp.Yard, restricted: bool = False, **keywords: Any) -> _Planned:
    started = perf_counter()
    plan = yard.retrieve(threads=1, restricted=restricted, **keywords)
    elapsed = perf_counter() - started
    is_whole = not any(box.departure is not None for box in plan.after)
    if not is_whole or abs(yard.verify(plan.moves, restricted=restricted) - plan.seconds) > 1e-3:
        raise AssertionError(f"{plan} does not replay")
    return _Planned(plan, elapsed)


def _blocks(setting: Setting, name: str) -> list[dict[str, Any]]:
    if setting.data:
        lines = (setting.data / "blocks" / f"{name}.jsonl").read_text().splitlines()
        return list(map(json.loads, lines))
    shape = _STAND_INS[name]
    return [{"name": "", "max_height": shape[2], "bays": random_block(*shape, s)} for s in (0, 1)]


def _published(setting: Setting) -> None:
    peers = [peer for peer in setting.table("blocks/peers.csv") if peer["peer"] == "shin-drl"]
    record = {peer["block"]: float(peer["seconds"]) for peer in peers}
    header(
        *("blocks", "between_bays", "restricted", "time_limit", "crane seconds", "the record"),
        *("share of it", "under it", "relocations", "seconds a block"),
    )
    for name, between_bays, restricted, time_limit in _RUNS:
        blocks = _blocks(setting, name)
        yards = [crp.Yard.from_stacks(block["bays"], block["max_height"]) for block in blocks]
        runs = on_all_cores(
            partial(
                _planned, between_bays=between_bays, restricted=restricted, time_limit=time_limit
            ),
            yards,
        )
        ours = [run.plan.seconds for run in runs]
        beside = ["", "", ""]
        if theirs := [record[block["name"]] for block in blocks if block["name"] in record]:
            under = sum(mine < other for mine, other in zip(ours, theirs, strict=True))
            share = f"{sum(ours) / sum(theirs):.1%}"
            beside = [f"{fmean(theirs):,.0f}", share, f"{under} of {len(ours)}"]
        row(
            *(name, between_bays, restricted, time_limit, f"{fmean(ours):,.0f}", *beside),
            *(fmean(run.plan.relocations for run in runs), fmean(run.elapsed for run in runs)),
        )
    largest = max(_blocks(setting, "shin"), key=lambda block: len(str(block)))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "block.json")).write_text(json.dumps(largest))
        script = f"import crp; crp.read_yard({str(path)!r}).retrieve(time_limit=5, threads=1)"
        print(f"\nThe largest block takes {in_fresh_python(script).megabytes:.0f} MB.")


def _with_rules(setting: Setting) -> None:
    if setting.data:
        folder = setting.data / "blocks"
        yard = crp.read_yard(folder / "terminal.csv", layout=folder / "terminal-layout.csv")
    else:
        yard = crp.read_yard([HEADER, *terminal(2, 0)], layout=layout(2))
    header("terminal", "crane seconds", "relocations", "to another bay", "seconds")
    for between_bays in ("needed", "freely"):
        plan, elapsed = _planned(yard, between_bays=between_bays)
        crossings = sum(
            bool(m.source and m.target and m.source.bay != m.target.bay) for m in plan.moves
        )
        row(between_bays, f"{plan.seconds:,.0f}", plan.relocations, crossings, elapsed)


def _large(folder: Path, before: Path | None) -> None:
    header("containers", "blocks", "seconds to read", "to work list", "seconds before", "peak MB")
    for blocks in (5, 50):
        export = saved([HEADER, *terminal(blocks, 0, pairs=32)], folder / "yard.csv")
        ground = saved(layout(blocks, pairs=32), folder / "layout.csv")
        started = perf_counter()
        yard = crp.read_yard(export, layout=ground)
        reading = perf_counter() - started
        words = "plan", export, "--layout", ground, "-o", folder / "work.csv"
        ours = []
        earlier = []
        for _ in range(_ROUNDS):
            ours.append(command_line(*words))
            earlier += [command_line(*words, python=before).seconds] if before else []
        seconds = median(run.seconds for run in ours), median(earlier) if earlier else None
        row(f"{len(yard):,}", blocks, reading, *seconds, round(ours[0].megabytes))
    _advice(yard)


def _advice(yard: crp.Yard) -> None:
    """Times `dig` and `place`.

    Trucks and arrivals take turns, each on the yard that the last has left.
    """
    random = Random(0)
    taken = dict[str, list[float]](dig=[], place=[])
    for box in random.sample(yard.containers, 1_000):
        arrival = box._replace(id=f"{box.id}N", slot=None)
        for name, argument in (("dig", box.id), ("place", arrival)):
            started = perf_counter()
            yard = getattr(yard, name)(argument).after
            taken[name].append(1000 * (perf_counter() - started))
    header("with `.after`", "median ms", "99th percentile")
    for name, times in taken.items():
        percentiles = quantiles(times, n=100)
        row(name, percentiles[49], percentiles[98])


def run(setting: Setting) -> None:
    _published(setting)
    _with_rules(setting)
    with tempfile.TemporaryDirectory() as folder:
        _large(Path(folder), setting.before)
