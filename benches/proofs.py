"""`ilp` on Caserta's bays."""

from collections.abc import Sequence
from statistics import mean, median

import crp

from benches import best_known
from benches.measure import header, mean_relocations, row, solved
from benches.setting import Setting, classes

_ILP_SECONDS = 60
_TALLEST = 10
# So little that no heuristic runs. A bound that is too high then shows as a longer plan.
_NO_EFFORT = 1e-9


def run(setting: Setting) -> None:
    bays = setting.bays("caserta")
    restricted = solved(bays, "ilp", restricted=True, time_limit=_ILP_SECONDS)
    _print_tall_classes(restricted)
    _check_against_exact([bay for bay in bays if len(bay.stacks[0]) < _TALLEST])
    if setting.data:
        best_known.record(restricted)


def _print_tall_classes(plans: Sequence[crp.Plan]) -> None:
    by_bay = {plan.bay: plan for plan in plans}
    header(
        *("class", "`auto`", "its bound"),
        *("`ilp`", "its bound", "proven", "median seconds", "mean seconds"),
    )
    for name, bays in classes(bay for bay in by_bay if len(bay.stacks[0]) == _TALLEST).items():
        usual = solved(bays, restricted=True)
        ours = [by_bay[bay] for bay in bays]
        seconds = [plan.elapsed for plan in ours]
        proven = f"{sum(plan.optimal for plan in ours)} of {len(ours)}"
        row(name, *_means(usual), *_means(ours), proven, median(seconds), mean(seconds))


def _means(plans: Sequence[crp.Plan]) -> tuple[float, float]:
    return mean_relocations(plans), sum(plan.lower_bound for plan in plans) / len(plans)


def _check_against_exact(bays: Sequence[crp.Bay]) -> None:
    exact = solved(bays, "exact", restricted=True, time_limit=_ILP_SECONDS)
    optima = {plan.bay: plan.relocations for plan in exact if plan.optimal}
    alone = solved([*optima], "ilp", restricted=True, effort=_NO_EFFORT, time_limit=_ILP_SECONDS)
    if wrong := [p.bay.name for p in alone if not p.lower_bound <= optima[p.bay] <= p.relocations]:
        raise AssertionError(f"ilp and exact disagree on {wrong}")
    matched = sum(plan.optimal for plan in alone)
    print(f"\nWith no heuristic, `ilp` proves {matched} of the {len(optima)} optima of `exact`.")
