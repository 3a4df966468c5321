"""Each class of dangerous goods keeps to its own stacks, and its distance from some others."""

import json
from contextlib import nullcontext
from itertools import product
from random import Random

import crp
import pytest
from crp import Container, Yard, reference
from support.events import layout_of
from support.results import FILES, crp_on_files, export, jobs_of

HEADER = "container,bay,row,tier,imdg,priority"
# Table 7.2.4 of the IMDG Code. From 2 on, the classes must be separated.
TABLE = {
    "1.1": "* * * 4 2 2 4 4 4 4 4 4 2 4 2 4 X",
    "1.3": "* * * 4 2 2 4 3 3 4 4 4 2 4 2 2 X",
    "1.4": "* * * 2 1 1 2 2 2 2 2 2 X 4 2 2 X",
    "2.1": "4 4 2 X X X 2 1 2 2 2 2 X 4 2 1 X",
    "2.2": "2 2 1 X X X 1 X 1 X X 1 X 2 1 X X",
    "2.3": "2 2 1 X X X 2 X 2 X X 2 X 2 1 X X",
    "3": "4 4 2 2 1 2 X X 2 2 2 2 X 3 2 X X",
    "4.1": "4 3 2 1 X X X X 1 X 1 2 X 3 2 1 X",
    "4.2": "4 3 2 2 1 2 2 1 X 1 2 2 1 3 2 1 X",
    "4.3": "4 4 2 2 X X 2 X 1 X 2 2 X 2 2 1 X",
    "5.1": "4 4 2 2 X X 2 1 2 2 X 2 1 3 1 2 X",
    "5.2": "4 4 2 2 1 2 2 2 2 2 2 X 1 3 2 2 X",
    "6.1": "2 2 X X X X X X 1 X 1 1 X 1 X X X",
    "6.2": "4 4 4 4 2 2 3 3 3 2 3 3 1 X 3 3 X",
    "7": "2 2 2 2 1 1 2 2 2 2 1 2 X 3 X 2 X",
    "8": "4 2 2 1 X X X 1 1 1 2 2 X 3 2 X X",
    "9": "X X X X X X X X X X X X X X X X X",
}
GROUND = Yard.from_layout(layout_of("A", 3, 5, 3, dangerous="yes"))


def may_follow(first, second, slot, yard=GROUND, first_slot=("A", 1, 1, 1), sizes=(None, None)):
    """Whether `second` may land in this slot once `first` stands. The reference must agree."""
    moves = [
        (Container("FIRST", size=sizes[0], dangerous=first), None, first_slot),
        (Container("SECOND", size=sizes[1], dangerous=second), None, ("A", *slot)),
    ]
    verdicts = set()
    for verify in (Yard.verify, reference.verify_yard):
        try:
            verdicts.add(verify(yard, moves) > 0)
        except crp.InvalidPlan as error:
            assert "step 2" in str(error)  # noqa: PT017
            verdicts.add(False)
    [verdict] = verdicts
    return verdict


def test_every_pair_of_classes_follows_the_imdg_table():
    for first, (column, second) in product(TABLE, enumerate(TABLE)):
        must_part = first != second and TABLE[first].split()[column] in "234*"
        assert may_follow(first, second, (1, 2, 1)) != must_part, (first, second)
        assert may_follow(first, second, (1, 1, 2)) == (first == second)


def test_the_distance_is_three_rows_or_a_bay():
    allowed = {it for it in product((1, 2, 3), range(1, 6), [1]) if may_follow("3", "5.1", it)}
    assert allowed == {(1, 5, 1), (2, 5, 1), *product([3], range(1, 6), [1])}


@pytest.mark.parametrize(
    ("first", "near", "far"),
    [((1, 20), (3, 20), (5, 20)), ((2, 40), (5, 20), (7, 20)), ((2, 40), (6, 40), (10, 40))],
)
def test_the_distance_counts_from_the_end_of_a_long_box(first, near, far):
    yard = Yard.from_layout(layout_of("A", 11, 1, 2, dangerous="yes"), bay_numbering="odd-even")
    assert [
        may_follow("3", "5.1", (bay, 1, 1), yard, ("A", first[0], 1, 1), (first[1], feet))
        for bay, feet in (near, far)
    ] == [False, True]


def test_bays_with_odd_numbers_alone_are_taken_to_be_neighbours():
    layout = [
        {"block": "A", "bay": it, "row": 1, "max_height": 2, "dangerous": "Y"} for it in "135"
    ]
    yard = Yard.from_layout(layout)
    assert [may_follow("3", "5.1", (bay, 1, 1), yard) for bay in (3, 5)] == [False, True]


@pytest.mark.parametrize(
    ("first", "second", "stacked", "side_by_side"),
    [
        (True, True, False, True),
        (True, "3", False, False),
        ("8", True, False, False),
        (True, "9", False, True),
        (True, False, True, True),
        ("3+8", "3+8", True, True),
        ("6.1+8", "5.1", False, False),
        ("5", "5", False, False),
        ("2", "3", False, False),
        ("1.4S", "1.4G", False, False),
    ],
)
def test_goods_that_are_not_of_one_known_class(first, second, stacked, side_by_side):
    assert may_follow(first, second, (1, 1, 2)) == stacked
    assert may_follow(first, second, (1, 2, 1)) == side_by_side


@pytest.mark.parametrize(
    ("cell", "goods"),
    [
        *((it, "5.1") for it in ("5.1", "5,1", 5.1, "5.10", "Class 5.1", "IMDG 5.1", "UN1942 5.1")),
        *((it, "3") for it in ("3", 3, 3.0, "3.0", "3.2", "3 / UN 1263")),
        *((it, "3+8") for it in ("3+8", "8, 3", "3,8", "3 (8)", "3/8")),
        *(("1.1d", "1.1D"), ("3,6.1", "3+6.1"), ("2.1;3", "2.1+3")),
        *((it, True) for it in ("Y", "1", "UN1263", "hazardous", "8.1", True)),
        *((it, False) for it in ("", "N", "0", "non-DG", False)),
    ],
)
def test_the_class_is_kept_from_a_cell_and_from_a_caller(cell, goods):
    yard = crp.read_yard([{"container": "A", "row": 1, "tier": 1, "imdg": cell}])
    placed = GROUND.place(Container("A", dangerous=cell)).after
    line = json.dumps({"event": "store", "at": 0, "container": "A", "dangerous": cell})
    list((live := crp.LiveYard(GROUND)).dispatch([line]))
    assert [repr(it["A"].dangerous) for it in (yard, placed, live.yard)] == [repr(goods)] * 3


def test_the_classes_of_several_columns_and_elements_are_joined(tmp_path):
    row = {"container": "A", "row": 1, "tier": 1, "Hazardous": "Y", "IMDG": 3, "Sub Risk": 8}
    assert crp.read_yard([row])["A"].dangerous == "3+8"
    hazards = '<hazards><hazard imdg="3" un="1263"/><hazard imdg="5.1" un="1942"/></hazards>'
    (path := tmp_path / "units.xml").write_text(
        f'<snx><unit id="A"><position loc-type="YARD" slot="B07A.1"/>{hazards}</unit></snx>'
    )
    assert crp.read_yard(path)["A"].dangerous == "3+5.1"


@pytest.mark.parametrize("file", ["imdg_classes.csv", "imdg_explosive.csv", "stray_dg.csv"])
@pytest.mark.parametrize("command", ["plan", "solve"])
def test_a_blocker_with_no_safe_slot_is_not_moved(command, file):
    assert "relocate" not in [job["action"] for job in jobs_of(command, file, status=1)]
    crp_on_files("advise", file, "--retrieve", "A", status=1)
    with pytest.raises(crp.InfeasibleBay):
        crp.LiveYard(crp.read_yard(FILES / file)).retrieve("A", at=0)


def test_without_a_layout_goods_go_only_to_a_bay_that_holds_their_class():
    lines = "A,1,1,1,,1", "DG,1,1,2,3,3", "STRAY,4,1,1,9,4", "ALIKE,9,1,1,3,4"
    yard = crp.read_yard(export(*lines, header=HEADER), stacks=1)
    assert yard.retrieve().moves[0].target == crp.Slot("", 9, 1, 2)
    with pytest.raises(crp.InfeasibleBay, match="not for its class"):
        yard.place(Container("N", dangerous="8"))


@pytest.mark.parametrize("neighbour", ["FUEL,2,1,1,3,9", "FUEL,2,1,2,3,9"])
def test_goods_in_the_next_bay_or_in_a_faulty_stack_count(neighbour):
    rows = export("A,1,1,1,,1", "OXIDISER,1,1,2,5.1,3", "B,1,2,1,,4", neighbour, header=HEADER)
    yard = crp.read_yard(rows, bay_numbering="separate")
    assert "A" in yard.retrieve().unplanned
    with pytest.warns(UserWarning, match="left out") if yard.faults else nullcontext():
        first_bay = yard.bays()[0]
    with pytest.raises(crp.InfeasibleBay):
        crp.solve(first_bay)


def test_a_plan_is_not_resumed_for_an_export_whose_classes_have_changed(tmp_path):
    path, output = tmp_path / "yard.csv", tmp_path / "work.jsonl"
    text = f"{HEADER}\nA,1,1,1,,1\nB,1,1,2,3,3\nC,1,2,1,3,4\n"
    path.write_text(text)
    crp_on_files("plan", path, "-o", output)
    path.write_text(text.replace("C,1,2,1,3", "C,1,2,1,5.1"))
    crp_on_files("plan", path, "-o", output, "--resume", status=2)
    assert "not known to be of its class" in crp_on_files("verify", path, output, status=1).stdout


def test_a_backtest_keeps_the_classes_apart():
    random = Random(0)
    goods = {f"U{it}": random.choice(["", "", "", "3", "5.1", "9"]) for it in range(300)}
    log = [
        {"container": id_, "arrival": at, "departure": at + random.randrange(30), "imdg": name}
        for at, (id_, name) in enumerate(goods.items())
    ]
    layout = layout_of("A", 4, 5, 3, dangerous="yes")
    result = crp.backtest(log, layout)
    for outcome in result:
        made = [move for _, move in result.moves(outcome.policy)]
        boxes = {id_: Container(id_, dangerous=name or False) for id_, name in goods.items()}
        moves = [(boxes[move.container], move.source, move.target) for move in made]
        seconds = reference.verify_yard(Yard.from_layout(layout), moves, in_order=False)
        assert seconds == pytest.approx(outcome.seconds)
