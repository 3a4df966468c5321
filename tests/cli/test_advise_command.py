import csv
import json
import random

from support.commands import ROOT, run
from support.ground import Box, Ground, random_yard, save

YARD = ROOT / "examples/yard.csv"


def test_advice_can_be_driven(tmp_path):
    stored = 0
    for seed in range(12):
        chance = random.Random(seed)
        boxes = random_yard(chance)
        path, feet = save(boxes, tmp_path, chance), chance.choice([20, 40])
        due = "2027-03-16T12:00" + "+01:00" * ("UTC" in run("show", path).stdout)
        asked = ("--store", "NEW", "--size", feet, "--departure", due, "--format", "csv")
        done = run("advise", path, *asked, "--bay-numbering", "odd-even", status=None)
        assert done.returncode == 0 or "no slot is legal" in done.stderr
        for job in csv.DictReader(done.stdout.splitlines()):
            row = int(job["to_row"]) if job["to_row"].isdigit() else " ABCDEFG".index(job["to_row"])
            assert int(job["bay"]) % 2 == (feet == 20)
            Ground(boxes).set_down(
                Box("NEW", job["block"], int(job["bay"]), row, int(job["to_tier"]), None)
            )
            stored += 1
    assert stored >= 11


def test_advice_uses_the_yards_labels():
    answer = json.loads(
        run("advise", YARD, "--retrieve", "crpu 8589669", "--format", "json").stdout
    )
    assert [job["from_tier"] for job in answer["jobs"]] == [4, 3, 2, 1]
    assert answer["jobs"][-1].items() >= {"block": "B", "bay": "4", "action": "retrieve"}.items()
    assert (
        "row 1, tier 4" in run("advise", YARD, "--retrieve", "CRPU8589669", "--window", "4h").stdout
    )
    assert (
        "did you mean 'CRPU8589669'"
        in run("advise", YARD, "--retrieve", "CRPU8589660", status=2).stderr
    )


def test_an_arrival_goes_where_it_fits_closest(tmp_path):
    (path := tmp_path / "yard.csv").write_text(
        "id,bay,row,tier,etd,size\nA,1,1,1,2027-03-14,20\nB,5,1,1,2027-03-20,20\n"
        "C,9,1,1,2027-03-16,20\nD,12,1,1,2027-03-15,40\n"
    )
    asked = ("advise", path, "--store", "N", "--departure", "2027-03-14 12:00", "--format", "csv")
    assert (
        ",9,1,store,N,,,1,2,2027-03-14 12:00" in run(*asked, "--size", 20, "--max-height", 2).stdout
    )
    assert ",12,1,store" in run(*asked, "--size", "45G1", "--max-height", 2).stdout
    assert "--size" in run(*asked, status=2).stderr
    assert "the yard is full" in run(*asked, "--size", 20, status=1).stderr


def test_solve_says_what_it_assumes_of_ties(tmp_path):
    (path := tmp_path / "yard.csv").write_text("id,row,tier,seq\nA,1,1,1\nB,1,2,1\n")
    assert "crp advise" in run("solve", path).stderr
    assert "crp advise" not in run("solve", YARD).stderr
