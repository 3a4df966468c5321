"""Each command is a function that a Python caller can call."""

import inspect
import re

import crp
import pytest
from support.commands import ROOT, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EXPORT, LAYOUT = ROOT / "examples/terminal.csv", ROOT / "examples/terminal-layout.csv"


@pytest.mark.parametrize("name", sorted(set(crp.commands.__all__) - {"choices"}))
def test_each_flag_is_a_keyword(name):
    own, _, _ = run(name, "--help").stdout.partition("\nreading:")
    flags = {it.replace("-", "_") for it in re.findall(r"(?m)^  --([a-z-]+)", own)}
    parameters = inspect.signature(getattr(crp.commands, name)).parameters.values()
    assert flags == {it.name.removesuffix("_") for it in parameters if it.kind == it.KEYWORD_ONLY}


def test_the_function_the_command_and_the_yard_write_the_same_plan(tmp_path, capfd):
    files = [tmp_path / f"{name}.csv" for name in ("function", "command", "yard")]
    assert crp.commands.plan(EXPORT, layout=LAYOUT, until=30, effort=0.1, output=files[0]) == 0
    assert capfd.readouterr() == ("", "")
    run("plan", EXPORT, "--layout", LAYOUT, "--until", 30, "--effort", 0.1, "-o", files[1])
    crp.read_yard(EXPORT, layout=LAYOUT).retrieve(until=30, effort=0.1).write(files[2])
    assert len({file.read_bytes() for file in files}) == 1
    assert crp.commands.verify(EXPORT, files[0], layout=LAYOUT) == 0
    assert "1 of 1 plans are valid" in capfd.readouterr().out


def test_parts_are_written_and_resumed(tmp_path):
    bays, heard = tmp_path / "bays.jsonl", []
    crp.commands.generate(stacks=4, max_height=4, containers=9, count=20, output=bays)
    with crp.listening(heard.append):
        for resume in (False, True):
            assert crp.commands.solve(bays, output=f"{tmp_path}/parts/", resume=resume) == 0
    assert [notice.code for notice in heard] == ["resuming"]


def test_a_layout_is_not_overwritten(tmp_path):
    (layout := tmp_path / "layout.csv").write_bytes(LAYOUT.read_bytes())
    with pytest.raises(crp.CrpError, match="also an input"):
        crp.commands.plan(EXPORT, layout=layout, output=layout)
    assert layout.read_bytes() == LAYOUT.read_bytes()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"max_heigth": 5}, "unknown keyword 'max_heigth'"),
        ({"format": "pdf"}, "unknown format 'pdf'"),
        ({"output": 5}, "expected the path"),
        ({"parts": 3}, "parts needs output="),
    ],
)
def test_a_wrong_argument_is_named(keywords, message):
    with pytest.raises(crp.CrpError, match=message):
        crp.commands.plan(EXPORT, **keywords)


def test_a_backtest_takes_any_reading_keyword_and_names_an_unknown_one(capfd):
    log, layout = ROOT / "examples/visits.csv", ROOT / "examples/visits-layout.csv"
    assert crp.commands.backtest(log, layout=layout, policy="leveling", day_start="06:00") == 0
    assert "leveling" in capfd.readouterr().out
    with pytest.raises(crp.CrpError, match="unknown keyword 'max_heigth'"):
        crp.commands.backtest(log, layout=layout, max_heigth=5)
