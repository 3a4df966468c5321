"""Zhu's nearly full bays: the default solver beside one second of the exact peers."""

from functools import partial

import crp

from benches import peers
from benches.measure import header, mean_relocations, mean_seconds, on_all_cores, row, solved
from benches.setting import Setting


def run(setting: Setting) -> None:
    everything = setting.bays("zhu.jsonl")
    has_plan = crp.solve_many(everything, "greedy").relocations >= 0
    bays = [bay for bay, is_feasible in zip(everything, has_plan, strict=True) if is_feasible]
    header("peer", "bays", "`auto`", "its seconds", "proven", "peer", "proven", "we are longer on")
    for name, executable in (("ucrp-idbb", setting.ucrp), ("rcrp-idbb", setting.rcrp)):
        plans = solved(bays, restricted=name == "rcrp-idbb")
        ours = mean_relocations(plans), mean_seconds(plans), sum(plan.optimal for plan in plans)
        if executable is None:
            row(name, len(bays), *ours)
            continue
        peers.idbb(executable, bays[0])
        theirs = on_all_cores(partial(peers.idbb, executable), bays)
        longer = [
            str(p.bay.name)
            for p, t in zip(plans, theirs, strict=True)
            if p.relocations > t.relocations
        ]
        proven = sum(result.proven for result in theirs)
        row(name, len(bays), *ours, mean_relocations(theirs), proven, ", ".join(longer) or "none")
