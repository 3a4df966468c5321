"""`crp plan`."""

from argparse import Namespace

from crp._cli.inputs import read_options
from crp._cli.output import output_of
from crp._jobs.blocks import BlockRun
from crp._model.errors import CrpError
from crp._model.yard.crane import parsed_crane
from crp._model.yard.orders import checked_order, parsed_night
from crp._read.yard.departures import one_departure


def run(arguments: Namespace) -> int:
    output, notes = output_of(arguments), list[str]()
    order = checked_order(
        parsed_crane(arguments.crane),
        arguments.between_bays,
        arguments.time_limit,
        arguments.effort,
        arguments.threads,
    )
    options = read_options(arguments, notes)
    if arguments.housekeeping is not None:
        if arguments.until is not None:
            raise CrpError("--housekeeping retrieves nothing, so it cannot be given with --until")
        order = order._replace(night=parsed_night(arguments.housekeeping))
    if arguments.until is not None:
        order = order._replace(until=one_departure(arguments.until, options.date_order))
    return BlockRun(order, options, output, arguments.scheduler, notes).run(arguments.paths)
