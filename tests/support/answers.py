"""Follows the reader's guesses, as a user would."""

import shlex

import crp
import pytest

from support.commands import ROOT

DOUBTFUL = ROOT / "tests/read/doubtful"


def questions_of(read, source, **keywords):
    with pytest.raises(crp.InDoubt) as doubt:
        read(source, **keywords)
    return doubt.value.questions


def under_guesses(read, source, **keywords):
    """It must ask, and then ask no more."""
    guesses = [question.guess for question in questions_of(read, source, **keywords)]
    return read(source, options=guesses, **keywords)


def pasted(said):
    """The options of the best guesses that a command has printed."""
    lines = (line for line in said.splitlines() if "best guess: " in line)
    return [word for line in lines for word in shlex.split(line.rpartition("; give ")[2])]
