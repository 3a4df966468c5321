import textwrap

import crp
import pytest
from crp._read.tables.edifact_syntax import Segments
from hypothesis import given
from hypothesis import strategies as st
from support.exports import REPORTED
from support.logs import log_of, may, stays

GATE = (REPORTED / "gate.edi").read_text()
STAYS = [
    ("CRPU0000011", may(3, 8), may(4, 8)),
    ("CRPU0000032", may(3, 9), may(5, 8)),
    ("CRPU0000027", may(3, 10), may(4, 9)),
]


def message(code, *segments, kind="CODECO", function=9):
    return "'".join([f"UNH+1+{kind}:D:95B:UN", f"BGM+{code}+1+{function}", *segments, "UNT+9+1'"])


def event(code, id_, day, **keywords):
    return message(code, f"EQD+CN+{id_}+22G1", f"DTM+7:202705{day:02}0800:203", **keywords)


@pytest.mark.parametrize(
    "content",
    [
        GATE.encode(),
        GATE.encode("utf-8-sig"),
        GATE.encode("utf-16"),
        GATE.replace("\n", "").encode(),
        GATE.replace("\n", "\r\n").encode(),
        GATE.replace("'", "").encode(),
        ("UNA:+.? '" + GATE).encode(),
        ("UNA>*.? ~" + GATE.translate(str.maketrans(":+'", ">*~"))).encode(),
        "\n".join(GATE.splitlines()[1:-1]).encode(),
        textwrap.fill(GATE.replace("\n", ""), 80, break_on_hyphens=False).encode(),
        GATE.replace("BGM+98", "BGM+119").replace("BGM+270", "BGM+122").encode(),
        GATE.replace("XXL", "O?'X?+L??").encode(),
    ],
    ids=range(12),
)
def test_every_dialect_gives_the_same_stays(path, content):
    path.write_bytes(content)
    assert stays(log_of(path)) == STAYS


def test_a_folder_is_one_log(tmp_path):
    for number, text in enumerate(reversed(GATE.split("UNH")[1:])):
        (tmp_path / f"{number}.edi").write_text("UNH" + text)
    assert stays(log_of(tmp_path)) == STAYS


def test_each_interchange_has_its_own_separators(path):
    other = "UNA>*.? ~" + event(36, "A", 9).translate(str.maketrans(":+'", ">*~"))
    path.write_text("UNA:+.? '" + event(34, "A", 2) + "\n" + other)
    assert stays(log_of(path)) == [("A", may(2), may(9))]


@given(st.lists(st.lists(st.text("AB1.-/", max_size=3), min_size=1, max_size=4), max_size=6))
def test_plain_segments_are_split_as_the_library_splits_them(elements):
    text = "+".join(["EQD", *(":".join(element).rstrip(":") for element in elements)])
    segments = Segments(["'"])
    assert segments.split(text)[:9] == segments.split_by_library(text)[:9]


def test_later_messages_cancel_and_replace(path):
    path.write_text(
        event(34, "A", 2)
        + event(34, "B", 2)
        + event(36, "A", 4)
        + event(36, "A", 4, function=1)
        + event(34, "B", 3, function=5)
    )
    assert stays(log_of(path)) == [("A", may(2), None), ("B", may(3), None)]


def test_the_cargo_is_read(path):
    boxes = [
        ["EQD+CN+R+45R1++2+5", "MEA+AAE+G+KGM:21500", "TMP+2+-18:CEL"],
        [
            "EQD+CN+D+22G1++2+5",
            "MEA+AAE+T+KGM:2200",
            "MEA+AAE+VGM+TNE:9.5",
            "DGS+IMD+3+1263",
            "DGS+IMD+8+1760",
        ],
        ["EQD+CN+E+45R1++2+4"],
        ["EQD+CN+O+42P1++2+5", "DIM+9+CMT:::40"],
        ["EQD+CH+CHASSIS"],
    ]
    path.write_text(message(34, "DTM+7:202705030800:203", *(s for box in boxes for s in box)))
    cargo = {visit.id: visit.cargo[3:9] for visit in log_of(path, weight_step=5).visits}
    assert cargo == {
        "R": (40, True, False, False, True, 21.5),
        "D": (20, False, "3+8", False, True, 9.5),
        "E": (40, False, False, False, False, None),
        "O": (40, False, False, True, True, None),
    }


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (GATE[: GATE.index("UNT+9+4")], "line 25: the message is cut short"),
        (GATE.replace("UNT+9+1'\n", ""), "line 2: the message is cut short"),
        (GATE.replace("UNH+2+COARRI:D:95B:UN:ITG14'\n", ""), "line 11: BGM is outside"),
        (GATE.replace("BGM+34", "BGM+999"), "'CODECO 999'.*--event"),
    ],
    ids=range(4),
)
def test_faults_are_named(path, text, error):
    path.write_text(text)
    with pytest.raises(crp.FormatError, match=error):
        crp.read_log(path)


def test_the_time_of_a_message_stands_for_its_events_only_if_that_is_asked_for(path):
    path.write_text(message(34, "DTM+137:202705030800:203", "EQD+CN+A+22G1++2+5"))
    with pytest.raises(crp.FormatError, match="--column 'time=Message Time'"):
        crp.read_log(path)
    assert len(crp.read_log(path, columns={"time": "Message Time"})) == 1
