"""`crp simulate`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from crp._cli.inputs import read_options
from crp._cli.output import format_of
from crp._model.checks import whole_number
from crp._model.errors import CrpError
from crp._model.online import MOST_RUNS
from crp._model.yard.crane import parsed_crane
from crp._model.yard.orders import checked_asking, checked_night
from crp._model.yard.yard import Yard
from crp._runs import inputs
from crp._runs.streams import ALL_SOLVED, SOME_UNSOLVED, progress_lines, say, writing_to
from crp._solving.progress import progress_bar
from crp._solving.yard.advice import adviser
from crp._solving.yard.simulation import simulate
from crp._write import forecast
from crp._write.forecast import Scenario

_MANY_CONTAINERS = 2_000


def run(arguments: Namespace) -> int:
    format_, crane = format_of(arguments), parsed_crane(arguments.crane)
    asking = checked_asking("auto", arguments.window, crane, arguments.between_bays)
    if format_ not in ("text", "json", "csv"):
        raise CrpError("crp simulate writes text, json or csv")
    checked_night(arguments.budget, None)
    runs = None if arguments.runs is None else whole_number("--runs", arguments.runs, 2, MOST_RUNS)
    if arguments.plot:
        forecast.check_can_plot(arguments.plot)
    options = replace(
        read_options(arguments),
        compares_bays=asking.window is not None,
        compares_blocks=True,
        needs_order=arguments.budget is not None,
    )
    yard, faulty = inputs.one_yard(arguments.paths, [arguments.output, arguments.plot], options)
    left_out = {f"{bay.name}: left out: {bay.error}": None for bay in faulty}

    def scenario(name: str, policy: str, state: Yard, moves_ahead: int = 0) -> Scenario:
        with _progress(name, len(state)) as advance:
            own = asking._replace(policy=policy)
            found = simulate(state, own, runs, arguments.seed, arguments.threads, advance)
        left_out.update({f"{id_}: left out: {why}": None for id_, why in found.unplanned.items()})
        return Scenario(name, found.mean, found.error, moves_ahead, found.runs, found.seconds)

    leaving = [
        [t for t in adviser(b, asking).turns.of_boxes if t is not None] for b in yard._blocks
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
    bays = len({(i, c.slot[1]) for i, b in enumerate(yard._blocks) for c in b.containers if c.slot})
    with writing_to(arguments.output) as write:
        if format_ == "text":
            write(forecast.as_text(scenarios, bays, sum(map(len, leaving))))
        else:
            write((forecast.as_json if format_ == "json" else forecast.as_csv)(scenarios))
    if arguments.plot:
        forecast.plot(scenarios, arguments.plot)
    return SOME_UNSOLVED if left_out else ALL_SOLVED


def _progress(task: str, containers: int) -> AbstractContextManager[Callable[[int], None] | None]:
    if sys.stderr.isatty() or containers < _MANY_CONTAINERS:
        return progress_bar(sys.stderr.isatty(), 100, transient=True, task=task)
    return nullcontext(progress_lines(100, f"per cent ({task})", steps=4))
