"""`crp dispatch`."""

from __future__ import annotations

import sys
from argparse import Namespace
from dataclasses import replace

from crp._api.live import LiveYard
from crp._api.yard import Yard
from crp._cli.inputs import read_history, read_options, status_of_advice, yard_for_advice
from crp._model.errors import CrpError
from crp._model.yard.crane import parsed_crane
from crp._read.yard.empty import empty_yard
from crp._runs.inputs import input_files
from crp._write.streams import writing_to


def run(arguments: Namespace) -> int:
    crane, options = parsed_crane(arguments.crane), read_options(arguments)
    options = replace(options, compares_bays=True, compares_blocks=True, needs_order=False)
    if any(str(path) == "-" for path in (*arguments.paths, arguments.history, arguments.layout)):
        raise CrpError("the events come on stdin, so the yard and the history must be files")
    if not (arguments.paths or options.layout):
        raise CrpError("give the yard's export, or --layout FILE to start with an empty yard")
    input_files([arguments.history] if arguments.history else [], [arguments.journal])
    log = read_history(arguments, options)
    if arguments.paths:
        inventory = yard_for_advice(arguments.paths, arguments.journal, options)
    else:
        inventory = empty_yard(options)
    status = status_of_advice(inventory)
    live = LiveYard(
        Yard(inventory),
        history=log,
        window=arguments.window,
        crane=crane,
        between_bays=arguments.between_bays,
        seed=arguments.seed,
        crane_at=arguments.crane_at,
    )
    del inventory, log  # the live yard keeps what it needs of them
    with writing_to(None) as write:
        for answer in live.dispatch(sys.stdin.buffer, journal=arguments.journal):
            write(answer + "\n")
    return status
