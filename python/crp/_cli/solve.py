"""`crp solve`."""

from argparse import Namespace
from dataclasses import replace

from crp._cli.inputs import read_options
from crp._cli.output import output_of
from crp._model.request import checked_request
from crp._runs.jobs.bays import BayJob
from crp._runs.runner import run_job
from crp._write.bays.formats import FORMATS


def run(arguments: Namespace) -> int:
    request = checked_request(
        arguments.method,
        arguments.restricted,
        arguments.time_limit,
        arguments.effort,
        arguments.threads,
    )
    output, notes = output_of(arguments, FORMATS), list[str]()
    merges_bays = output.format == "xlsx" or (output.format == "csv" and output.order != "bay")
    options = replace(read_options(arguments, notes), compares_bays=merges_bays)
    return run_job(
        BayJob(request, output), arguments.paths, options, output, arguments.scheduler, notes
    )
