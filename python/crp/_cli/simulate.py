"""`crp simulate`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from crp._api.yard import Yard, inventory_of
from crp._cli.inputs import read_options
from crp._cli.output import check_can_plot, format_of
from crp._model.checks import whole_number
from crp._model.online import MOST_RUNS
from crp._model.yard.crane import parsed_crane
from crp._model.yard.options import checked_advice_options, checked_night_budget
from crp._runs import inputs
from crp._runs.tally import ALL_SOLVED, SOME_UNSOLVED
from crp._solving.progress import progress_bar
from crp._solving.yard.advice import adviser
from crp._solving.yard.simulation import simulate
from crp._write.files import save, write_report
from crp._write.simulation import FORMATS, Scenario, SimulationReport
from crp._write.streams import progress_lines, say

_MANY_CONTAINERS = 2_000


def run(arguments: Namespace) -> int:
    format_, crane = format_of(arguments, FORMATS), parsed_crane(arguments.crane)
    advice_options = checked_advice_options("auto", arguments.window, crane, arguments.between_bays)
    checked_night_budget(arguments.budget, None)
    runs = None if arguments.runs is None else whole_number("--runs", arguments.runs, 2, MOST_RUNS)
    check_can_plot(arguments.plot)
    options = replace(
        read_options(arguments),
        compares_bays=advice_options.window is not None,
        compares_blocks=True,
        needs_order=arguments.budget is not None,
    )
    inventory, faulty = inputs.one_yard(
        arguments.paths, [arguments.output, arguments.plot], options
    )
    if advice_options.window:
        inventory = inventory.with_true_dates([])
    yard, blocks = Yard(inventory), inventory.blocks
    left_out = {f"{bay.name}: left out: {bay.error}": None for bay in faulty}

    def scenario(name: str, policy: str, state: Yard, moves_ahead: int = 0) -> Scenario:
        with _progress(name, len(state)) as advance:
            with_policy = advice_options._replace(policy=policy)
            found = simulate(
                inventory_of(state), with_policy, runs, arguments.seed, arguments.threads, advance
            )
        left_out.update({f"{id_}: left out: {why}": None for id_, why in found.unplanned.items()})
        return Scenario(name, found.mean, found.error, moves_ahead, found.runs, found.seconds)

    leaving = [
        [t for t in adviser(b, advice_options).turns.of_boxes if t is not None] for b in blocks
    ]
    if all(len(set(turns)) == len(turns) for turns in leaving):
        say("note: no departures in a block are equal, so nothing is random (--window groups them)")
    scenarios = [scenario(policy, policy, yard) for policy in ("leveling", "auto")]
    if arguments.budget is not None:
        night = yard.premarshal(
            budget=arguments.budget,
            window=arguments.window,
            crane=crane,
            between_bays=arguments.between_bays,
            threads=arguments.threads,
            progress=sys.stderr.isatty(),
        )
        scenarios.append(
            scenario("auto after pre-marshalling", "auto", night.after, night.relocations)
        )
    for line in left_out:
        say(line)
    bays = len({(i, c.slot.bay) for i, b in enumerate(blocks) for c in b.containers if c.slot})
    report = SimulationReport(scenarios, bays, sum(map(len, leaving)))
    write_report(report, FORMATS[format_], arguments.output)
    if arguments.plot:
        save(report, FORMATS, arguments.plot)
    return SOME_UNSOLVED if left_out else ALL_SOLVED


def _progress(task: str, containers: int) -> AbstractContextManager[Callable[[int], None] | None]:
    if sys.stderr.isatty() or containers < _MANY_CONTAINERS:
        return progress_bar(sys.stderr.isatty(), 100, transient=True, task=task)
    return nullcontext(progress_lines(100, f"per cent ({task})", steps=4))
