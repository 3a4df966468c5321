import re

import crp
import pandas as pd
import pytest
from support.commands import run
from support.examples import LAYOUT, POLICIES, VISITS, rows_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "--layout"),
        (["--layout", LAYOUT, "--policy", "best"], "best"),
        (["--layout", LAYOUT, "--window", "4"], "unit"),
        (["--layout", LAYOUT, "--policy", "actual"], "the terminal's own relocations"),
        (["--layout", LAYOUT, "--punctual", 0.8], "--window 4h"),
        (["--layout", LAYOUT, "--window", "4h", "--punctual", 80], "a share from 0 to 1"),
        (["--layout", LAYOUT, "--category", "colour"], "'colour' is not a column .* 'leaves_by'"),
        (["--layout", LAYOUT, "--moves", VISITS], "input"),
    ],
)
def test_wrong_usage(options, message):
    assert re.search(message, run("backtest", VISITS, *options, status=2).stderr)


def test_the_command_writes_what_python_does(tmp_path):
    files = {"--moves": "moves.csv", "--plot": "weeks.png", "--html": "page.html"}
    options = [part for flag, name in files.items() for part in (flag, tmp_path / name)]
    printed = run("backtest", VISITS, "--layout", LAYOUT, *options).stdout
    result = crp.backtest(pd.read_csv(VISITS), LAYOUT)
    assert printed == f"{result!r}\n"
    assert re.search("hours saved against (category|later)", printed)
    assert (tmp_path / "page.html").read_text() == crp.backtest(VISITS, LAYOUT).to_html()
    assert (tmp_path / "weeks.png").read_bytes().startswith(b"\x89PNG")
    assert {job["policy"] for job in rows_of(tmp_path / "moves.csv")} == set(POLICIES)


def test_the_layout_that_is_suggested_turns_nobody_away(tmp_path):
    said = run("backtest", VISITS, status=2).stderr
    (layout := tmp_path / "layout.csv").write_text(said[said.index("block,bay") :])
    assert [result.turned_away for result in crp.backtest(VISITS, layout)] == [0] * len(POLICIES)


def test_a_box_that_was_turned_away_is_not_said_to_be_stuck():
    visits = [["container", "arrival", "departure"], ["A", 1, 2]]
    result = crp.backtest(visits, [{"block": "K", "bay": 1, "row": 1, "max_height": 0}])
    assert result["auto"].turned_away == 1
    assert "dug out" not in str(result)
