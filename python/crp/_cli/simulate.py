"""`crp simulate`."""

from __future__ import annotations

import math
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass, replace
from typing import Any

from crp import _core
from crp._cli.inputs import read_options
from crp._cli.output import format_of
from crp._model.bay import Bay, has_ties
from crp._model.checks import checked_seed, whole_number
from crp._model.errors import CrpError, FormatError, InfeasibleBay, InvalidBay
from crp._model.online import MOST_RUNS, Simulation
from crp._model.plan import Plan
from crp._model.request import checked_sorting
from crp._read.entry import Rejected
from crp._read.yard.windows import Window, regrouped
from crp._runs import inputs
from crp._runs.streams import ALL_SOLVED, SOME_UNSOLVED, progress_lines, say, writing_to
from crp._solving import native
from crp._solving.progress import progress_bar
from crp._solving.rearranging import plan_each
from crp._solving.window import in_chunks, local_threads
from crp._write import forecast
from crp._write.forecast import Scenario

_PRECISION = 0.01
_FEWEST_RUNS, _MOST_RUNS = 4, 20_000
_FIRST_SAMPLE = 400
_MANY_BAYS = 100


def run(arguments: Namespace) -> int:
    format_, window = format_of(arguments), Window.parse(arguments.window)
    if format_ not in ("text", "json", "csv"):
        raise CrpError("crp simulate writes text, json or csv")
    request = checked_sorting("auto", arguments.budget, None, None, arguments.threads)
    runs = None if arguments.runs is None else whole_number("--runs", arguments.runs, 2, MOST_RUNS)
    if arguments.plot:
        forecast.check_can_plot(arguments.plot)
    options = replace(read_options(arguments), compares_bays=window is not None)
    entries = inputs.all_entries(arguments.paths, [arguments.output, arguments.plot], options)
    bays = []
    for entry in entries:
        try:
            if isinstance(entry, Rejected):
                raise entry.error
            bay = regrouped(entry, window).bay
            native.simulate(bay, "em", 1, 0, None)
            bays.append(bay)
        except (InvalidBay, InfeasibleBay, FormatError) as error:
            say(f"{entry.name}: left out: {error}")
    if not any(map(has_ties, bays)):
        say("note: no departures in a bay are equal, so nothing is random (--window groups them)")
    with local_threads(request.threads) as pool:
        yard = _Simulator(pool, runs, checked_seed(arguments.seed))
        scenarios = [yard.scenario(policy, policy, bays) for policy in ("leveling", "auto")]
        if request.budget is not None:
            with _progress("sorting", len(bays)) as report:
                chunks = plan_each(bays, [None] * len(bays), request, None, report)
                plans = [plan for chunk in chunks for plan in chunk]
            tidied = [
                p.after if isinstance(p, Plan) else b for p, b in zip(plans, bays, strict=True)
            ]
            spent = sum(plan.relocations for plan in plans if isinstance(plan, Plan))
            scenario = yard.scenario("auto after pre-marshalling", "auto", tidied)
            scenarios.append(scenario._replace(moves_ahead=spent))
    trucks = sum(priority is not None for bay in bays for stack in bay.stacks for priority in stack)
    with writing_to(arguments.output) as write:
        if format_ == "text":
            write(forecast.as_text(scenarios, len(bays), trucks))
        else:
            write((forecast.as_json if format_ == "json" else forecast.as_csv)(scenarios))
    if arguments.plot:
        forecast.plot(scenarios, arguments.plot)
    return ALL_SOLVED if len(bays) == len(entries) else SOME_UNSOLVED


def _progress(task: str, total: int) -> AbstractContextManager[Callable[[int], None] | None]:
    if sys.stderr.isatty() or total < _MANY_BAYS:
        return progress_bar(sys.stderr.isatty(), total, transient=True, task=task)
    return nullcontext(progress_lines(total, f"bays ({task})", steps=4))


@dataclass
class _Simulator:
    pool: Any
    runs: int | None
    """Unless given, as many as bring each total within 1%."""
    seed: int

    def scenario(self, name: str, policy: str, bays: Sequence[Bay]) -> Scenario:
        runs = self.runs or max(_FEWEST_RUNS, _FIRST_SAMPLE // max(len(bays), 1))
        while True:
            found = self._total(name, policy, bays, runs)
            shortfall = found.error / (_PRECISION * (found.relocations or 1))
            if self.runs or shortfall <= 1 or runs >= _MOST_RUNS:
                return found
            runs = min(math.ceil(1.2 * runs * shortfall**2), _MOST_RUNS)

    def _total(self, name: str, policy: str, bays: Sequence[Bay], runs: int) -> Scenario:
        # Each bay has its own orders, so that the errors are independent.
        cases = [(bay, (self.seed + place) % 2**64) for place, bay in enumerate(bays)]
        results: list[Simulation] = []
        chunks = in_chunks(self.pool, 100, _simulate_chunk, cases, policy, runs)
        with _progress(name, len(bays)) as report, closing(chunks):
            for chunk in chunks:
                results += chunk
                if report:
                    report(len(results))
        error = math.sqrt(sum(result.error**2 for result in results))
        return Scenario(name, sum(result.mean for result in results), error, 0, runs)


def _simulate_chunk(
    cases: Sequence[tuple[Bay, int]], policy: str, runs: int, cancel: _core.Cancel
) -> list[Simulation]:
    return [native.simulate(bay, policy, runs, seed, cancel) for bay, seed in cases]
