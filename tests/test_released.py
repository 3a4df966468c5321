"""What each release offered and wrote keeps working."""

import inspect
import json
import pickle
import re
import shutil
import subprocess
import sys

import crp
import pytest
from conftest import ROOT, run

RELEASES = sorted(path.parent for path in (ROOT / "tests/released").glob("*/interface.json"))
FILES = [("bays.jsonl", "plans.jsonl"), ("yard.csv", "yard-plans.jsonl")]


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def test_every_name_parameter_and_member_is_still_there(release):
    for name, promised in json.loads((release / "interface.json").read_text())["python"].items():
        thing = getattr(crp, name)
        assert name in crp.__all__
        assert set(promised["members"]) <= set(dir(thing))
        if promised["parameters"] is not None:
            now = parameters(thing)
            positional = [p for p in promised["parameters"] if p[1] != "KEYWORD_ONLY"]
            assert now[: len(positional)] == positional
            assert all(p in now for p in promised["parameters"])
            assert all(p in promised["parameters"] or p[2] is not None for p in now)


def test_every_flag_is_still_there(release):
    for command, flags in json.loads((release / "interface.json").read_text())["commands"].items():
        assert set(flags) <= set(re.findall(r"--[a-z-]+", run(command, "--help").stdout))


@pytest.mark.parametrize(("bays", "plans"), FILES)
def test_plans_verify_and_resume(release, bays, plans, tmp_path):
    lines = (release / plans).read_text().splitlines(keepends=True)
    valid = f"{len(lines)} of {len(lines)} plans are valid"
    assert valid in run("verify", release / bays, release / plans).stdout
    output = tmp_path / "plans.jsonl"
    for kept in range(len(lines) + 1):
        output.write_text("".join(lines[:kept]))
        run("solve", release / bays, "-o", output, "--resume")
        resumed = output.read_text().splitlines(keepends=True)
        assert resumed[:kept] == lines[:kept]
        for old, new in zip(map(json.loads, lines), map(json.loads, resumed), strict=True):
            assert list(new) == list(old)
            assert new["fingerprint"] == old["fingerprint"]
            assert new["relocations"] <= old["relocations"]


LATEST = ROOT / "tests/released/7fbcba3"


@pytest.mark.parametrize(
    "files",
    [
        "bays.jsonl sorted.jsonl",
        "bays.jsonl plans.parquet",
        "bays.jsonl parts",
        "yard.csv yard-budget.jsonl",
        "yard.csv yard-options-plans.jsonl --options options.txt",
    ],
)
def test_every_kind_of_output_verifies(files):
    assert re.search(
        r"([36]) of \1 plans are valid", run("verify", *files.split(), cwd=LATEST).stdout
    )


@pytest.mark.parametrize(("folder", "count"), [("parts", 3), ("empty-parts", 9)])
def test_parts_resume(tmp_path, folder, count):
    parts = shutil.copytree(LATEST / folder, tmp_path / "parts")
    arguments = ["solve", LATEST / "bays.jsonl", "-o", parts, "--parts", count, "--resume"]
    assert "other settings" in run(*arguments, "--effort", 2, status=2).stderr
    for lost in (1, 2):
        (parts / f"part-{lost:06}.jsonl").unlink()
        assert f"after {count - 1} of {count} parts" in run(*arguments).stderr
        assert "6 of 6" in run("verify", LATEST / "bays.jsonl", parts).stdout


def test_pickles_load_and_work(release):
    old = pickle.loads((release / "objects.pickle").read_bytes())
    assert old["yard_bay"] == crp.read(release / "yard.csv")[0]
    assert hash(old["bay"]) == hash(pickle.loads(pickle.dumps(old["bay"])))
    assert "CRPU8589669" in crp.solve(old["yard_bay"]).to_html()
    if release.name == "059017d":
        assert isinstance(old["move"], crp.Move)
        assert isinstance(old["metrics"], crp.Metrics)
    else:
        assert old["simulation"].mean >= old["simulation"].lower_bound
        for plan in (old["sorted_plan"], old["dig"], old["arrival"]):
            assert crp.verify(plan.bay, plan.moves, goal="any") == plan.relocations
            assert plan.after != plan.bay
    fewest = crp.solve(old["bay"], "exact").relocations
    assert crp.solve(old["bay"], "glah", options=old["options"]).relocations == fewest
    batches = old["batch"], old["array_batch"]
    solved = [b[i] for b in batches for i in range(len(b)) if b.relocations[i] >= 0]
    for plan in (old["plan"], *solved):
        assert crp.verify(plan.bay, plan.moves) == plan.relocations
        assert plan.total_moves == len(plan.moves)
    if release.name == "059017d":
        assert "infeasible" in old["array_batch"].status
        with pytest.raises(crp.InfeasibleBay):
            list(old["array_batch"])


def test_pickles_load_before_crp_is_imported():
    script = "import pickle; print(pickle.loads(b'ccrp._bay\\nSite\\n.').__name__)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "Site\n"
