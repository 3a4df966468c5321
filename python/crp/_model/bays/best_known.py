"""Our best plan's length and our best bound for published bays, which are known by a hash."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from crp._model.bays.bay import Bay, rules_of

TABLE = "best_known.csv"


class BestKnown(NamedTuple):
    """The best that we know of a bay. The two are equal where the optimum is proven.

    Attributes:
        relocations: The length of our best plan.
        lower_bound: No plan is shorter.
    """

    relocations: int
    lower_bound: int

    @property
    def optimal(self) -> bool:
        """True if `relocations` is the proven optimum."""
        return self.relocations == self.lower_bound


def bay_hash(bay: Bay) -> str:
    """It depends on the order of departure and the height limit, but not on the stacks' order."""
    from hashlib import blake2b

    priorities = [priority for stack in bay.stacks for priority in stack]
    leaving = sorted({priority for priority in priorities if priority is not None})
    ranks: dict[int | None, int] = {None: 0} | {p: rank for rank, p in enumerate(leaving, 1)}
    stacks = sorted([ranks[priority] for priority in stack] for stack in bay.stacks)
    height = min(bay.max_height or len(priorities), len(priorities))
    return blake2b(repr((height, stacks)).encode(), digest_size=8).hexdigest()


def look_up(bay: Bay, restricted: bool) -> BestKnown | None:
    return None if rules_of(bay) else shipped().get((bay_hash(bay), restricted))


@cache
def shipped() -> dict[tuple[str, bool], BestKnown]:
    """By a bay's hash, and whether the rule is restricted."""
    import csv
    from importlib.resources import files

    known = {}
    for row in csv.DictReader(files(__package__).joinpath(TABLE).read_text().splitlines()):
        for rule in ("unrestricted", "restricted"):
            best = BestKnown(int(row[rule]), int(row[f"{rule}_bound"]))
            known[row["hash"], rule == "restricted"] = best
    return known
