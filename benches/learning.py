"""The environment and the optimal labels, on one thread."""

from functools import partial

import crp
import numpy as np
from numpy.typing import NDArray

from benches.measure import header, medians, row, seconds_of
from benches.setting import Setting

_ROUNDS = 7
_SHAPES = {(6, 5, 21): 4_000, (4, 4, 12): 10_000, (8, 5, 32): 200, (5, 6, 22): 300}
"""Stacks, tiers and containers, and how many such bays are labelled."""


def run(_setting: Setting) -> None:
    bays = crp.generate(6, 5, 21, count=10_000, array=True)
    header("`Env`, with `mask`", "million steps a second")
    for restricted in (False, True):
        [rate] = medians(_ROUNDS, partial(_steps_a_second, bays, restricted))
        row("restricted" if restricted else "unrestricted", rate / 1e6)

    header("bays", "rules", "`action_values`, bays a second", "times as fast as `solve_many`")
    for shape, count in _SHAPES.items():
        for restricted in (False, True):
            bays = crp.generate(*shape, count=count, seed=1, array=True)
            children = _children(bays, restricted)
            ours, plain = medians(
                _ROUNDS,
                partial(seconds_of, partial(crp.action_values, bays, restricted, threads=1)),
                partial(
                    seconds_of, partial(crp.solve_many, children, restricted=restricted, threads=1)
                ),
            )
            rules = "restricted" if restricted else "unrestricted"
            row(shape, rules, f"{count / ours:,.0f}", plain / ours)


def _steps_a_second(bays: NDArray[np.int32], restricted: bool) -> float:
    """Under random moves, whose choice is not timed. A bay that is done makes no step."""
    env = crp.Env(bays, restricted)
    random = np.random.default_rng(0)
    steps = 0
    seconds = 0.0
    for _ in range(10):
        steps += int((~env.done).sum())
        seconds += seconds_of(env.mask)
        chances = env.mask() * random.random((len(env), 6, 6))
        move = divmod(chances.reshape(len(env), -1).argmax(axis=1), 6)
        seconds += seconds_of(partial(env.step, *move))
    return steps / seconds


def _children(bays: NDArray[np.int32], restricted: bool) -> NDArray[np.int32]:
    parents, sources, targets = np.nonzero(crp.Env(bays, restricted).mask())
    env = crp.Env(bays[parents], restricted)
    env.step(sources, targets)
    return env.state
