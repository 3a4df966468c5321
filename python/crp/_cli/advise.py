"""`crp advise`."""

from __future__ import annotations

import warnings
from argparse import Namespace
from dataclasses import replace

from crp._api.yard import NO_APPROACH, Yard, YardPlan, work_of
from crp._cli.inputs import read_history, read_options, status_of_advice, yard_for_advice
from crp._cli.output import format_of
from crp._model.checks import shown
from crp._model.errors import CrpError, InfeasibleBay, InvalidBay
from crp._model.yard.container import Container
from crp._model.yard.crane import parsed_crane
from crp._model.yard.departures import UNKNOWN
from crp._model.yard.inventory import Inventory
from crp._model.yard.visits import Log
from crp._model.yard.windows import Window
from crp._read.options import ReadOptions
from crp._runs import inputs
from crp._runs.tally import SOME_UNSOLVED
from crp._write.files import write_report
from crp._write.streams import say
from crp._write.yard.advice import FORMATS, AdviceReport

_OF_ARRIVALS = ("departure", "size", "reefer", "dangerous", "oog", "empty_box", "weight", "group")


def run(arguments: Namespace) -> int:
    format_, window, notes = (
        format_of(arguments, FORMATS),
        Window.parse(arguments.window),
        list[str](),
    )
    is_arrival = arguments.store is not None
    if not is_arrival and (given := [name for name in _OF_ARRIVALS if getattr(arguments, name)]):
        raise CrpError(f"--{given[0].replace('_', '-')} is for --store")
    options = read_options(arguments, notes)
    options = replace(options, compares_bays=is_arrival, compares_blocks=True, needs_order=False)
    inputs.input_files([arguments.history] if arguments.history else [], [arguments.output])
    log = read_history(arguments, options)
    inventory = yard_for_advice(arguments.paths, arguments.output, options)
    try:
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", UserWarning)
            works = work_of(_advice(inventory, log, arguments, options))
    except (InfeasibleBay, InvalidBay) as error:
        say(f"error: {error}")
        return SOME_UNSOLVED
    for doubt in doubts:
        options.warn(str(doubt.message))
    if any(work.block.lacks_crane for work in works):
        options.note(NO_APPROACH)
    report = AdviceReport(works, window, arguments.policy, notes, options.warn)
    write_report(report, FORMATS[format_], arguments.output)
    return status_of_advice(inventory)


def _advice(
    inventory: Inventory, log: Log | None, arguments: Namespace, options: ReadOptions
) -> YardPlan:
    crane = parsed_crane(arguments.crane)
    shared = {"window": arguments.window, "crane": crane, "between_bays": arguments.between_bays}
    shared["crane_at"] = arguments.crane_at
    shared["history"] = log
    yard = Yard(inventory)
    if arguments.store is None:
        return yard.dig(arguments.retrieve, policy=arguments.policy, **shared)
    is_ordered = any(block.kind != UNKNOWN for block in inventory.blocks)
    if arguments.departure is None and is_ordered and not arguments.history:
        raise CrpError("--store needs --departure: a date, a priority, or 'stays'")
    box = Container(
        arguments.store,
        departure=arguments.departure,
        size=arguments.size,
        reefer=arguments.reefer,
        dangerous=arguments.dangerous,
        oog=arguments.oog,
        full=not arguments.empty_box,
        weight=arguments.weight,
        groups=dict(map(_group, arguments.group or ())),
    )
    plan = yard.place(box, **shared)
    if options.weight_step is None and arguments.weight is not None:
        options.warn("--weight is not used without --weight-step")
    if arguments.group and not arguments.history:
        options.warn("--group tells nothing of the stay without --history")
    return plan


def _group(written: str) -> tuple[str, str]:
    header, equals, value = written.partition("=")
    if not equals:
        raise CrpError(f"--group takes HEADER=VALUE, not {shown(written)}")
    return header, value
