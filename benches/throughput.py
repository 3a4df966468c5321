"""Everyday bays from an array, and start-up."""

import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import crp
import numpy as np
from numpy.typing import NDArray

from benches import peers
from benches.measure import header, in_fresh_python, medians, process, row, seconds_of
from benches.setting import Setting

_ROUNDS = 7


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
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, bays)
        script = (
            f"import crp, numpy, time; bays = numpy.load({file.name!r})\n"
            "t = time.perf_counter()\n"
            f"crp.solve_many(bays, {method!r}, threads=1); print(time.perf_counter() - t)"
        )

        def seconds(python: object) -> float:
            return float(in_fresh_python(script, python).printed)

        then, now = medians(_ROUNDS, partial(seconds, before), partial(seconds, sys.executable))
    return then / now
