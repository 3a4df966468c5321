"""`crp solve`."""

from argparse import Namespace

from crp._cli.inputs import read_options
from crp._cli.output import output_of
from crp._jobs.planning import Run
from crp._model.request import checked_request


def run(arguments: Namespace) -> int:
    request = checked_request(
        arguments.method,
        arguments.restricted,
        arguments.time_limit,
        arguments.effort,
        arguments.threads,
    )
    output, notes = output_of(arguments), list[str]()
    options = read_options(arguments, notes)
    return Run(arguments.paths, options, request, output, arguments.scheduler, notes).run()
