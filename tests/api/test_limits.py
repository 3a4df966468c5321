import random
import signal
import subprocess
import time

import crp
from support.commands import command, run


def test_ctrl_c_reaches_ilp(tmp_path):
    path = tmp_path / "bay.jsonl"
    run("generate", "--stacks", 6, "--max-height", 5, "--containers", 22, "-o", path)
    with subprocess.Popen(command("premarshal", path, "--method", "ilp", "--threads", 1)) as caller:
        time.sleep(3)
        caller.send_signal(signal.SIGINT)
        try:
            assert caller.wait(timeout=8) == 130
        finally:
            caller.kill()


def test_every_job_ends_on_a_bay_at_the_limits():
    order = random.Random(0).sample(range(1, 50_001), 50_000)
    bay = crp.Bay([order[stack::1000] for stack in range(1000)], 52)
    assert crp.verify(bay, crp.dig(bay, (0, 0)).moves, goal="any") == 49
    plan = crp.premarshal(bay, time_limit=0)
    assert crp.verify(bay, plan.moves, goal="sorted") == plan.relocations
    goal = crp.Bay([sorted(stack, reverse=True) for stack in bay.stacks], 52)
    assert crp.premarshal(bay, goal=goal, time_limit=0).after == goal
    assert crp.premarshal(bay, budget=500, time_limit=0).relocations <= 500
