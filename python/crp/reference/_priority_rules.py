"""PR1 to PR4: one pass under restricted rules, with a simple choice of destination."""

from crp.reference._greedy import least_harmful_stack
from crp.reference._layout import Layout, Step

RULES = ("pr1", "pr2", "pr3", "pr4")


def rule_steps(root: Layout, rule: str) -> list[Step]:
    layout = root.copy()
    steps = []
    while not layout.is_solved():
        source = dig_stack(layout)
        steps.append((source, _destination(layout, source, rule)))
        layout.relocate(steps[-1])
    return steps


def dig_stack(layout: Layout) -> int:
    """The stack being dug, or else the first with the fewest blockers on a most urgent one."""
    stacks = layout.diggable_stacks()
    if layout.dig in stacks:
        return layout.dig
    return min(stacks, key=lambda stack: len(layout.blockers(stack)))


def _destination(layout: Layout, source: int, rule: str) -> int:
    others = layout.open_stacks(source)
    if rule == "pr1":
        return min(others, key=lambda stack: len(layout.stacks[stack]))
    best_fit = layout.best_fit(layout.top(source), others)
    if rule != "pr2" and best_fit is not None:
        return best_fit
    return (
        least_harmful_stack(layout, source) if rule == "pr4" else max(others, key=layout.capacity)
    )
