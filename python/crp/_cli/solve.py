"""`crp solve`."""

from argparse import Namespace

from crp._cli.planning import Run
from crp._model.request import checked_request


def run(arguments: Namespace) -> int:
    request = checked_request(
        arguments.method,
        arguments.restricted,
        arguments.time_limit,
        arguments.effort,
        arguments.threads,
    )
    return Run(arguments, request).run()
