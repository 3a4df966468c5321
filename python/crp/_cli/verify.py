"""`crp verify`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import TypeVar

from crp._cli.inputs import read_options
from crp._jobs.goals import Goals
from crp._jobs.verdicts import Pair, Rules, check
from crp._model.errors import FormatError
from crp._model.request import checked_request
from crp._read import parquet
from crp._read.entry import Found, count_of
from crp._read.folders import files_under
from crp._read.json_text import Item, JsonLines, json_items
from crp._read.text import blocks_of, text_lines
from crp._runs import inputs
from crp._runs.feed import Feed, size_of
from crp._runs.pipeline import in_order
from crp._runs.streams import ALL_SOLVED, SOME_UNSOLVED, writing_to
from crp._runs.tally import Tally
from crp._solving.window import local_threads

One = TypeVar("One")

_MOST_PAIRS = 4
_PLAN_BLOCK = 1 << 20


def run(arguments: Namespace) -> int:
    bays, plans, goal = arguments.bays, arguments.plans, arguments.goal
    files = [found for found in inputs.input_files([bays], without=plans) if found.path != plans]
    options, tally = read_options(arguments), Tally()
    goals = None if goal in (None, "sorted", "any") else Goals(Path(goal), options, [])
    rules = Rules(options, arguments.restricted, goal, goals)
    pairs = _paired(inputs.found_in(files, options), _plans(plans))
    feed = Feed(pairs, lambda pair: size_of(pair.bays) + size_of(pair.plans))
    with (
        writing_to(None) as write,
        local_threads(checked_request(threads=arguments.threads).threads) as pool,
        closing(in_order(feed, pool, _MOST_PAIRS, check, rules)) as chunks,
    ):
        for verdicts in chunks:
            tally.add_up(verdicts.tally, options)
            write(b"".join(verdicts.pieces).decode())
            if verdicts.error:
                raise verdicts.error
        write(f"{tally.statuses['valid']} of {tally.bays} plans are valid\n")
    return SOME_UNSOLVED if tally.statuses["invalid"] else ALL_SOLVED


def _paired(bays: Iterator[Found], plans: Iterator[Item | JsonLines]) -> Iterator[Pair]:
    place, bay, plan = 0, next(bays, None), next(plans, None)
    while bay is not None or plan is not None:
        count = min(count_of(bay), count_of(plan))
        yield Pair(place, _first(bay, count), _first(plan, count))
        place, bay, plan = place + count, _after(bay, count, bays), _after(plan, count, plans)


def _first(found: One | JsonLines, count: int) -> One | JsonLines:
    return found[:count] if isinstance(found, JsonLines) and len(found) > count else found


def _after(
    found: One | JsonLines | None, count: int, rest: Iterator[One | JsonLines]
) -> One | JsonLines | None:
    return (
        found[count:] if isinstance(found, JsonLines) and len(found) > count else next(rest, None)
    )


def _plans(path: Path) -> Iterator[Item | JsonLines]:
    if path != inputs.STDIN and path.is_dir():
        parts = [file for file in files_under(path) if file.name.startswith("part-")]
        if not parts:
            raise FormatError(f"{path}: the folder holds no parts")
        yield from chain.from_iterable(map(_plans, parts))
        return
    try:
        with open(0 if path == inputs.STDIN else path, "rb", buffering=0) as stream:
            blocks = blocks_of(stream, _PLAN_BLOCK)
            first = next(blocks)
            if first.startswith(parquet.PARQUET_MARK):
                with parquet.opened(stream, str(path)) as table:
                    yield from parquet.rows_as_json(table, str(path))
            else:
                yield from json_items(text_lines(chain([first], blocks), str(path)), str(path))
    except OSError as error:
        raise FormatError(f"{path}: {error.strerror}") from None
