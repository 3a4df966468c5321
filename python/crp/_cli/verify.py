"""`crp verify`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from crp._cli.inputs import read_options
from crp._jobs.goals import Goals
from crp._jobs.plan_files import is_of_a_block, paired, plans_in
from crp._jobs.verdicts import Rules, check
from crp._model.entry import Rejected
from crp._model.errors import CrpError
from crp._model.request import checked_request
from crp._model.yard.crane import parsed_crane
from crp._read.json_text import Item, JsonLines, each_item
from crp._read.options import ReadOptions
from crp._read.source import Source
from crp._runs import inputs
from crp._runs.feed import Feed, size_of
from crp._runs.pipeline import in_order
from crp._runs.streams import ALL_SOLVED, SOME_UNSOLVED, Write, writing_to
from crp._runs.tally import Tally
from crp._solving.window import local_threads

_MOST_PAIRS = 4


def run(arguments: Namespace) -> int:
    bays, path = arguments.bays, arguments.plans
    files = [found for found in inputs.input_files([bays], without=path) if found.path != path]
    options, tally, plans = read_options(arguments), Tally(), plans_in(path)
    first = next(plans, None)
    every = chain([] if first is None else [first], plans)
    if isinstance(first, Item | JsonLines):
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
    arguments: Namespace,
    options: ReadOptions,
    tally: Tally,
    write: Write,
) -> None:
    goal = arguments.goal
    goals = None if goal in (None, "sorted", "any") else Goals(Path(goal), options, [])
    rules = Rules(options, arguments.restricted, goal, goals)
    pairs = paired(inputs.found_in(files, options), plans)
    feed = Feed(pairs, lambda pair: size_of(pair.bays) + size_of(pair.plans))
    with (
        local_threads(checked_request(threads=arguments.threads).threads) as pool,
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
    arguments: Namespace,
    options: ReadOptions,
    tally: Tally,
    write: Write,
) -> None:
    from crp._jobs import block_verdicts

    if arguments.restricted or arguments.goal not in (None, "any"):
        raise CrpError("a block's plan takes no --restricted, and no --goal but any")
    options = replace(options, compares_bays=True, compares_blocks=True, needs_order=False)
    crane = parsed_crane(arguments.crane) if arguments.crane else None
    blocks = [
        block
        for yard in inputs.yards_in(files, options)
        for block in ([yard] if isinstance(yard, Rejected) else yard._blocks)
    ]
    for line, is_valid in block_verdicts.verdicts(blocks, plans, crane, arguments.goal):
        tally.statuses["valid" if is_valid else "invalid"] += 1
        write(line + "\n")
