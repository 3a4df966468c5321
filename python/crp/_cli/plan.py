"""`crp plan`."""

from argparse import Namespace
from dataclasses import replace

from crp._cli.inputs import read_history, read_options
from crp._cli.output import output_of
from crp._model.errors import CrpError
from crp._model.yard.crane import parsed_crane
from crp._model.yard.options import checked_plan_options, parsed_night_budget
from crp._model.yard.windows import Window
from crp._read.values.departures import on_its_day, one_departure
from crp._runs.inputs import input_files
from crp._runs.jobs.blocks import BlockJob
from crp._runs.runner import run_job
from crp._write.yard.formats import FORMATS


def run(arguments: Namespace) -> int:
    output, notes = output_of(arguments, FORMATS), list[str]()
    plan_options = checked_plan_options(
        parsed_crane(arguments.crane),
        arguments.between_bays,
        arguments.time_limit,
        arguments.effort,
        arguments.threads,
    )
    options = replace(read_options(arguments, notes), compares_bays=True, compares_blocks=True)
    if arguments.housekeeping is not None:
        if arguments.until is not None:
            raise CrpError("--housekeeping retrieves nothing, so it cannot be given with --until")
        # The job asks for departures itself, since it can tell of --history too.
        options = replace(options, needs_order=False)
        input_files([arguments.history] if arguments.history else [], [output.path, output.html])
        plan_options = plan_options._replace(
            night=parsed_night_budget(arguments.housekeeping),
            window=Window.parse(arguments.window),
            history=read_history(arguments, options),
        )
    elif given := [name for name in ("window", "history") if getattr(arguments, name) is not None]:
        raise CrpError(
            f"--{given[0]} is for --housekeeping: a day's plan needs the order of departure, and "
            "crp advise serves trucks that come in any order"
        )
    if arguments.until is not None:
        until = one_departure(arguments.until, options.date_order)
        plan_options = plan_options._replace(until=on_its_day(until, options.day_start))
    return run_job(
        BlockJob(plan_options), arguments.paths, options, output, arguments.scheduler, notes
    )
