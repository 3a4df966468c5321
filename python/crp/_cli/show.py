"""`crp show`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace

from crp._cli.inputs import read_options, typed_options
from crp._cli.showing import Showing
from crp._model.errors import CrpError
from crp._read import options_file
from crp._read.folders import with_parts_joined
from crp._read.log import conflowgen
from crp._read.source import Source
from crp._runs import inputs
from crp._write.streams import writing_to


def run(arguments: Namespace) -> int:
    files = []
    for path in arguments.paths:
        found = inputs.input_files([path], [arguments.save_options, arguments.html])
        files += [Source(path, path.name)] if conflowgen.is_export(path) else found
    files = with_parts_joined(files)
    # It asks all that any other command would, so that a terminal answers once.
    options = replace(
        read_options(arguments), compares_bays=True, compares_blocks=True, needs_order=False
    )
    with writing_to(None) as write:
        showing = Showing(options, write, keeps_yards=arguments.html is not None)
        status = showing.run(files)
    if arguments.html and showing.has_only_a_log:
        raise CrpError("--html draws a yard or bays; for a log's page, use crp backtest")
    if arguments.html and not showing.is_unreadable:
        with writing_to(arguments.html) as write:
            write(showing.page())
    if arguments.save_options and (showing.questions or not showing.is_unreadable):
        folder = arguments.save_options.parent
        text = options_file.as_text(typed_options(arguments), showing.questions, folder)
        with writing_to(arguments.save_options) as write:
            write(text)
    return status
