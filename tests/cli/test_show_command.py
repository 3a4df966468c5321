from support.commands import ROOT, run


def test_show_solves_nothing_and_lists_assumptions():
    drawn = run("show", ROOT / "examples/yard.csv").stdout
    assert "assumed: height limit" in drawn
    assert "CRPU8589669" in drawn
    assert "relocat" not in drawn
