"""Bays of hundreds of containers: their plans, and what time and a second thread bring."""

from functools import partial

import crp

from benches.measure import header, mean_relocations, medians, on_all_cores, replayed, row, solved
from benches.setting import Setting, best_mean, classes

_RULES = (False, True)
"""Whether they are restricted."""


def run(setting: Setting) -> None:
    header("tiers x stacks", "best peer", "`time_limit=10`", "shorter by")
    shapes = classes(setting.bays("large.jsonl"))
    for name, bays in shapes.items():
        theirs = best_mean(setting.recorded.values(), bays)
        ours = mean_relocations(solved(bays, time_limit=10))
        row(name, theirs, ours, theirs and f"{1 - ours / theirs:.1%}")

    bay = shapes["L30x30"][0]
    header(f"{bay.name}", "5 s", "30 s", "default", "one thread, s", "two threads, s", "ratio")
    timed_by_rules = on_all_cores(partial(_timed, bay), _RULES)
    for restricted, timed in zip(_RULES, timed_by_rules, strict=True):
        solve = partial(crp.solve, bay, restricted=restricted)
        plans: set[crp.Plan] = set()
        one, two = medians(5, *(partial(_seconds, solve, threads, plans) for threads in (1, 2)))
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
    plans_by_rules = on_all_cores(lambda rule: crp.solve(bay, restricted=rule), _RULES)
    for plan in map(replayed, plans_by_rules):
        restricted = plan.restricted
        [greedy] = solved([bay], "greedy", restricted=restricted)
        row(
            "restricted" if restricted else "unrestricted",
            greedy.relocations,
            plan.relocations,
            plan.elapsed,
        )


def _seconds(solve: partial[crp.Plan], threads: int, plans: set[crp.Plan]) -> float:
    plans.add(plan := solve(threads=threads))
    return plan.elapsed


def _timed(bay: crp.Bay, restricted: bool) -> list[int]:
    plans = (crp.solve(bay, restricted=restricted, time_limit=limit) for limit in (5, 30))
    return [replayed(plan).relocations for plan in plans]
