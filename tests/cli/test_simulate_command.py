import json

from support.commands import ROOT, run

YARD = ROOT / "examples/yard.csv"


def test_the_business_case(tmp_path):
    asked = ("simulate", YARD, "--window", "4h", "--budget", 10)
    usual, auto, tidied = map(json.loads, run(*asked, "--format", "json").stdout.splitlines())
    assert usual["relocations"] > auto["relocations"] > tidied["relocations"]
    assert 0 < auto["error"] <= 0.01 * auto["relocations"]
    assert tidied["moves_ahead"] <= 10
    assert "leveling" in run(*asked, "--plot", tmp_path / "case.png").stdout
    assert (tmp_path / "case.png").stat().st_size > 0
    assert "needs a unit" in run("simulate", YARD, "--window", 4, status=2).stderr
