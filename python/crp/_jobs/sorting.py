"""Pre-marshalling toward goals, under a budget, or by `ilp`."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from itertools import islice
from typing import Any

from crp._jobs.goals import Goals
from crp._jobs.planning import Run
from crp._model.bay import Bay, blockers
from crp._model.entry import Entry, Rejected
from crp._model.errors import CrpError
from crp._model.plan import Plan
from crp._model.request import Request, checked_request
from crp._read.entry import Found
from crp._read.json_bays import parsed
from crp._runs.feed import Feed
from crp._runs.streams import say
from crp._solving import native
from crp._solving.rearranging import plan_each
from crp._write.results import Change, Result

_RETRIEVAL_EFFORT = 0.05


class WholeRun(Run):
    """Reads all the bays before it plans any."""

    streams = False
    goals: Goals | None = None

    def goal_of(self, entry: Entry, place: int) -> Bay | CrpError | None:
        return self.goals.of(entry, place) if self.goals else None

    def results(self, feed: Feed[Found], executor: Any) -> Generator[list[Result], None, None]:
        listed, request = list(parsed(feed, self.options)), self.request
        finished = self.tally.total
        goals = [self.goal_of(entry, place) for place, entry in enumerate(listed, finished)]
        bays = [entry.error if isinstance(entry, Rejected) else entry for entry in listed]
        if request.budget is not None:
            # What is best for the whole yard is also best for the bays that a resumed run has left.
            request = request._replace(budget=max(request.budget - self.resumed.relocations, 0))
        if executor is not None:
            request = request._replace(threads=1)
        cases = iter(zip(listed, goals, strict=True))
        with closing(plan_each(bays, goals, request, executor, self.advance)) as chunks:
            for outcomes in chunks:
                results = [
                    Result(entry, outcome, goal if isinstance(goal, Bay) else None)
                    for (entry, goal), outcome in zip(
                        islice(cases, len(outcomes)), outcomes, strict=True
                    )
                ]
                yield results if request.budget is None else _with_planned(results, request)


def _with_planned(results: list[Result], request: Request) -> list[Result]:
    """Adds the relocations that emptying each bay would take, before and after, and sums up."""
    plans = [result.outcome for result in results if isinstance(result.outcome, Plan)]
    bays = list(dict.fromkeys(bay for plan in plans for bay in (plan.bay, plan.after)))
    retrieval = checked_request(effort=_RETRIEVAL_EFFORT, threads=request.threads)
    counts = {
        bay: outcome.relocations if isinstance(outcome, Plan) else None
        for bay, outcome in zip(bays, native.solve_each(bays, retrieval), strict=True)
    }
    planned = {}
    for plan in plans:
        before, after = counts[plan.bay], counts[plan.after]
        if before is not None and after is not None:
            planned[plan.bay] = Change(before, after)
    spent, worked = sum(p.relocations for p in plans), sum(p.relocations > 0 for p in plans)
    stuck = len({plan.bay for plan in plans} - planned.keys())
    left = sum((Change(blockers(p.bay), blockers(p.after)) for p in plans), Change(0, 0))
    total = sum((planned[plan.bay] for plan in plans if plan.bay in planned), Change(0, 0))
    say(
        f"{spent:,} of {request.budget:,} moves, in {worked:,} of {len(plans):,} bays: "
        f"blockers {left}, planned relocations {total}"
        + f" (without {stuck:,} bays that cannot be emptied)"
        * bool(stuck)
    )
    return [
        result._replace(planned=planned.get(result.entry))
        if isinstance(result.entry, Bay)
        else result
        for result in results
    ]
