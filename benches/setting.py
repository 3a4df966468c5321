"""The benchmark sets, the peers' recorded results, and helpers that every benchmark uses."""

from __future__ import annotations

import csv
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import crp


class Recorded(NamedTuple):
    relocations: int
    proven: bool
    seconds: float


@dataclass
class Setting:
    data: Path
    brp: Path | None
    ucrp: Path | None
    rcrp: Path | None

    def bays(self, name: str) -> list[crp.Bay]:
        """A file or folder of the data, or `file:prefix` for one class of it."""
        path, _, prefix = name.partition(":")
        return [bay for bay in crp.read(self.data / path) if (bay.name or "").startswith(prefix)]

    @cached_property
    def recorded(self) -> dict[str, dict[str | None, Recorded]]:
        """By peer, then by bay."""
        peers: dict[str, dict[str | None, Recorded]] = {}
        with open(self.data / "peers.csv", newline="") as file:
            for row in csv.DictReader(file):
                if row["relocations"]:
                    proven = row["relocations"] == row["lower_bound"]
                    result = Recorded(int(row["relocations"]), proven, float(row["seconds"] or 0))
                    peers.setdefault(row["peer"], {})[row["bay"].split("/")[-1]] = result
        return peers


def solved(bays: Sequence[crp.Bay], method: str = "auto", **keywords: Any) -> list[crp.Plan]:
    """Plans that have been replayed. Each bay gets one thread."""
    plans = list(crp.solve_many(bays, method, **keywords))
    for plan in plans:
        if crp.verify(plan.bay, plan.moves, restricted=plan.restricted) != plan.relocations:
            raise AssertionError(f"{plan} miscounts its relocations")
    return plans


def mean_relocations(plans: Sequence[crp.Plan | Recorded]) -> float:
    return sum(plan.relocations for plan in plans) / len(plans)


def mean_seconds(plans: Sequence[crp.Plan]) -> float:
    return sum(plan.elapsed for plan in plans) / len(plans)


def seconds_of(job: Callable[[], object], repeats: int = 1) -> float:
    """The best of several runs."""
    times = []
    for _ in range(repeats):
        started = perf_counter()
        job()
        times.append(perf_counter() - started)
    return min(times)


class Process(NamedTuple):
    printed: str
    seconds: float
    processor_seconds: float


def process(*command: object) -> Process:
    with tempfile.TemporaryFile("w+") as printed:
        started = perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=printed, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = perf_counter() - started, os.waitstatus_to_exitcode(status)
        printed.seek(0)
        if child.returncode:
            raise RuntimeError(f"{command} failed: {printed.read()}")
        return Process(printed.read(), seconds, usage.ru_utime + usage.ru_stime)


def in_fresh_python(script: str) -> tuple[str, float, float]:
    """What a script prints, its seconds, and its peak memory in MB (on Linux)."""
    peak = "open('/proc/self/status').read().split('VmHWM:')[1].split()[0]"
    run = process(
        sys.executable, "-c", f"import atexit; atexit.register(lambda: print({peak}))\n{script}"
    )
    printed, _, kilobytes = run.printed.rstrip().rpartition("\n")
    return printed, run.seconds, int(kilobytes) / 1024


def command_line(*arguments: object) -> tuple[str, float, float]:
    words = ["crp", *map(str, arguments)]
    return in_fresh_python(f"import sys; sys.argv = {words!r}; from crp._cli import main; main()")


def row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))
