"""`crp backtest`."""

import sys
from argparse import Namespace

from crp._cli.inputs import read_options
from crp._cli.output import format_of
from crp._jobs.backtest import run_backtest
from crp._model.errors import CrpError
from crp._model.yard.crane import parsed_crane
from crp._model.yard.orders import checked_asking
from crp._runs.inputs import input_files
from crp._runs.streams import ALL_SOLVED, SOME_UNSOLVED, writing_to
from crp._write.forecast import check_can_plot
from crp._write.history.table import FORMATS


def run(arguments: Namespace) -> int:
    format_, crane = format_of(arguments), parsed_crane(arguments.crane)
    asking = checked_asking("auto", arguments.window, crane, arguments.between_bays)
    if format_ not in FORMATS:
        raise CrpError("crp backtest writes text, json or csv")
    if arguments.plot:
        check_can_plot(arguments.plot)
    outputs = [arguments.output, arguments.moves, arguments.plot, arguments.html]
    input_files([arguments.visits], outputs)
    options, progress = read_options(arguments), sys.stderr.isatty()
    result = run_backtest(
        arguments.visits, options, arguments.policy, asking, arguments.seed, progress
    )
    with writing_to(arguments.output) as write:
        write(FORMATS[format_](result))
    if arguments.moves:
        result.write_moves(arguments.moves)
    if arguments.plot:
        result.write(arguments.plot)
    if arguments.html:
        with writing_to(arguments.html) as write:
            write(result.to_html())
    return SOME_UNSOLVED if result.faults else ALL_SOLVED
