"""Windows of time count from the midnight of the times as written."""

import json

import pytest
from support.commands import run


@pytest.mark.parametrize(
    ("under", "above", "window", "expected"),
    [
        ("05-17T08:30:00+02:00", "05-17T11:30:00+02:00", "4h", 0.5),
        ("05-17T07:30:00+02:00", "05-17T08:30:00+02:00", "4h", 1),
        ("05-17T00:10:00-07:00", "05-17T23:50:00-07:00", "1d", 0.5),
        ("05-17T08:10:00+05:45", "05-17T08:50:00+05:45", "1h", 0.5),
        ("05-17 05:30", "05-17 09:30", "5h", 0.5),
        ("05-17 23:30", "05-18 00:30", "5h", 1),
        ("03-28T01:30:00+01:00", "03-28T03:30:00+02:00", "4h", 0.5),
        ("03-28T01:30:00+01:00", "03-28T04:10:00+02:00", "4h", 1),
        ("10-31T00:30:00+02:00", "10-31T23:30:00+01:00", "1d", 0.5),
        ("10-31T02:40:00+02:00", "10-31T02:10:00+01:00", "30m", 1),
    ],
)
def test_who_shares_a_window(tmp_path, under, above, window, expected):
    path = tmp_path / "yard.csv"
    path.write_text(f"container,row,tier,departure\nA,1,1,2027-{under}\nB,1,2,2027-{above}\n")
    arguments = [path, "--window", window, "--stacks", 2, "--runs", 2000, "--format", "json"]
    for line in run("simulate", *arguments).stdout.splitlines():
        assert json.loads(line)["relocations"] == pytest.approx(expected, abs=0.05)


def test_a_window_is_shown_on_the_clock_as_written(tmp_path):
    path = tmp_path / "yard.csv"
    path.write_text("container,row,tier,departure\nA,1,1,2027-05-17T08:30:00+02:00\n")
    advice = run("advise", path, "--retrieve", "A", "--window", "4h", "--format", "csv").stdout
    assert "from 2027-05-17 08:00+02:00" in advice
