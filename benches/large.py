"""Bays of hundreds of containers: their plans, and what time and a second thread bring."""

from functools import partial

import crp

from benches.measure import header, mean_relocations, medians, replayed, row, solved
from benches.setting import Setting, best_mean, classes


def run(setting: Setting) -> None:
    header("tiers x stacks", "best peer", "`time_limit=10`", "shorter by")
    shapes = classes(setting.bays("large.jsonl"))
    for name, bays in shapes.items():
        theirs = best_mean(setting.recorded.values(), bays)
        ours = mean_relocations(solved(bays, time_limit=10))
        row(name, theirs, ours, theirs and f"{1 - ours / theirs:.1%}")

    bay = shapes["L30x30"][0]
    header(
        f"{bay.name}", "5 s", "30 s", "`effort=0.34`", "one thread, s", "two threads, s", "ratio"
    )
    for restricted in (False, True):
        solve = partial(crp.solve, bay, restricted=restricted)
        timed = [replayed(solve(time_limit=limit)).relocations for limit in (5, 30)]
        plans: set[crp.Plan] = set()
        one, two = medians(3, *(partial(_seconds, solve, threads, plans) for threads in (1, 2)))
        [plan] = plans  # the threads change nothing
        row(
            "restricted" if restricted else "unrestricted",
            *timed,
            plan.relocations,
            one,
            two,
            one / two,
        )

    [bay] = crp.generate(40, 42, 1600)
    header("`generate(40, 42, 1600)`", "`greedy`", "`auto`", "its seconds")
    for restricted in (False, True):
        greedy, plan = (
            solved([bay], method, restricted=restricted)[0] for method in ("greedy", "auto")
        )
        row(
            "restricted" if restricted else "unrestricted",
            greedy.relocations,
            plan.relocations,
            plan.elapsed,
        )


def _seconds(solve: partial[crp.Plan], threads: int, plans: set[crp.Plan]) -> float:
    plans.add(plan := solve(effort=0.34, threads=threads))
    return plan.elapsed
