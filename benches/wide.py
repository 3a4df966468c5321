"""Very wide and very tall bays, and a sweep for any on which a simple rule beats the default."""

from functools import partial
from itertools import product
from statistics import fmean

import crp
import numpy as np

from benches.measure import header, on_all_cores, replayed, row
from benches.setting import Setting

_SEEDS = (101, 102, 103)
_NEARLY_FULL = ((1000, 10), (1000, 7), (300, 10), (1000, 20), (100, 30), (30, 100))
_SWEPT_STACKS = (2, 3, 5, 10, 30, 100, 300, 1000)
_SWEPT_HEIGHTS = (3, 5, 10, 20, 50, 200, 1000)
_SWEPT_FILLS = (0.6, 0.9, 1.0)
_MOST_CONTAINERS = 50_000
_OUR_RULES = ("greedy", "pr1", "pr2", "pr3", "pr4")


def ten_line_rule(bay: crp.Bay) -> list[tuple[int, int]]:
    """The best fit, else the latest top that leaves earlier, else the earliest top."""
    stacks = [[priority or 0 for priority in stack] for stack in bay.stacks]
    none = sum(map(len, stacks)) + 1
    home = {priority: place for place, stack in enumerate(stacks) for priority in stack}
    least = [np.minimum.accumulate([none, *stack]).tolist() for stack in stacks]
    capacity, top, room = np.zeros((3, len(stacks)), int)

    def update(place: int) -> None:
        capacity[place] = least[place][len(stacks[place])]
        top[place] = stacks[place][-1] if stacks[place] else none
        room[place] = (bay.max_height or none) - len(stacks[place])

    for place in range(len(stacks)):
        update(place)
    moves = []
    for due in sorted(home):
        source = home[due]
        room[source] = 0
        while (box := stacks[source].pop()) != due:
            choice = np.where(top < box, 2 * none - top, 2 * none + top)
            choice = np.where(capacity >= box, capacity, choice)
            home[box] = target = int(np.where(room > 0, choice, 4 * none).argmin())
            least[target][len(stacks[target]) + 1 :] = [min(box, int(capacity[target]))]
            stacks[target].append(box)
            update(target)
            moves.append((source, target))
        update(source)
    return moves


def _bay(stacks: int, height: int, fill: float, seed: int) -> crp.Bay:
    """A fill of 1 leaves just the room that any order of departure needs."""
    containers = min(int(fill * stacks * height), (stacks - 1) * height + 1)
    return crp.generate(stacks, height, containers, seed=seed)[0]


def _solved(bay: crp.Bay, time_limit: float | None, restricted: bool) -> crp.Plan:
    return replayed(crp.solve(bay, restricted=restricted, time_limit=time_limit))


def run(_setting: Setting) -> None:
    header(
        *(
            "stacks, tiers",
            "`greedy`, restricted",
            "the rule",
            "restricted",
            "its seconds",
            "in 10 s",
        ),
        *("unrestricted", "its seconds", "in 10 s"),
    )
    for stacks, height in _NEARLY_FULL:
        bays = [_bay(stacks, height, 1, seed) for seed in _SEEDS]
        cells = [fmean(crp.solve_many(bays, "greedy", restricted=True).relocations)]
        cells.append(fmean(len(ten_line_rule(bay)) for bay in bays))
        for restricted in (True, False):
            usual, timed = (
                on_all_cores(partial(_solved, time_limit=limit, restricted=restricted), bays)
                for limit in (None, 10)
            )
            cells += [fmean(plan.relocations for plan in usual), fmean(p.elapsed for p in usual)]
            cells.append(fmean(plan.relocations for plan in timed))
        row(f"{stacks}, {height}", *(f"{cell:,.1f}" for cell in cells))
    sweep()


def sweep() -> None:
    shapes = product(_SWEPT_STACKS, _SWEPT_HEIGHTS, _SWEPT_FILLS)
    bays = {_bay(*shape, _SEEDS[0]) for shape in shapes if shape[0] * shape[1] <= _MOST_CONTAINERS}
    ordered = sorted(bays, key=lambda bay: (len(bay.stacks), bay.max_height, len(str(bay.stacks))))
    header("stacks, tiers, containers", "the best simple rule", "restricted", "unrestricted", "s")
    losses = 0
    for bay, (rule, restricted, free) in zip(ordered, on_all_cores(_swept, ordered), strict=True):
        losses += not free.relocations <= restricted.relocations <= rule
        shape = len(bay.stacks), bay.max_height, sum(map(len, bay.stacks))
        seconds = max(restricted.elapsed, free.elapsed)
        row(shape, rule, restricted.relocations, free.relocations, seconds)
    print(f"\nOn {losses} of {len(bays)} bays, a rule or the restricted plan is the shorter.")


def _swept(bay: crp.Bay) -> tuple[int, crp.Plan, crp.Plan]:
    ours = (crp.solve_many([bay], rule, restricted=True).relocations[0] for rule in _OUR_RULES)
    rule = min([len(ten_line_rule(bay)), *(int(count) for count in ours if count >= 0)])
    return rule, _solved(bay, None, True), _solved(bay, None, False)
