import crp
import pytest
from support.commands import ROOT

EXPORT, LAYOUT = ROOT / "examples/terminal.csv", ROOT / "examples/terminal-layout.csv"


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def yard():
    return crp.read_yard(EXPORT, layout=LAYOUT)


def test_until(yard):
    plan = yard.retrieve(until=20, effort=0.05)
    served = {move.container for move in plan.moves if move.target is None}
    assert served == {box.id for box in yard if box.departure and box.departure <= 20}
    assert not plan.after.retrieve(effort=0.05).unplanned


@pytest.mark.parametrize("allowance", [{"budget": 12}, {"seconds": 900}])
def test_housekeeping_keeps_to_its_allowance_and_saves(yard, allowance):
    night = yard.premarshal(**allowance, effort=0.3)
    assert 0 < len(night.moves) == night.relocations <= allowance.get("budget", 30)
    assert night.seconds <= allowance.get("seconds", 10**6)
    before, after = (state.retrieve(effort=0.3).seconds for state in (yard, night.after))
    assert before - after > night.saved / 3 > 0


def test_a_box_that_cannot_be_dug_out_is_reported_and_the_rest_planned():
    yard = crp.Yard.from_stacks([[[1, None]], [[2]]], max_height=2)
    plan = yard.retrieve(between_bays="never")
    assert (list(plan.unplanned), [m.container for m in plan.moves]) == (["1-1-1"], ["2-1-1"])
    assert not yard.retrieve().unplanned


def test_ids_stay_text_in_the_page():
    yard = crp.read_yard(
        [{"container": "</script><b>", "bay": 1, "row": 1, "tier": 1, "priority": 1}]
    )
    for page in (yard.to_html(), yard.retrieve().to_html()):
        assert "<b>" not in page
        assert "\\u003c/script>" in page
