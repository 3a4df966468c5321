"""The default solver's plans against the best that any peer returns."""

from collections import defaultdict

import crp

from benches.setting import Setting, header, mean_relocations, mean_seconds, row, solved

_HEADLINE = (
    ("caserta/10x10", False),
    ("caserta/10x6", False),
    ("caserta/6x10", False),
    ("paper-groups.jsonl:1012", False),
    ("paper-groups.jsonl:0612", False),
    ("caserta/10x10", True),
)


def run(setting: Setting) -> None:
    header("bays", "best peer", "`auto`", "its seconds", "`time_limit=1`")
    for name, restricted in _HEADLINE:
        bays = setting.bays(name)
        usual, timed = (
            solved(bays, restricted=restricted, time_limit=limit) for limit in (None, 1)
        )
        figures = mean_relocations(usual), mean_seconds(usual), mean_relocations(timed)
        row(name + ", restricted" * restricted, _best_peer(setting, bays, restricted), *figures)

    header("large.jsonl", "best peer", "`time_limit=10`", "shorter by")
    for name, bays in _classes(setting.bays("large.jsonl")).items():
        theirs, ours = (
            _best_peer(setting, bays, False),
            mean_relocations(solved(bays, time_limit=10)),
        )
        row(name, theirs, ours, f"{1 - ours / theirs:.1%}")

    header("set", "classes", "`auto` worse than the best peer in", "known optima returned")
    exact = setting.recorded["ucrp-idbb"]
    for name in ("caserta", "firmino", "paper-groups.jsonl"):
        compared = [
            bay for bay in setting.bays(name) if bay.name in setting.recorded["glah-java-depth3"]
        ]
        plans = {plan.bay: plan for plan in solved(compared)}
        classes = _classes(compared)
        worse = [
            label
            for label, bays in classes.items()
            if mean_relocations([plans[bay] for bay in bays]) > _best_peer(setting, bays, False)
        ]
        known = [bay for bay in compared if bay.name in exact and exact[bay.name].proven]
        optimal = sum(plans[bay].relocations == exact[bay.name].relocations for bay in known)
        row(name, len(classes), ", ".join(worse) or "none", f"{optimal} of {len(known)}")


def _classes(bays: list[crp.Bay]) -> dict[str, list[crp.Bay]]:
    """A name ends with the bay's number in its class."""
    classes = defaultdict(list)
    for bay in bays:
        classes[(bay.name or "").rstrip("0123456789")[:-1]].append(bay)
    return classes


def _best_peer(setting: Setting, bays: list[crp.Bay], restricted: bool) -> float:
    return min(
        mean_relocations([results[bay.name] for bay in bays])
        for peer, results in setting.recorded.items()
        if all(bay.name in results for bay in bays) and (peer == "rcrp-idbb" or not restricted)
    )
