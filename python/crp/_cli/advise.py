"""`crp advise`."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

import crp
from crp._cli.inputs import read_options
from crp._cli.output import format_of
from crp._model.bay import Bay
from crp._model.checks import shown
from crp._model.errors import CrpError, InfeasibleBay
from crp._model.online import unknown_container
from crp._model.plan import Plan
from crp._read.entry import Entry, Rejected
from crp._read.options import ReadOptions
from crp._read.yard.departures import one_departure
from crp._read.yard.sizes import footing
from crp._read.yard.windows import Regrouped, Window, regrouped
from crp._runs import inputs
from crp._runs.streams import ALL_SOLVED, SOME_UNSOLVED, say, write_bytes, writing_to
from crp._write import advice
from crp._write.work_list import CSV_HEADER, csv_rows, jobs


def run(arguments: Namespace) -> int:
    format_, window, notes = format_of(arguments), Window.parse(arguments.window), list[str]()
    if arguments.store is None and (arguments.departure or arguments.size):
        raise CrpError("--departure and --size are for --store")
    feet = None if arguments.size is None else footing(arguments.size)
    if arguments.size is not None and feet is None:
        raise CrpError(
            f"--size takes a length in feet or an ISO 6346 code, not {shown(arguments.size)}"
        )
    options = read_options(arguments, notes)
    options = replace(options, compares_bays=arguments.store is not None, arriving_feet=feet)
    entries = inputs.all_entries(arguments.paths, [arguments.output], options)
    try:
        if arguments.store is None:
            bay, container = _find(entries, arguments.retrieve)
            plan = crp.dig(regrouped(bay, window).bay, container, policy=arguments.policy)
        else:
            plan = _store(entries, arguments, window, options)
    except (InfeasibleBay, crp.InvalidBay) as error:
        say(f"error: {error}")
        return SOME_UNSOLVED
    if format_ == "xlsx":
        from crp._write.workbook import workbook

        write_bytes(arguments.output, workbook([plan], notes, options.warn))
        return ALL_SOLVED
    with writing_to(arguments.output) as write:
        if format_ == "csv":
            write(CSV_HEADER + csv_rows(jobs(plan)))
        else:
            write(advice.as_json(plan) if format_ == "json" else advice.as_text(plan))
    return ALL_SOLVED


def _ids(entry: Entry) -> list[str | int]:
    if isinstance(entry, Rejected):
        return list(entry.ids)
    return [id_ for ids in entry.ids or () for id_ in ids if id_ is not None]


def _holders(entries: Sequence[Entry], wanted: str) -> list[tuple[Entry, str | int]]:
    """Case and spaces count only where they tell two ids apart."""
    plain = "".join(wanted.upper().split())
    alike = [
        (e, id_) for e in entries for id_ in _ids(e) if "".join(str(id_).upper().split()) == plain
    ]
    return [(entry, id_) for entry, id_ in alike if str(id_) == wanted] or alike


def _find(entries: Sequence[Entry], wanted: str) -> tuple[Bay, str | int]:
    if not (holders := _holders(entries, wanted)):
        raise unknown_container(wanted, (id_ for entry in entries for id_ in _ids(entry)), "yard")
    entry, container = holders[0]
    if isinstance(entry, Rejected):
        raise crp.InvalidBay(f"{shown(wanted)} is in {entry.name}, which is faulty: {entry.error}")
    if len(holders) > 1:
        raise CrpError(f"{shown(wanted)} is in {entry.name} and in {holders[1][0].name}")
    return entry, container


def _store(
    entries: Sequence[Entry], arguments: Namespace, window: Window | None, options: ReadOptions
) -> Plan:
    """In the bay where it blocks least and fits closest, and which can then still be emptied."""
    if arguments.departure is None:
        raise CrpError("--store needs --departure: a date, a priority, or 'stays'")
    for entry, _ in _holders(entries, arguments.store):
        raise CrpError(f"{shown(arguments.store)} is in the yard already, in {entry.name}")
    if lost := [e for e in entries if isinstance(e, Rejected) and not e.ids]:
        raise crp.InvalidBay(
            f"no slot is sure to be free while a container's place is unknown: {lost[0].error}"
        )
    departure = one_departure(arguments.departure, options.date_order)
    choices: list[tuple[tuple[float, bool, float], int, Plan]] = []
    for bay in _bays_for_size(entries, options):
        if any(len(stack) != bay.max_height for stack in bay.stacks):
            grouped = regrouped(bay, window, departure)
            plan = crp.place(grouped.bay, grouped.arriving, id=arguments.store, windows=True)
            choices.append((_harm(grouped, plan), len(choices), plan))
    if not choices:
        size = f" where a {options.arriving_feet} ft box may stand" if options.arriving_feet else ""
        raise InfeasibleBay(f"the yard is full: no bay{size} has a free slot (see --max-height)")
    plans = [plan for *_, plan in sorted(choices)]
    return next((plan for plan in plans if _can_be_emptied(plan.after)), plans[0])


def _bays_for_size(entries: Sequence[Entry], options: ReadOptions) -> list[Bay]:
    bays = [entry for entry in entries if isinstance(entry, Bay)]
    if faulty := len(entries) - len(bays):
        options.warn(f"{faulty:,} faulty bays are left out (crp show lists them)")
    lengths, feet = {bay._site.feet for bay in bays if bay._site} - {None}, options.arriving_feet
    if feet is None and len(lengths) > 1:
        raise CrpError("the yard has bays for several lengths of box; give this one's with --size")
    if feet is None or not lengths:
        if feet or lengths:
            options.warn("the box is taken to be as long as those in the yard")
        return bays
    return [bay for bay in bays if bay._site and bay._site.feet == feet]


def _harm(grouped: Regrouped, plan: Plan) -> tuple[float, bool, float]:
    """The chance that it blocks, whether it takes an empty stack, and how badly it fits."""
    own = grouped.values[grouped.arriving]
    under = [grouped.values[priority] for priority in plan.bay.stacks[plan.moves[0].target or 0]]
    earliest = min(under, default=math.inf)
    if own == earliest:
        return (0 if own == math.inf else 1 - 1 / (1 + under.count(own))), not under, 0
    return float(own > earliest), not under, -earliest if own > earliest else earliest - own


def _can_be_emptied(bay: Bay) -> bool:
    try:
        crp.simulate(bay, "em", runs=1)
    except InfeasibleBay:
        return False
    return True
