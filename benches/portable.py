"""The portable path, which processors without AVX2 or NEON take, against the vector path."""

from collections.abc import Sequence
from functools import partial

import crp
from crp._solving import native

from benches.measure import header, medians, row, seconds_of
from benches.setting import Setting

_ROUNDS = 5
_BAYS_OF_EACH_SET = {
    "everyday.jsonl": 2000,
    "caserta/5x9": 20,
    "caserta/6x10": 8,
    "caserta/10x10": 4,
}


def _seconds(bays: Sequence[crp.Bay], *, portable: bool) -> float:
    native.force_portable = portable
    try:
        return seconds_of(partial(crp.solve_many, bays, threads=1))
    finally:
        native.force_portable = False


def run(setting: Setting) -> None:
    header("bays", "auto's seconds on the vector path", "on the portable path", "ratio")
    for name, count in _BAYS_OF_EACH_SET.items():
        timed = partial(_seconds, setting.bays(name)[:count])
        vector, portable = medians(
            _ROUNDS, partial(timed, portable=False), partial(timed, portable=True)
        )
        row(name, vector, portable, portable / vector)
