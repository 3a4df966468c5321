"""What the advice says of what it was told, of the crane, and of a box that fits nowhere."""

import crp
import pytest
from crp import Container, Slot, Yard
from support.commands import run
from support.events import layout_of

pytestmark = pytest.mark.filterwarnings("error")
PLAIN = Yard.from_stacks([[[1], []], [[2], []]], 2)


def advised_live(yard, box):
    return crp.LiveYard(yard).store(box, at=0)


@pytest.fixture(params=[Yard.place, advised_live])
def place(request):
    return request.param


def test_a_stated_slot_gets_a_warning(place):
    with pytest.warns(UserWarning, match="stated slot is not used") as said:
        place(PLAIN, Container("X", Slot("", 1, 2, 1)))
    assert [warning.filename for warning in said] == [__file__]


def test_cargo_that_has_its_ground_is_placed(place):
    layout = layout_of("A", 3, 2, 2, plugs=2, dangerous="yes")
    layout += [{"block": "A", "bay": 5, "row": "1-2", "max_height": 2, "dangerous": "no"}]
    yard = Yard.from_layout(layout, bay_numbering="odd-even")
    assert place(yard, Container("X", size=40, reefer=True, dangerous=True))
    assert place(yard, Container("X", size=20, full=False))


def test_a_departure_is_of_no_use_in_a_yard_that_has_none():
    yard = crp.read_yard([{"container": "A", "bay": 1, "row": 1, "tier": 1}], max_height=2)
    with pytest.warns(UserWarning, match="the yard has no departures"):
        yard.place(Container("X", departure=3))


def test_the_refusal_names_the_rule_and_says_full_only_of_a_full_yard(place):
    yard = Yard.from_layout(layout_of("A", 3, 1, 1, plugs=0), bay_numbering="odd-even")
    with pytest.raises(crp.InfeasibleBay, match="on 1 stack with room, it is a reefer") as caught:
        place(yard, Container("X", size=40, reefer=True))
    assert "full" not in str(caught.value)
    half = yard.place(Container("short", size=20)).after
    with pytest.raises(crp.InfeasibleBay, match=r"legal for 'X' \(40 ft\).* not for its length$"):
        place(half, Container("X", size=40))
    full = yard.place(Container("long", size=40)).after
    for feet in (20, 40):
        with pytest.raises(crp.InfeasibleBay, match="the yard is full"):
            place(full, Container("X", size=feet))


def test_advice_counts_the_approach_from_where_the_last_plan_ended():
    first = PLAIN.dig("1-1-1")
    second = first.after.dig("2-1-1")
    assert (first.seconds, second.seconds) == pytest.approx((31.2, 31.2 + 43.5 + 1.2))
    assert "approach not counted" in repr(first)
    assert "approach" not in repr(second)
    assert first.after.verify(second) == pytest.approx(second.seconds)
    assert PLAIN.verify([*first.moves, *second.moves]) == pytest.approx(31.2 + second.seconds)
    plan = first.after.retrieve()
    assert plan.seconds == first.after.verify(plan) == pytest.approx(31.2)


@pytest.mark.parametrize("bay", "159")
def test_an_arrival_is_put_down_near_the_crane(bay):
    yard = Yard.from_layout(layout_of("AB", 9, 2, 2))
    for moves in (
        yard.place(Container("X"), crane_at=f"b-0{bay}").moves,
        crp.LiveYard(yard, crane_at=[f"B-{bay}"]).store(Container("X"), at=0),
    ):
        assert moves[0].target[:2] == ("B", bay)


@pytest.mark.parametrize(
    ("given", "message"),
    [("A-10", "no bay 'A-10'"), ("3", "several bays '3'"), ("A-1,A-2", "one crane"), (3, "BLOCK-")],
)
def test_a_wrong_place_for_a_crane(given, message):
    with pytest.raises(crp.CrpError, match=message):
        Yard.from_layout(layout_of("AB", 9, 2, 2)).place(Container("X"), crane_at=given)


def test_the_command_says_whether_it_knows_the_crane(path):
    path.write_text("container,block,bay,row,tier,priority\nX,A,1,1,1,1\nY,A,3,1,1,2\n")
    asked = ("advise", path, "--retrieve", "X", "--max-height", 2, "--format", "json")
    unknown, known = run(*asked), run(*asked, "--crane-at", "A-3")
    assert "approach is not counted" in unknown.stderr
    assert "approach" not in known.stderr
    assert '"seconds": 31.2,' in unknown.stdout
    assert '"seconds": 78.2,' in known.stdout


def test_boxes_with_no_departure_stay_until_one_is_seen_to_leave():
    yard = Yard.from_stacks([[[None, None], [], [None], [5], [9]]], 3)
    assert yard.place(Container("X")).moves[0].target.row in "13"
    assert yard.dig("1-1-2").after.place(Container("X")).moves[0].target.row in "25"
