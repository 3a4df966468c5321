"""The command line's options for reading, and what several commands read with them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from crp._cli.arguments import OUTPUTS
from crp._model.questions import Answer, InDoubt, Question, answer
from crp._model.yard.inventory import Inventory
from crp._model.yard.visits import Log
from crp._read import options_file
from crp._read.fields.catalog import LOG_FIELDS
from crp._read.options import ReadOptions
from crp._read.side_tables import loaded_options
from crp._runs.inputs import input_files, one_yard
from crp._runs.tally import ALL_SOLVED, SOME_UNSOLVED
from crp._write.streams import saying_once


def typed_options(arguments: Namespace) -> list[tuple[str, str]]:
    """The reading options of `--options`, and then those typed, which override them."""
    given = []
    for name in options_file.NAMES:
        value = getattr(arguments, name.replace("-", "_"))
        given += [
            (name, item)
            for item in (value if isinstance(value, list) else [value])
            if item is not None
        ]
    replaced = {name for name, _ in given} - set(options_file.ADDED_UP)
    saved = options_file.load(arguments.options) if arguments.options else []
    return [option for option in saved if option[0] not in replaced] + given


def read_options(arguments: Namespace, notes: list[str] | None = None) -> ReadOptions:
    typed = typed_options(arguments)
    for name in OUTPUTS:
        if output := getattr(arguments, name, None):
            input_files(
                [Path(path) for option, path in typed if option in options_file.FILES], [output]
            )
    keywords = options_file.keywords_of(typed)
    return loaded_options(keywords, saying_once("note", notes), saying_once("warning", notes))


def yard_for_advice(paths: Sequence[Path], output: Path | None, options: ReadOptions) -> Inventory:
    inventory, faulty = one_yard(paths, [output], options)
    if count := len(faulty) + sum(len(block.faulty_bays) for block in inventory.blocks):
        options.warn(f"{count:,} faulty bays have stacks that are left out (crp show lists them)")
    for row in inventory.unlocated:
        options.warn(f"{row.reason}, so the stacks that it could mean are closed")
    return inventory


def status_of_advice(inventory: Inventory) -> int:
    """Advice may be at fault where nobody knows the place of some container."""
    return SOME_UNSOLVED if inventory.unlocated or inventory.slotless else ALL_SOLVED


def read_history(arguments: Namespace, options: ReadOptions) -> Log | None:
    """Reads `--history` with its own options, and those of the export's that a log can have."""
    if arguments.history is None:
        return None
    from crp._read.log.files import read_log

    named = {field: header for field, header in options.columns.items() if field in LOG_FIELDS}
    shared = replace(options, columns=named, sheet=None, where={}, layout=None, departures=None)
    own = [
        each for line in arguments.history_option or () for each in options_file.options_on(line)
    ]
    try:
        return read_log(arguments.history, options_file.with_options(shared, own))
    except InDoubt as doubt:
        questions = list(map(_of_history, doubt.questions))
        try:
            one_yard(arguments.paths, [], options.quiet())
        except InDoubt as of_export:
            questions += of_export.questions
        raise InDoubt(questions, doubt.fault) from None


def _of_history(question: Question) -> Question:
    def for_history(given: Answer) -> Answer:
        lines = (options_file.line_of(*option) for option in given.options)
        return answer(given.meaning, "history-option", *lines)

    guess = question.guess and for_history(question.guess)
    return replace(question, guess=guess, others=tuple(map(for_history, question.others)))
