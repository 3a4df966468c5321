"""No plan passes over a container whose place the export does not tell."""

import json

import crp
import pytest
from support.results import FILES, crp_on_files, export, jobs_of


@pytest.mark.parametrize("wanted", "AC")
def test_the_stack_that_a_row_with_no_bay_could_mean_is_closed(wanted):
    assert not crp_on_files("advise", "no_bay.csv", "--retrieve", wanted, status=1).stdout
    line = json.dumps({"event": "retrieve", "at": 1, "container": wanted})
    assert "error" in json.loads(
        crp_on_files("dispatch", "no_bay.csv", input=line, status=1).stdout
    )
    assert [job["container"] for job in jobs_of("plan", "no_bay.csv", status=1)] == ["B"]
    assert jobs_of("solve", "no_bay.csv", status=1) == []


def test_advice_is_still_given_for_the_other_stacks():
    assert [
        job["container"] for job in jobs_of("advise", "no_bay.csv", "--retrieve", "B", status=1)
    ] == ["B"]


@pytest.mark.parametrize(
    ("strays", "closed"),
    [
        (["A,,1,2"], {"A-1-1"}),
        (["A,,1,3"], {"A-2-1"}),
        (["A,,1,"], {"A-1-1", "A-2-1"}),
        (["A,,,2"], {"A-1-1", "A-1-2"}),
        ([",1,1,2"], {"A-1-1", "B-1-1"}),
        (["A,,2,1"], {"A-2-2"}),
        (["A,,2,2", "A,,2,3"], {"A-1-2"}),
    ],
)
def test_only_the_stacks_that_fit_the_row_are_closed(strays, closed):
    slots = ["A,1,1,1", "A,1,2,1", "A,2,1,1", "A,2,1,2", "B,1,1,1", *strays]
    lines = (f"U{number},{slot},1" for number, slot in enumerate(slots))
    yard = crp.read_yard(
        export(*lines, header="container,block,bay,row,tier,priority"), max_height=5
    )
    found = set()
    for stack, height in {"A-1-1": 1, "A-1-2": 1, "A-2-1": 2, "A-2-2": 0, "B-1-1": 1}.items():
        try:
            yard.verify([("N", None, (*stack.split("-"), height + 1))])
        except crp.InvalidPlan:
            found.add(stack)
    assert found == closed


def test_a_broken_position_code_closes_the_stacks_that_its_end_fits():
    codes = ["A-01-01-1", "A-01-01-2", "A-01-02-1", "A-01-03-1", "A-02-01-1", "A--02-2"]
    rows = [
        {"container": f"U{at}", "position": code, "priority": at} for at, code in enumerate(codes)
    ]
    plan = crp.read_yard(rows).retrieve()
    assert set(plan.unplanned) == {"U2", "U5"}


def test_a_box_that_is_due_and_has_no_slot_is_unplanned():
    record = json.loads(crp_on_files("plan", "no_slot.csv", "--format", "json", status=1).stdout)
    assert (list(record["unplanned"]), record["status"]) == (["LOST"], "invalid")
    assert sum(move["target"] is None for move in record["moves"]) == 3
    yard = crp.read_yard(FILES / "no_slot.csv")
    assert list(yard.retrieve().unplanned) == list(yard.simulate(runs=2).unplanned) == ["LOST"]
    assert list(yard.retrieve(until=2).unplanned) == ["LOST"]
    assert yard.retrieve(until=1).unplanned == yard.premarshal(budget=1).unplanned == {}


def test_solve_reports_it_too_and_its_plans_verify(tmp_path):
    crp_on_files("solve", "no_slot.csv", "-o", tmp_path / "plans.jsonl", status=1)
    crp_on_files("verify", "no_slot.csv", tmp_path / "plans.jsonl")


@pytest.mark.parametrize("last", ["LOST,,,,", "LOST,,,,stays", "ON A TRUCK,TRUCK,,,2"])
def test_a_box_that_stays_or_is_known_to_be_elsewhere_is_only_a_note(last, path):
    path.write_text((FILES / "plain.csv").read_text() + last)
    assert "left out" in crp_on_files("plan", path).stderr
