"""`crp premarshal`."""

from argparse import Namespace

from crp._cli.inputs import read_options
from crp._cli.output import output_of
from crp._jobs.goals import Goals
from crp._jobs.planning import Run
from crp._jobs.sorting import WholeRun
from crp._model.request import checked_sorting


def run(arguments: Namespace) -> int:
    request = checked_sorting(
        arguments.method,
        arguments.budget,
        arguments.time_limit,
        arguments.effort,
        arguments.threads,
        has_goal=arguments.goal is not None,
    )
    output, notes = output_of(arguments), list[str]()
    options = read_options(arguments, notes)
    setup = arguments.paths, options, request, output, arguments.scheduler, notes
    if arguments.goal is None and request.budget is None and request.method != "ilp":
        return Run(*setup).run()
    whole = WholeRun(*setup)
    whole.goals = arguments.goal and Goals(arguments.goal, options, [output.path, output.html])
    return whole.run()
