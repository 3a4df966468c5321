"""`crp premarshal`."""

from argparse import Namespace

from crp._cli.inputs import read_options
from crp._cli.output import output_of
from crp._model.request import checked_sorting
from crp._runs.goals import Goals
from crp._runs.jobs.bays import BayJob
from crp._runs.jobs.rearranging import RearrangingJob
from crp._runs.runner import run_job
from crp._write.bays.formats import FORMATS


def run(arguments: Namespace) -> int:
    request = checked_sorting(
        arguments.method,
        arguments.budget,
        arguments.time_limit,
        arguments.effort,
        arguments.threads,
        has_goal=arguments.goal is not None,
    )
    output, notes = output_of(arguments, FORMATS), list[str]()
    options = read_options(arguments, notes)
    if arguments.goal is None and request.budget is None and request.method != "ilp":
        job = BayJob(request, output)
    else:
        goals = arguments.goal and Goals(arguments.goal, options, [output.path, output.html])
        job = RearrangingJob(request, output, goals)
    return run_job(job, arguments.paths, options, output, arguments.scheduler, notes)
