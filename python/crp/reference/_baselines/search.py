"""What the two tree searches share."""

from dataclasses import dataclass
from time import perf_counter

from crp.reference._layout import Layout, Step
from crp.reference._priority_rules import rule_steps

DEEPEST = 200
"""A node this deep is a leaf."""


@dataclass
class Search:
    root: Layout
    restricted: bool
    deadline: float
    best: list[Step]
    lower_bound: int

    def is_optimal(self) -> bool:
        return len(self.best) == self.lower_bound

    def finish(self, layout: Layout, path: list[Step]) -> None:
        """Completes the path by PR4, and keeps the plan if it is the shortest."""
        self.best = min(self.best, path + rule_steps(layout, "pr4"), key=len)

    def check_time(self) -> None:
        if perf_counter() > self.deadline:
            raise TimeoutError
