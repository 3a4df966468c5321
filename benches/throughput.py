"""Everyday bays from an array, and start-up."""

import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from subprocess import PIPE, Popen

import crp
import numpy as np
from numpy.typing import NDArray

from benches import peers
from benches.measure import header, medians, process, row, seconds_of
from benches.setting import Setting

_ROUNDS = 7
_TURNS = 61


def as_array(bays: Sequence[crp.Bay], copies: int) -> NDArray[np.int64]:
    padded = [[[*stack, *[0] * (5 - len(stack))] for stack in bay.stacks] for bay in bays]
    return np.tile(np.array(padded), (copies, 1, 1))


def rate(bays: NDArray[np.int64], method: str, threads: int | None) -> float:
    return len(bays) / seconds_of(partial(crp.solve_many, bays, method, threads=threads))


def run(setting: Setting) -> None:
    bays = setting.bays("everyday.jsonl")
    header(
        "method",
        "bays a second",
        "on two threads",
        "ratio",
        "two processes' ratio",
        "optimal",
        "to the earlier release",
    )
    for method, copies in (("auto", 6), ("greedy", 150)):
        many = as_array(bays, copies)
        with ProcessPoolExecutor(2) as pool:
            measures = [partial(rate, many, method, threads) for threads in (1, 2)]
            one, two, apart = medians(_ROUNDS, *measures, partial(_apart, pool, many, method))
        proven = crp.solve_many(bays, method).optimal.mean()
        gain = setting.before and _gain(setting.before, many, method)
        row(method, f"{one:,.0f}", f"{two:,.0f}", two / one, apart / one, f"{proven:.1%}", gain)
    if setting.ucrp:
        seconds = sum(peers.idbb(setting.ucrp, bay).seconds for bay in bays)
        row("ucrp-idbb, without its start-up", f"{len(bays) / seconds:,.0f}")

    header("start-up, with Python's own", "seconds")
    small = Path(__file__).parent.parent / "examples/small.dat"
    for label, arguments in (
        ("import crp", ["-c", "import crp"]),
        ("crp solve", ["-m", "crp", "solve", small]),
    ):
        row(label, *medians(9, partial(seconds_of, partial(process, sys.executable, *arguments))))


def _apart(pool: ProcessPoolExecutor, bays: NDArray[np.int64], method: str) -> float:
    """Two processes that share nothing show what the machine's second core is worth."""
    return sum(pool.map(rate, [bays] * 2, [method] * 2, [1] * 2))


def _gain(before: Path, bays: NDArray[np.int64], method: str) -> float:
    """The speed-up over an earlier release.

    The host's speed swings, so the two take short turns on one core.
    """
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, bays[: len(bays) // 6])
        script = (
            f"import crp, numpy, os, sys, time; bays = numpy.load({file.name!r})\n"
            "os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])\n"
            "for _ in sys.stdin:\n"
            f"    t = time.perf_counter(); crp.solve_many(bays, {method!r}, threads=1)\n"
            "    print(time.perf_counter() - t, flush=True)"
        )
        with _started(before, script) as then, _started(sys.executable, script) as now:
            return median(_seconds_of_a_turn(then) / _seconds_of_a_turn(now) for _ in range(_TURNS))


def _started(python: Path | str, script: str) -> Popen[str]:
    return Popen([python, "-c", script], stdin=PIPE, stdout=PIPE, text=True)


def _seconds_of_a_turn(release: Popen[str]) -> float:
    assert release.stdin
    assert release.stdout
    print(file=release.stdin, flush=True)
    return float(release.stdout.readline())
