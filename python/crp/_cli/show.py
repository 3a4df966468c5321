"""`crp show`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace

from crp._cli.inputs import read_options, typed_options
from crp._model.checks import printable
from crp._read import options_file
from crp._read.entry import Rejected
from crp._runs import inputs
from crp._runs.streams import ALL_SOLVED, SOME_UNSOLVED, UNUSABLE, say, writing_to
from crp._write.text import described


def run(arguments: Namespace) -> int:
    files = inputs.input_files(arguments.paths, [arguments.save_options])
    assumed: dict[str, None] = {}
    options = replace(
        read_options(arguments),
        note=lambda note: assumed.setdefault(f"assumed: {note}"),
        warn=lambda doubt: assumed.setdefault(f"warning: {doubt}"),
    )
    status, sound, faulty, said = ALL_SOLVED, 0, 0, 0
    with writing_to(None) as write:
        for entry in inputs.entries_of(files, options):
            news = [printable(line) + "\n" for line in list(assumed)[said:]]
            write("".join(news) + "\n" * bool(news))
            said += len(news)
            if not isinstance(entry, Rejected):
                sound += 1
                write(described(entry) + "\n")
            elif entry.whole_file:
                status = UNUSABLE
                say(f"error: {entry.error}")
            else:
                status, faulty = max(status, SOME_UNSOLVED), faulty + 1
                write(printable(f"{entry.name}: faulty: {entry.error}") + "\n\n")
        if sound or faulty:
            write(f"{sound:,} bay{'s' * (sound != 1)} understood, {faulty:,} faulty\n")
    if arguments.save_options and status != UNUSABLE:
        text = options_file.as_text(typed_options(arguments))
        with writing_to(arguments.save_options) as write:
            write(text)
    return status
