"""A bay or a block is called infeasible only if it has no plan."""

import json
from random import Random

import crp
import pytest
from crp import reference
from support.results import FILES, crp_on_files

WEIGHTS = "weights.csv", "--weight-step", 1, "--max-height", 3


def weighed_rows(random, rows, count):
    heights = [0] * rows
    for number, priority in enumerate(random.sample(range(count), count)):
        row = random.choice([row for row in range(rows) if heights[row] < 3])
        heights[row] += 1
        place = {"container": f"U{number}", "row": row + 1, "tier": heights[row]}
        yield place | {"priority": priority, "weight (t)": random.choice([5, 20, 30])}


def has_restricted_plan(stacks):
    """By brute force. A box is its priority and its weight, and the step is 1."""
    if not any(stacks):
        return True
    source = min((box, at) for at, stack in enumerate(stacks) for box in stack)[1]
    *rest, top = stacks[source]
    after = [*stacks[:source], rest, *stacks[source + 1 :]]
    if top == min(stacks[source]):
        return has_restricted_plan(after)
    return any(
        has_restricted_plan([*after[:at], [*stack, top], *after[at + 1 :]])
        for at, stack in enumerate(stacks)
        if at != source and len(stack) < 3 and (not stack or top[1] <= stack[-1][1] + 1)
    )


@pytest.mark.parametrize("flags", [["--method", "exact"], ["--restricted"]])
def test_the_reported_bay_gets_its_two_relocations(flags):
    assert (
        json.loads(crp_on_files("solve", *WEIGHTS, *flags, "--format", "json").stdout)[
            "relocations"
        ]
        == 2
    )


def test_a_method_that_cannot_keep_the_rules_says_so():
    done = crp_on_files("solve", *WEIGHTS, "--method", "pr4", "--format", "json", status=1)
    assert json.loads(done.stdout)["status"] == "unsolved"
    assert "infeasible" not in done.stdout + done.stderr
    [bay] = crp.read(FILES / "weights.csv", weight_step=1, max_height=3)
    assert list(crp.solve_many([bay], "pr4").status) == ["unsolved"]
    for advise in (lambda: crp.solve(bay, "pr4"), lambda: crp.dig(bay, "A")):
        with pytest.raises(crp.NoPlanFound):
            advise()


def test_small_bays_under_a_weight_step_against_brute_force():
    feasible = 0
    for seed in range(150):
        rows = list(weighed_rows(Random(seed), 3, 5 + seed % 3))
        yard = crp.read_yard(rows, weight_step=1, max_height=3, stacks=3)
        [bay], is_feasible = yard.bays(), reference.least_seconds(yard) is not None
        stacks = [
            [(it["priority"], it["weight (t)"]) for it in rows if it["row"] == row]
            for row in (1, 2, 3)
        ]
        feasible += is_feasible
        for restricted, truth in ((False, is_feasible), (True, has_restricted_plan(stacks))):
            for method in ("auto", "exact", "greedy", "glah"):
                batch = crp.solve_many([bay], method, restricted=restricted, effort=0.05)
                if batch.relocations[0] >= 0:
                    replayed = crp.verify(bay, batch[0].moves, restricted=restricted)
                    assert (replayed, truth) == (batch.relocations[0], True), (seed, method)
                elif batch.status[0] == "unsolved":
                    assert method in ("greedy", "glah")
                else:
                    assert (batch.status[0], truth) == ("infeasible", False), (seed, method)
    assert 50 < feasible < 145


def test_a_block_is_infeasible_only_with_a_proof(tmp_path):
    def status(rows, *flags):
        (path := tmp_path / "yard.json").write_text(json.dumps(rows))
        done = crp_on_files("plan", path, "--format", "json", "--effort", 0.05, *flags, status=1)
        return json.loads(done.stdout)["status"]

    rows = [
        {"container": f"U{row}-{tier}", "row": row, "tier": tier, "priority": 2 * row + tier}
        | {"weight (t)": 30 if (row, tier) == (1, 2) else 5}
        for row in range(1, 8)
        for tier in (1, 2)
    ]
    assert status(rows) == "infeasible"
    assert status(rows[:4], "--max-height", 3, "--weight-step", 1) == "infeasible"
    # The heavy box needs bare ground, which two free slots cannot give. That takes a search.
    rows += [
        {"container": f"TOP{row}", "row": row, "tier": 3, "priority": 99, "weight (t)": 5}
        for row in range(3, 8)
    ]
    assert status(rows, "--max-height", 3, "--weight-step", 1) == "unsolved"


def test_ilp_runs_in_a_process_that_has_not_imported_its_solver():
    flags = "--method", "ilp", "--restricted", "--effort", 1e-9
    assert "3 of 3 solved, 3 proven" in crp_on_files("solve", "ilp_bays.jsonl", *flags).stdout
