"""The tutorials' commands print what the pages say. pytest runs their Python as doctests."""

import doctest
import re
import shlex
import shutil
import subprocess

import pytest
from support.commands import ROOT, run


def commands_in(page):
    """Each command of the `console` blocks, with the output that is shown for it."""
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, _, shown = step.partition("\n")
            yield shlex.split(command), shown


@pytest.mark.parametrize(
    "name", ["tutorial-terminal.md", "tutorial-research.md", "logs.md", "backtest.md"]
)
def test_each_command_prints_what_is_shown(name, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    steps = list(commands_in(ROOT / "docs" / name))
    assert steps
    for (program, *arguments), shown in steps:
        if program == "crp":
            printed = run(*arguments, cwd=tmp_path).stdout
        else:
            printed = subprocess.check_output([program, *arguments], cwd=tmp_path, text=True)
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
