"""Replays a log under each policy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from crp import _core
from crp._model.bays.core_forms import core_errors
from crp._model.bays.request import cores
from crp._model.errors import CrpError
from crp._model.labels import listed
from crp._model.notices import warn
from crp._model.spelling import spelled
from crp._model.yards.backtest import (
    Appointments,
    Change,
    PolicyRun,
    ReplayedLog,
    cost_a_box,
)
from crp._model.yards.backtest_options import BacktestOptions
from crp._model.yards.fleet import needs_weights
from crp._model.yards.ground import Ground
from crp._model.yards.moves import YardSlot
from crp._model.yards.options import AdviceOptions
from crp._model.yards.policies import ACTUAL, BACKTEST_POLICIES, SIMPLE_RULES
from crp._model.yards.visits import VisitLog
from crp._model.yards.windows import Window
from crp._solving.progress import progress_bar
from crp._solving.tasks import TaskQueue, local_threads
from crp._solving.yards.actual import actual_moves
from crp._solving.yards.categories import Ways, ways_to_group
from crp._solving.yards.opening import check_opening, own_slots_of
from crp._solving.yards.own_policy import Asking
from crp._solving.yards.trials import Categories, Trial, core_backtest, expected_departures

_USUAL_WINDOW = Window(4 * 3_600.0, is_time=True)
_VISITS_TO_CHOOSE_BY = 30_000
"""The ways of grouping are compared on this many of the first visits that count."""
_MIN_MAX = "min-max"
"""`hindsight` is this rule where that does better than `auto`."""
_OTHERWISE = "otherwise"
"""`auto` with appointments if the others have none, and without if they have."""
_LONGEST_QUEUE = 86_400
_SHORTEST_OVERLOAD = 3_600
"""Less work than this overloads no crane, however short the log is."""
_SHORTEST_STAY_IN_SECONDS = 600
"""A log of plain numbers whose stays are shorter than this is hardly in seconds."""


class _Replay(NamedTuple):
    core: _core.Backtest
    trial: Trial


def replay(
    log: VisitLog,
    grounds: list[Ground],
    options: AdviceOptions,
    chosen: BacktestOptions,
    since: float,
    progress: bool,
) -> ReplayedLog:
    """It counts from so long `since` the log's start."""
    if options.window:
        options.window.check_fits(log.kind, "the log")
    log = log.scrambled(chosen.seed)
    grounds = [it.weighed(needs_weights(options.crane, options.cranes)) for it in grounds]
    policies = _policies(log, chosen.policies)
    ways = ways_to_group(log, chosen.category, options.window)
    core = core_backtest(log, grounds, options, chosen.punctual, chosen.seed)
    opening = [slot and YardSlot(slot.block, slot.stack, slot.tier) for slot in core.opening()]
    check_opening(log, own_slots_of(log, grounds), opening)
    result = ReplayedLog(
        log,
        grounds,
        runs={},
        opening=opening,
        window=options.window,
        since=since,
        prices=options.prices,
        crane=options.crane,
        between_bays=options.between_bays,
        seed=chosen.seed,
        punctual=chosen.punctual,
        cranes=options.cranes,
    )
    # These come first, since they may fail, and run on the caller's own thread.
    own_runs = _own_runs(core, log, grounds, options, chosen)
    tasks = {
        name: _Replay(core, _best_trial(core, result, name, ways))
        for name in policies
        if name != ACTUAL and name not in own_runs
    }
    if "hindsight" in tasks:
        tasks[_MIN_MAX] = _Replay(core, Trial(_MIN_MAX, has_hindsight=True))
    if window := _window_to_weigh(log, options.window, policies):
        otherwise = options._replace(window=None if options.window else window)
        tasks[_OTHERWISE] = _Replay(core_backtest(log, grounds, otherwise), Trial("auto"))
    arrivals = len(log.visits) - log.opening if progress else None
    made = _run(list(tasks.values()), chosen.seed, options.lift_seconds, arrivals)
    runs = dict(zip(tasks, made, strict=True))
    if "hindsight" in runs:
        runs["hindsight"] = min(runs["hindsight"], runs[_MIN_MAX], key=partial(_rank, result))
    if ACTUAL in policies:
        runs[ACTUAL] = _run_of(core.timed(actual_moves(log, grounds)))
    result = replace(result, runs={name: (runs | own_runs)[name] for name in policies})
    if "category" in tasks:
        result = replace(
            result, category=_headers(log, tasks["category"].trial.categories, options)
        )
    if overload := _overload(result):
        warn("crane_overloaded", overload)
    if window is None:
        return result
    costs = [cost_a_box(result.result_of("auto", runs[name])) for name in ("auto", _OTHERWISE)]
    without, booked = reversed(costs) if options.window else costs
    return replace(result, appointments=Appointments(window, without, booked))


def _policies(log: VisitLog, named: list[str] | None) -> list[str]:
    if named and ACTUAL in named and not log.relocations:
        raise CrpError("the policy actual needs a log that records the terminal's own relocations")
    return named or ([*BACKTEST_POLICIES, ACTUAL] if log.relocations else [*BACKTEST_POLICIES])


def _own_runs(
    core: _core.Backtest,
    log: VisitLog,
    grounds: list[Ground],
    options: AdviceOptions,
    chosen: BacktestOptions,
) -> dict[str, PolicyRun]:
    if not chosen.own:
        return {}
    expected = expected_departures(log, grounds, options, chosen.punctual, chosen.seed)
    with core_errors():
        return {
            name: _run_of(core.run_by(Asking(name, policy, log, grounds, expected)))
            for name, policy in chosen.own.items()
        }


def _best_trial(core: _core.Backtest, result: ReplayedLog, policy: str, ways: Ways) -> Trial:
    """The policy's trial, with the way of grouping that serves it best."""
    if policy == "hindsight":
        return Trial("auto", has_hindsight=True)
    if policy not in ("category", "later"):
        return Trial(policy)

    def costs(some: list[Categories]) -> list[tuple[int, float]]:
        visits = result.first_counted + _VISITS_TO_CHOOSE_BY
        tasks = [_Replay(core, Trial(policy, way, visits=visits)) for way in some]
        return [_rank(result, run) for run in _run(tasks, 0, 0.0, None)]

    return Trial(policy, ways.best(costs))


def _rank(result: ReplayedLog, run: PolicyRun) -> tuple[int, float]:
    """The better of two runs turns fewer away, or else costs less."""
    totals = result.result_of("", run)
    return totals.turned_away, cost_a_box(totals)


def _window_to_weigh(log: VisitLog, given: Window | None, policies: Sequence[str]) -> Window | None:
    """The appointments whose worth the answer tells. There are none if it has no answer."""
    has_answer = "auto" in policies and not set(policies).isdisjoint(SIMPLE_RULES)
    if not (has_answer and log.has_unannounced):
        return None
    return given or (_USUAL_WINDOW if log.has_dates else None)


def _run(
    tasks: Sequence[_Replay], seed: int, lift_seconds: float, arrivals: int | None
) -> list[PolicyRun]:
    """With the log's count of `arrivals`, a bar shows how far the runs of `auto` have come."""

    def run(task: _Replay) -> PolicyRun:
        with core_errors():
            return _run_of(task.core.run(task.trial, seed, lift_seconds))

    tuning = [task.core for task in tasks if task.trial.policy == "auto"]
    total = len(tuning) * (arrivals or 0)
    runs = []
    with (
        local_threads(cores()) as pool,
        TaskQueue[PolicyRun](pool, 1) as queue,
        progress_bar(total > 0, total, transient=True, task="replaying") as advance,
    ):
        for task in tasks:
            queue.submit(1, run, task)
        while len(queue):
            if (done := queue.oldest(timeout=0.1)) is not None:
                runs.append(done)
            if advance:
                advance(sum(core.progress() for core in set(tuning)))
    return runs


def _run_of(made: _core.PolicyRun) -> PolicyRun:
    changes = [Change(*change) for change in made.changes]
    return PolicyRun(made.packed, made.turned_away, changes, made.schedule)


def _headers(log: VisitLog, categories: Categories, options: AdviceOptions) -> tuple[str, ...]:
    is_expected = options.window or log.has_expected
    by_day = ["the day of the expected departure"] if categories.day and is_expected else []
    return (*(log.groupings[column] for column in categories.columns), *by_day)


def _overload(result: ReplayedLog) -> str | None:
    """A warning if a crane has more work than the log has time, or falls a day behind."""
    log = result.log
    if not log.has_dates and log.median_stay < _SHORTEST_STAY_IN_SECONDS:
        return None
    behind = {
        name: totals.longest_wait
        for name, totals in ((name, run.totals()) for name, run in result.runs.items())
        if totals.busiest > max(log.end - log.start, _SHORTEST_OVERLOAD)
        or totals.longest_wait > _LONGEST_QUEUE
    }
    if not behind:
        return None
    advice = f"each block has one crane, so check the layout's blocks and {spelled('crane')}"
    if result.cranes:
        advice = f"check {spelled('cranes')}"
    return (
        f"a crane cannot keep up with the log under {listed(list(behind), 7)}: a truck waits up to "
        f"{max(behind.values()) / 3600:,.1f} hours; {advice}"
    )
