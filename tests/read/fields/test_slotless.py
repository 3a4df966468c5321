import crp
import pytest
from support.commands import run

STACKED = [["A", "Y-TRM-B07A.1", 1], ["B", "Y-TRM-B07A.2", 2], ["C", "Y-TRM-B07B.1", 3]]


@pytest.mark.parametrize(
    "place",
    [
        *("T-TRK451-1", "V-ALFA-020382", "R-TRAIN7-CAR3", "on truck", "Y-TRM-HEAP", "Y-TRM"),
        *("CFS", "UNKNOWN", "?", "", "N/A"),
    ],
)
def test_a_box_in_no_stack_is_left_out_and_is_no_fault(place):
    yard = crp.read_yard([["Unit Nbr", "Position", "Sequence"], *STACKED, ["D", place, 4]])
    assert ([box.id for box in yard], yard.faults) == (["A", "B", "C"], ())


@pytest.mark.parametrize("slot", [",,,", "K,,,", "HEAP,,,", "K,0,0,0", "-,-,-,-"])
def test_a_due_box_in_no_stack_is_unplanned_unless_its_place_is_known(path, slot):
    path.write_text(
        f"container,block,bay,row,tier,priority\nA,K,1,1,1,1\nB,K,1,1,2,2\nC,K,1,2,1,3\nD,{slot},4\n"
    )
    status = 0 if slot.startswith("HEAP") else 1
    done = run("plan", path, "--output", plan := path.with_suffix(".jsonl"), status=status)
    assert "1 container" in done.stderr
    run("verify", path, plan)


@pytest.mark.parametrize("slot", ["K,1,2,", "K,1,,2"])
def test_a_box_with_half_a_slot_is_still_a_fault(path, slot):
    path.write_text(f"container,block,bay,row,tier,priority\nA,K,1,1,1,1\nD,{slot},4\n")
    assert "line 3" in crp.read_yard(path).faults[0]


def test_an_export_with_no_slot_at_all_is_refused():
    with pytest.raises(crp.FormatError, match="no container has a slot"):
        crp.read_yard([["container", "row", "tier"], ["A", "", ""]])
