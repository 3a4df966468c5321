import json
from contextlib import contextmanager

import crp
from crp._solving import native
from hypothesis import strategies as st

BACKENDS = [(False, False), (True, False), (False, True), (True, True)]


@contextmanager
def backend(portable, wide):
    native.force_portable, native.force_wide = portable, wide
    try:
        yield
    finally:
        native.force_portable = native.force_wide = False


@st.composite
def bays(draw, most_stacks=5, tallest=5):
    """Small bays, some infeasible: tight or sparse, with ties, gaps and staying containers."""
    random = draw(st.randoms(use_true_random=True))
    stacks = random.choice([1, 2, *range(2, most_stacks + 1), most_stacks])
    height = random.randint(2, tallest)
    most = stacks * height - random.randint(0, height)
    count = random.randint(most // 2, most)
    spread = random.choice([3, count + 1, 1000])
    staying = random.choice([0, 0, 0.2])
    grid = [[] for _ in range(stacks)]
    for _ in range(count):
        stack = random.choice([stack for stack in grid if len(stack) < height])
        stack.append(None if random.random() < staying else random.randint(-2, spread))
    return crp.Bay(grid, random.choice([height, height, height, height + 1, None]))


def feasible_bays(most_stacks=5, tallest=5):
    def has_plan(bay):
        return crp.solve_many([bay], "greedy").relocations[0] >= 0

    return bays(most_stacks, tallest).filter(has_plan)


def outcome(solve, *arguments, **keywords):
    """What two implementations must agree on."""
    try:
        plan = solve(*arguments, **keywords)
    except crp.InfeasibleBay as error:
        return str(error)
    assert crp.verify(plan.bay, plan.moves, restricted=plan.restricted) == plan.relocations
    return plan.moves, plan.relocations, plan.lower_bound


STACKS = ((3, 7, 1), (2, 2), ())


LEE = "R1 1 3 4 5 4\n1 1 3 10 3 11 7 12 1\n1 2 2 13 2 14 2\n1 3 0\n"


FORMATS = {
    "caserta": ("3 5\n3 3 7 1\n2 2 2\n0\n", 5),
    "zhu": ("# ties\n 3 5\n # stacks\n 3 3 7 1  2 2 2  0\n", 5),
    "one line": ("3 5 3 3 7 1 2 2 2 0", 5),
    "jin": ("3 4 5\n3 3 7 1\n2 2 2\n0\n", 4),
    "firmino": (
        "Tiers: 4\nStacks: 3\nContainers: 5\nStack 0: 3 7 1 \nStack 1: 2 2 \nStack 2: \n",
        4,
    ),
    "bortfeldt": ("BF 1\nA : 3\nB : 4\nC : 5\nStack 1 : 3 7 1\nStack 2 : 2 2\nStack 3 :\n", 4),
    "lee": (LEE, 4),
    "json": (json.dumps({"stacks": STACKS, "max_height": 4}, indent=1), 4),
    "json list": (json.dumps([{"stacks": STACKS, "max_height": None}]), None),
    "json stacks": (json.dumps(STACKS), 5),
    "json lines": (json.dumps({"stacks": STACKS}) + "\n", 5),
}
