"""`crp.compare`, `crp compare` and `crp.best_known`."""

import csv
import io
import json
import pickle

import crp
import numpy as np
import pytest
from crp._model.bays.best_known import shipped
from support.commands import run

SMALL = crp.generate(4, 5, 15, count=12, seed=2)
LARGER = crp.generate(6, 6, 27, count=8, seed=2)
BAYS = SMALL + LARGER
STUCK = crp.Bay([[1, 2], [3, 4]], 2, name="stuck")


def relocations_only(bay):
    return [move[:2] for move in crp.solve(bay, "pr1").moves if move.target is not None]


@pytest.mark.parametrize("restricted", [False, True])
def test_every_figure_of_a_row(restricted):
    result = crp.compare(BAYS, {"mine": relocations_only, "theirs": "glah"}, restricted=restricted)
    assert [row[:3] for row in result] == [
        (name, method, count)
        for name, count in (("S4 H5 N15", 12), ("S6 H6 N27", 8), ("all", 20))
        for method in ("mine", "theirs")
    ]
    mine, theirs, best = (
        crp.solve_many(SMALL, method, restricted=restricted).relocations
        for method in ("pr1", "glah", "exact")
    )
    first, second = result.rows[:2]
    assert first.mean == pytest.approx(mine.mean())
    assert first.gap == pytest.approx(mine.sum() / best.sum() - 1)
    assert (first.optima, first.proven, first.interval) == ((mine == best).sum(), 12, None)
    # Student's t for 11 degrees of freedom is 2.201.
    difference, margin = (theirs - mine).mean(), 2.201 * (theirs - mine).std(ddof=1) / 12**0.5
    assert second.interval == pytest.approx((difference - margin, difference + margin), abs=0.01)
    assert result.relocations["mine"][:12] == tuple(mine)
    assert result["theirs"] == result.rows[-1]
    assert all(row.seconds > 0 for row in result)
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_method_may_give_its_plans_in_any_form():
    batch = crp.solve_many(SMALL, "pr1")
    methods = {
        "name": "pr1",
        "plan": lambda bay: crp.solve(bay, "pr1"),
        "generator": lambda bay: (move for move in crp.solve(bay, "pr1").moves),
        "arrays": lambda bay: crp.solve_many([bay], "pr1").move_arrays(),
        "batch": batch,
        "lists": map(relocations_only, SMALL),
    }
    result = crp.compare(crp.generate(4, 5, 15, count=12, seed=2, array=True), methods)
    assert set(result.relocations.values()) == {tuple(batch.relocations)}
    assert result["lists"].seconds is None


def test_a_bound_that_a_function_claims_proves_nothing():
    [tall] = crp.generate(10, 12, 100)
    boastful = crp.solve(tall, "greedy")
    vars(boastful)["lower_bound"] = boastful.relocations
    row = crp.compare([tall], {"mine": lambda bay: boastful})["mine"]
    assert (row.optima, row.proven) == (0, 0)
    assert row.gap > 0.05


def test_an_invalid_plan_is_named():
    with pytest.raises(crp.InvalidPlan, match=r"'mine' on bay-1: step \d+: the plan ends with"):
        crp.compare(SMALL, {"mine": lambda bay: relocations_only(bay)[:-1]})
    with pytest.raises(crp.InvalidPlan, match=r"'free' on bay-\d+: .*under restricted rules"):
        crp.compare(BAYS, {"free": crp.solve}, restricted=True)
    with pytest.raises(crp.InvalidPlan, match="'mine' on bay-1: moves must be a list, not 7"):
        crp.compare(SMALL, {"mine": lambda bay: 7})


def test_a_bay_without_a_plan_is_left_out():
    with pytest.warns(crp.CrpWarning, match="no plan exists for 1 bay, left out: stuck"):
        result = crp.compare([STUCK, *SMALL], {"mine": relocations_only})
    assert (result["mine"].bays, result.relocations["mine"][0]) == (12, -1)


@pytest.mark.parametrize(
    ("bays", "methods", "message"),
    [
        (SMALL, {}, "methods must be like"),
        (SMALL, "glah", "methods must be like"),
        (SMALL, [relocations_only], "methods must be like"),
        (SMALL, ["fast"], "unknown method 'fast'"),
        (SMALL, {"mine": [[]]}, "a plan for each of the 12 bays"),
        ([], ["glah"], "no bay with a plan"),
        (np.array([[[0, 1]]]), ["glah"], r"bays\[0\]: .*floats"),
    ],
)
def test_wrong_arguments(bays, methods, message):
    with pytest.raises(crp.CrpError, match=message):
        crp.compare(bays, methods)


def test_names_stay_text_in_each_format(tmp_path):
    name = "=a_b & \\input{x} 5%"
    result = crp.compare(BAYS, {name: "pr1", "glah": "glah"}, classes=lambda bay: "[x]\x1b")
    assert "\x1b" not in repr(result) + result.to_csv() + result.to_latex()
    rows = list(csv.DictReader(io.StringIO(result.to_csv())))
    assert (rows[0]["method"], float(rows[1]["difference_high"])) == (
        f"'{name}",
        result["glah"].interval[1],
    )
    body = result.to_latex().splitlines()[6:8]
    assert body[0].startswith(
        r"{[}x]\textbackslash{}x1b & 20 & =a\_b \& \textbackslash{}input\{x\} 5\% &"
    )
    assert [line.count(" & ") for line in body] == [7, 7]
    result.write(tmp_path / "table.tex")
    assert (tmp_path / "table.tex").read_text() == result.to_latex()


@pytest.fixture
def bay_file(tmp_path):
    lines = (
        json.dumps({"name": b.name, "stacks": b.stacks, "max_height": b.max_height}) for b in SMALL
    )
    (tmp_path / "bays.jsonl").write_text("\n".join(lines))
    return tmp_path / "bays.jsonl"


def test_the_command_takes_a_method_a_function_and_a_file(bay_file, tmp_path):
    (tmp_path / "helper.py").write_text("METHOD = 'pr1'")
    (tmp_path / "mine.py").write_text(
        "import crp, helper\ndef plan(bay): return crp.solve(bay, helper.METHOD).moves"
    )
    run("solve", bay_file, "--method", "pr1", "-o", tmp_path / "saved.jsonl")
    methods = "pr1", "mine.py:plan", "saved.jsonl", "theirs=glah"
    flags = [word for method in methods for word in ("--method", method)]
    printed = run("compare", bay_file, *flags, "--format", "csv", cwd=tmp_path).stdout
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert [row["method"] for row in rows] == ["pr1", "plan", "saved", "theirs"]
    assert [float(row["difference"]) < 0 for row in rows] == [False, False, False, True]
    assert len({row["mean"] for row in rows[:3]}) == 1


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("fast", "'fast' is none of those"),
        ("mine.py:other", "has no function 'other'"),
        ("short.jsonl", "fewer plans than there are bays"),
        ("bays.jsonl", 'expected an object with "moves"'),
    ],
)
def test_the_command_refuses(bay_file, tmp_path, method, message):
    (tmp_path / "mine.py").write_text("")
    (tmp_path / "short.jsonl").write_text('{"moves": []}\n')
    assert message in run("compare", bay_file, "--method", method, cwd=tmp_path, status=2).stderr


def test_the_command_overwrites_no_input(bay_file, tmp_path):
    plans = tmp_path / "plans.txt"
    run("solve", bay_file, "--format", "json", "-o", plans)
    assert (
        "also an input" in run("compare", bay_file, "--method", plans, "-o", plans, status=2).stderr
    )


def test_a_published_bay_is_known_however_it_is_written():
    stacks = [[3, 7, 1], [2, 6, 5], [8, 9, 4]]
    renumbered = [[10 * priority - 10 for priority in stack] for stack in reversed(stacks)]
    assert crp.best_known(crp.Bay(renumbered, 5, name="other"), restricted=True) == (6, 6)
    for other in (crp.Bay(stacks, 4), crp.Bay(stacks), crp.Bay([*stacks, []], 5)):
        assert crp.best_known(other) is None


def test_the_table_is_whole_and_consistent():
    known = shipped()
    assert len(known) == 2 * (840 + 12_500)
    for (key, restricted), best in known.items():
        assert best.lower_bound <= best.relocations
        assert restricted or all(a <= b for a, b in zip(best, known[key, True], strict=True))


@pytest.mark.parametrize(("peer", "restricted"), [("ucrp-idbb", False), ("rcrp-idbb", True)])
def test_the_table_agrees_with_the_peers(data, peer, restricted):
    known = {
        it.name: crp.best_known(it, restricted=restricted) for it in crp.read(data / "caserta")
    }
    with open(data / "peers.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["peer"] == peer and row["relocations"]]
    theirs = {row["bay"].split("/")[-1]: row for row in rows}
    for name, best in known.items():
        assert best.lower_bound <= int(theirs[name]["relocations"])
        assert int(theirs[name]["lower_bound"] or 0) <= best.relocations
    assert all(crp.best_known(bay, restricted=restricted) for bay in crp.read(data / "zhu.jsonl"))
