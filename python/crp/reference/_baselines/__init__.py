"""ENAR, B&B, IDA* and TSP, with no budget. `docs/algorithms.md` describes them."""

from contextlib import suppress
from time import perf_counter

from crp.reference._baselines import bnb, enar, ida, tsp
from crp.reference._baselines.search import Search
from crp.reference._layout import Layout, Step
from crp.reference._priority_rules import rule_steps

BASELINES = ("enar", "bnb", "ida", "tsp")


def baseline(
    root: Layout, method: str, restricted: bool, bound: int, deadline: float
) -> tuple[list[Step], int]:
    """The plan, and the lower bound, which `ida` may raise."""
    if method in ("enar", "bnb"):
        next_move = enar.next_move if method == "enar" else bnb.next_move
        layout = root.copy()
        steps = []
        while not layout.is_solved() and perf_counter() < deadline:
            steps.append(next_move(layout))
            layout.relocate(steps[-1])
        return steps + rule_steps(layout, "pr4"), bound
    rules = ("pr4", "pr3", "pr2", "pr1") if method == "ida" else ("pr4",)
    first = min((rule_steps(root, rule) for rule in rules), key=len)
    search = Search(root, restricted, deadline, first, bound)
    with suppress(TimeoutError):
        (ida.improve if method == "ida" else tsp.improve)(search)
    return search.best, search.lower_bound
