"""`crp advise`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace

from crp._cli.inputs import read_options
from crp._cli.output import format_of
from crp._model.checks import shown
from crp._model.errors import CrpError, InfeasibleBay, InvalidBay
from crp._model.yard.container import Container
from crp._model.yard.crane import parsed_crane
from crp._model.yard.departures import UNKNOWN
from crp._model.yard.plan import YardPlan
from crp._model.yard.windows import Window
from crp._model.yard.yard import Yard
from crp._read.log.visits import read_log
from crp._read.options import ReadOptions
from crp._runs import inputs
from crp._runs.streams import ALL_SOLVED, SOME_UNSOLVED, say, write_bytes, writing_to
from crp._write.work_list import csv_rows
from crp._write.workbook import workbook_of
from crp._write.yard import work_list
from crp._write.yard.advice import Answer

_OF_ARRIVALS = ("departure", "size", "reefer", "dangerous", "oog", "empty_box", "weight", "group")


def run(arguments: Namespace) -> int:
    format_, window, notes = format_of(arguments), Window.parse(arguments.window), list[str]()
    is_arrival = arguments.store is not None
    for name in (name for name in _OF_ARRIVALS if getattr(arguments, name) and not is_arrival):
        raise CrpError(f"--{name.replace('_', '-')} is for --store")
    options = read_options(arguments, notes)
    options = replace(options, compares_bays=is_arrival, compares_blocks=True, needs_order=False)
    yard, faulty = inputs.one_yard(arguments.paths, [arguments.output], options)
    inputs.input_files([arguments.history] if arguments.history else [], [arguments.output])
    if count := len(faulty) + sum(len(block.faulty_bays) for block in yard._blocks):
        options.warn(f"{count:,} faulty bays have stacks that are left out (crp show lists them)")
    try:
        plan = _advice(yard, arguments, options)
    except (InfeasibleBay, InvalidBay) as error:
        say(f"error: {error}")
        return SOME_UNSOLVED
    [work] = plan._work.values()
    answer = Answer(work, window)
    if format_ == "xlsx":
        lists = {"By bay": answer.jobs()}
        write_bytes(arguments.output, workbook_of(lists, work_list.FIELDS, notes, options.warn))
        return ALL_SOLVED
    with writing_to(arguments.output) as write:
        if format_ == "csv":
            write(work_list.CSV_HEADER + csv_rows(answer.jobs()))
        else:
            write(answer.as_json(arguments.policy) if format_ == "json" else answer.as_text())
    return ALL_SOLVED


def _advice(yard: Yard, arguments: Namespace, options: ReadOptions) -> YardPlan:
    crane = parsed_crane(arguments.crane)
    shared = {"window": arguments.window, "crane": crane, "between_bays": arguments.between_bays}
    if arguments.history:
        named = {field: own for field, own in options.columns.items() if field == "expected"}
        shared["history"] = read_log(arguments.history, replace(options, columns=named))
    if arguments.store is None:
        return yard.dig(arguments.retrieve, policy=arguments.policy, **shared)
    is_ordered = any(block.kind != UNKNOWN for block in yard._blocks)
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
    has_lengths = any(feet for block in yard._blocks for feet in block.lengths)
    if has_lengths != (arguments.size is not None):
        options.warn("the box is taken to be as long as those in the yard")
    if options.weight_step is not None and arguments.weight is None:
        options.warn("the weight step cannot hold for a box without --weight")
    return plan


def _group(written: str) -> tuple[str, str]:
    header, equals, value = written.partition("=")
    if not equals:
        raise CrpError(f"--group takes HEADER=VALUE, not {shown(written)}")
    return header, value
