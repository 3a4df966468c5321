import json

import crp
import pytest
from crp import reference
from support.commands import ROOT, run

YARD = ROOT / "examples/yard.csv"


def blockers(bay):
    return crp.metrics(bay).nbc


@pytest.mark.parametrize(
    "options", [[], ["--budget", 9], ["--max-height", 6, "--method", "greedy"]]
)
def test_plans_verify_and_resume(options, tmp_path):
    output, reading = tmp_path / "plans.jsonl", options[:2] if "--max-height" in options else []
    arguments = ("premarshal", YARD, *options, "--effort", 0.1, "-o", output)
    run(*arguments)
    whole = [json.loads(line) for line in output.read_text().splitlines()]
    assert "3 of 3 plans are valid" in run("verify", YARD, output, *reading).stdout
    output.write_text(output.read_text().splitlines(keepends=True)[0])
    run(*arguments, "--resume")
    resumed = [json.loads(line) for line in output.read_text().splitlines()]
    for field in ("relocations", "blockers_after"):
        assert sum(r[field] for r in resumed) == sum(r[field] for r in whole)
    assert "cannot resume" in run("solve", YARD, "-o", output, "--resume", status=2).stderr


def test_a_budget_reports_before_and_after():
    yard = crp.read(YARD)
    done = run("premarshal", YARD, "--budget", 3)
    before = sum(map(blockers, yard))
    after = sum(blockers(plan.after) for plan in reference.premarshal_many(yard, "exact", budget=3))
    assert f"blockers {before} -> {after}" in done.stderr
    assert f"planned relocations {crp.solve_many(yard).relocations.sum()} -> " in done.stderr
    assert done.stdout.splitlines()[-1].split()[:3] == ["all", "bays", "3"]


def test_a_second_file_as_the_goal(tmp_path):
    (start := tmp_path / "start.csv").write_text(
        "id,bay,row,tier,seq\nA,1,1,1,1\nB,1,2,1,2\nC,5,3,1,1\n"
    )
    (goal := tmp_path / "goal.csv").write_text("id,bay,row,tier,seq\nA,1,2,1,1\nB,1,1,1,2\n")
    plans = tmp_path / "plans.jsonl"
    run("premarshal", start, "--goal", goal, "-o", plans, status=1)
    swapped, missing = map(json.loads, plans.read_text().splitlines())
    assert swapped["relocations"] == 3
    assert "no goal for '5'" in missing["error"]
    assert "1: valid" in run("verify", start, plans, "--goal", goal, status=1).stdout
    assert "--goal PATH" in run("verify", start, plans, status=1).stdout
