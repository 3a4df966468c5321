"""Everyday bays by the million: arrays, streams, and start-up."""

import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import crp
import numpy as np
from numpy.typing import NDArray

from benches import peers
from benches.setting import Setting, command_line, header, process, row, seconds_of


def run(setting: Setting) -> None:
    bays = setting.bays("everyday.jsonl")
    array = np.array([[[*s, *[0] * (5 - len(s))] for s in bay.stacks] for bay in bays])
    header("method", "bays a second", "on two threads", "ratio", "two processes' ratio", "optimal")
    for method, copies in (("auto", 10), ("greedy", 250)):
        many = np.tile(array, (copies, 1, 1))
        # The host's speed drifts, so the three take turns. Two processes that share nothing
        # show what the machine's second core is worth.
        with ProcessPoolExecutor(2) as pool:
            rounds = [
                (
                    _rate(many, method, 1),
                    _rate(many, method, 2),
                    sum(pool.map(_rate, [many] * 2, [method] * 2, [1] * 2)),
                )
                for _ in range(7)
            ]
        one, two, apart = map(max, zip(*rounds, strict=True))
        proven = crp.solve_many(array, method).optimal.mean()
        row(method, f"{one:,.0f}", f"{two:,.0f}", two / one, apart / one, f"{proven:.1%}")
    if setting.ucrp:
        seconds = sum(peers.idbb(setting.ucrp, bay).seconds for bay in bays)
        row("ucrp-idbb, without its start-up", f"{len(bays) / seconds:,.0f}", "", "", "", "")

    header("streamed bays", "seconds", "peak MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bays.jsonl")
        for count in (100_000, 1_000_000):
            path.write_bytes((setting.data / "everyday.jsonl").read_bytes() * (count // len(bays)))
            _, seconds, megabytes = command_line(
                "solve", path, "--format", "json", "-o", os.devnull
            )
            row(f"{count:,}", seconds, round(megabytes))

    header("start-up, with Python's own", "seconds")
    small = Path(__file__).parent.parent / "examples/small.dat"
    for label, arguments in (
        ("import crp", ["-c", "import crp"]),
        ("crp solve", ["-m", "crp", "solve", small]),
    ):
        row(label, f"{seconds_of(partial(process, sys.executable, *arguments), 10):.3f}")


def _rate(bays: NDArray[np.int64], method: str, threads: int) -> float:
    return len(bays) / seconds_of(partial(crp.solve_many, bays, method, threads=threads))
