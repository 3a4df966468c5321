import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import crp
import pytest
from crp._solving import native
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

ROOT = Path(__file__).parent.parent
BACKENDS = [(False, False), (True, False), (False, True), (True, True)]


@pytest.fixture
def data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the benchmark data is not in ../shared/data")
    return folder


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


def outcome(solve, *arguments, **keywords):
    """What two implementations must agree on."""
    try:
        plan = solve(*arguments, **keywords)
    except crp.InfeasibleBay as error:
        return str(error)
    assert crp.verify(plan.bay, plan.moves, restricted=plan.restricted) == plan.relocations
    return plan.moves, plan.relocations, plan.lower_bound


def command(*arguments):
    return [sys.executable, "-m", "crp", *map(str, arguments)]


def run(*arguments, status=0, **keywords):
    done = subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", **keywords)
    assert "Traceback" not in done.stderr
    assert status in (None, done.returncode), done.stderr
    return done


def until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.01)
