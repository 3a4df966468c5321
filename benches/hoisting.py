"""Crane seconds with hoisting, on single bays, beside the published ant colony."""

from functools import partial
from statistics import fmean

import crp
from crp import reference

from benches.measure import header, on_all_cores, row
from benches.setting import Setting

_CRANE = crp.Crane(handling=0, hoist=2.59, hoist_loaded=5.18)
_ANT_COLONY = {(3, 5): 1461.2, (3, 7): 2046.8, (4, 6): 2845.2, (5, 7): 4969.8, (6, 10): 9999.7}
"""By tiers and stacks, from TR-LW-4/Platform_CRISP: docs/benchmark/crp_time_campaign_tables.md."""
_TIME_LIMIT = 0.5


def _seconds(bay: crp.Bay, planned_for: crp.Crane) -> float:
    """The reference's time for our plan, with the trolley starting at the truck as in print."""
    yard = crp.Yard.from_stacks([bay.stacks], max(map(len, bay.stacks)) + 2)
    plan = yard.retrieve(crane=planned_for, time_limit=_TIME_LIMIT, threads=1)
    if len(plan.after) or (first := plan.moves[0].source) is None:
        raise AssertionError(f"{plan} does not empty {bay.name}")
    return _CRANE.trolley * int(first.row) + reference.verify_yard(yard, plan, crane=_CRANE)


def run(setting: Setting) -> None:
    header("Caserta", "the ant colony", "crp", "less by", "planned without hoisting")
    for (tiers, stacks), published in _ANT_COLONY.items():
        bays = setting.bays(f"caserta:data{tiers}-{stacks}-")
        ours, blind = (
            fmean(on_all_cores(partial(_seconds, planned_for=crane), bays))
            for crane in (_CRANE, crp.Crane())
        )
        beside = (f"{published:,.1f}", f"{1 - ours / published:.2%}") if setting.data else ("", "")
        row(f"{tiers}x{stacks}", beside[0], f"{ours:,.1f}", beside[1], f"{blind:,.1f}")
