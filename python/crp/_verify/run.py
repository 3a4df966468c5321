"""Checks a whole file of plans, and writes a verdict for each."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from crp._model.bays.entry import Rejected
from crp._model.errors import CrpError
from crp._model.spelling import spelled, subject
from crp._model.yards.crane import Crane
from crp._model.yards.fleet import Machine
from crp._read.conversion import as_bays, as_yards
from crp._read.options import ReadOptions
from crp._read.source import Source
from crp._read.text.json_text import JsonLines, JsonValue, each_item
from crp._runs import inputs
from crp._runs.feed import Feed, size_of
from crp._runs.goals import Goals
from crp._runs.tally import ALL_SOLVED, SOME_UNSOLVED, Tally
from crp._runs.workers import in_order
from crp._solving.tasks import local_threads
from crp._verify.bays import Rules, check
from crp._verify.plan_files import is_of_a_block, paired, plans_in
from crp._write.streams import Write, writing_to

_MOST_PAIRS = 4


class VerifyOptions(NamedTuple):
    restricted: bool
    goal: str | None
    crane: Crane | None
    """`None` takes each record's crane."""
    threads: int
    until: str | None = None
    cranes: tuple[Machine, ...] = ()


def verify_file(bays: Path, path: Path, options: ReadOptions, arguments: VerifyOptions) -> int:
    """Writes the verdicts, and returns the exit status."""
    files = [found for found in inputs.input_files([bays], without=path) if found.path != path]
    tally = Tally()
    plans = plans_in(path)
    first = next(plans, None)
    every = chain([] if first is None else [first], plans)
    if isinstance(first, JsonValue | JsonLines):
        is_for_blocks = is_of_a_block(next(each_item([first])).value)
    else:  # a work list, which only a block has
        is_for_blocks = first is not None
    with writing_to(None) as write:
        if is_for_blocks:
            _check_blocks(files, every, arguments, options, tally, write)
        else:
            _check_bays(files, every, arguments, options, tally, write)
        write(f"{tally.statuses['valid']} of {tally.total} plans are valid\n")
    return SOME_UNSOLVED if tally.statuses["invalid"] else ALL_SOLVED


def _check_bays(
    files: list[Source],
    plans: Iterator[Any],
    arguments: VerifyOptions,
    options: ReadOptions,
    tally: Tally,
    write: Write,
) -> None:
    if arguments.until is not None:
        raise CrpError(f"{subject('until')} is for a yard's plan from crp plan", option="until")
    goal = arguments.goal
    goals = None if goal in (None, "sorted", "any") else Goals(Path(goal), options, [])
    rules = Rules(options, arguments.restricted, goal, goals)
    pairs = paired(inputs.each_in(files, options, as_bays), plans)
    feed = Feed(pairs, lambda pair: size_of(pair.bays) + size_of(pair.plans))
    with (
        local_threads(arguments.threads) as pool,
        closing(in_order(feed, pool, _MOST_PAIRS, check, rules)) as chunks,
    ):
        for verdicts in chunks:
            tally.add_up(verdicts.tally, options)
            write(b"".join(verdicts.pieces).decode())
            if verdicts.error:
                raise verdicts.error


def _check_blocks(
    files: list[Source],
    plans: Iterator[Any],
    arguments: VerifyOptions,
    options: ReadOptions,
    tally: Tally,
    write: Write,
) -> None:
    from crp._verify.blocks import Demands, verdicts

    if arguments.goal not in (None, "any"):
        raise CrpError(f"a block's plan takes no {spelled('goal')} but any", option="goal")
    options = options.for_a_yard()
    blocks = [
        block
        for yard in inputs.each_in(files, options, as_yards)
        for block in ([yard] if isinstance(yard, Rejected) else yard.blocks)
    ]
    demands = Demands(
        arguments.crane, arguments.goal, arguments.until, arguments.cranes, arguments.restricted
    )
    for line, is_valid in verdicts(blocks, plans, demands):
        tally.statuses["valid" if is_valid else "invalid"] += 1
        write(line + "\n")
