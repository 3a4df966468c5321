"""`crp backtest`."""

import sys
from argparse import Namespace

from crp._api.backtest import replay_file
from crp._cli.inputs import read_options
from crp._cli.output import check_can_plot, format_of
from crp._model.yard.backtest import checked_backtest_options
from crp._model.yard.crane import parsed_crane
from crp._model.yard.options import checked_advice_options
from crp._read.log.grounds import NeedsLayout
from crp._runs.inputs import input_files
from crp._runs.tally import ALL_SOLVED, SOME_UNSOLVED, UNUSABLE
from crp._write.backtest.formats import FORMATS, moves_format
from crp._write.files import save, write_report
from crp._write.streams import say


def run(arguments: Namespace) -> int:
    format_, crane = format_of(arguments, FORMATS), parsed_crane(arguments.crane)
    advice_options = checked_advice_options("auto", arguments.window, crane, arguments.between_bays)
    chosen = checked_backtest_options(
        arguments.policy,
        arguments.seed,
        arguments.category,
        arguments.punctual,
        advice_options.window,
    )
    check_can_plot(arguments.plot)
    write_moves = arguments.moves and moves_format(arguments.moves)
    input_files(
        [arguments.visits], [arguments.output, arguments.moves, arguments.plot, arguments.html]
    )
    options, progress = read_options(arguments), sys.stderr.isatty()
    try:
        result = replay_file(arguments.visits, options, advice_options, chosen, progress)
    except NeedsLayout as error:
        message, _, layout = str(error).partition("\n")
        say(f"error: {message}")
        print(layout, file=sys.stderr)
        return UNUSABLE
    write_report(result, FORMATS[format_], arguments.output)
    if arguments.moves:
        write_report(result, write_moves, arguments.moves)
    if arguments.plot:
        save(result, FORMATS, arguments.plot)
    if arguments.html:
        write_report(result, FORMATS["html"], arguments.html)
    return SOME_UNSOLVED if result.log.faults else ALL_SOLVED
