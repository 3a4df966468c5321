"""Calls into the Rust core for single bays.

It is imported on first use, so that `crp.reference` runs without the core.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from importlib import import_module
from itertools import combinations
from time import perf_counter
from typing import NamedTuple

from crp import _core
from crp._model.bays.bay import PLAN_HINT, Bay, rules_of
from crp._model.bays.core_forms import (
    CoreBay,
    Fault,
    core_bay,
    core_errors,
    core_height,
    error_for,
    fits_64_bits,
)
from crp._model.bays.goal import Goal, matched
from crp._model.bays.metrics import Metrics
from crp._model.bays.online import Arrival, Simulation
from crp._model.bays.padding import padded, padding
from crp._model.bays.plan import AnyPair, Plan, new_plan, with_steps
from crp._model.bays.request import Request
from crp._model.errors import CrpError, InfeasibleBay, NoPlanFound
from crp._model.yards.bay_rules import as_block, first_legal
from crp._model.yards.crane import Crane
from crp._model.yards.options import PlanOptions

_OWN_SEARCHES = ("auto", "beam", "exact", "ilp")

# Tests set these to take the slower paths.
force_portable = False
force_wide = False


class _Backend(NamedTuple):
    force_portable: bool
    force_wide: bool


@lru_cache(maxsize=64)
def _settings(request: Request, portable: bool, wide: bool) -> _core.Settings:
    if request.method == "ilp":
        # Up to 1.13, highspy crashes if one of the core's threads is the first to import it.
        import_module("crp._solving.highs")
    return _core.Settings(request, _Backend(portable, wide))


def settings(request: Request) -> _core.Settings:
    return _settings(request, force_portable, force_wide)


def _for_search(bay: Bay, request: Request) -> CoreBay:
    return core_bay(padded(bay, sorts=request.sorts) if rules_of(bay) else bay)


def solve(bay: Bay, request: Request) -> Plan:
    started = perf_counter()
    # `core_errors` would add a tenth to the time of an easy bay.
    try:
        solution = _core.solve(_for_search(bay, request), settings(request))
    except _core.Failure as failure:
        raise error_for(Fault.of(*failure.args), bay) from None
    return _plan_of(bay, solution, perf_counter() - started, request)


def solve_each(bays: Sequence[Bay], request: Request) -> list[Plan | CrpError]:
    """A plan or an error for each bay, without loading NumPy."""
    searched = (_for_search(bay, request) for bay in bays)
    results = _core.solve_bays(searched, settings(request), None)
    faults = results.faults()
    seconds = results.seconds()
    outcomes: list[Plan | CrpError] = []
    for index, (bay, solution) in enumerate(zip(bays, results.solutions(), strict=True)):
        if solution is None:
            outcomes.append(error_for(Fault.of(faults[index]), bay))
            continue
        try:
            outcomes.append(_plan_of(bay, solution, seconds[index], request))
        except (InfeasibleBay, NoPlanFound) as error:
            outcomes.append(error.with_traceback(None))
    return outcomes


def _plan_of(
    bay: Bay,
    solution: _core.Solution,
    elapsed: float,
    request: Request,
) -> Plan:
    plan = new_plan(
        bay,
        request.method,
        solution.steps,
        relocations=solution.relocations,
        lower_bound=solution.lower_bound,
        elapsed=elapsed,
        restricted=request.restricted,
        goal="sorted" if request.sorts else None,
    )
    return _within_rules(plan, solution, request) if rules_of(bay) else plan


def _within_rules(plan: Plan, solution: _core.Solution, request: Request) -> Plan:
    """A plan that keeps the rules.

    The search knows only heights, so if its plan breaks another rule, other searches are tried.
    """
    searched = _for_search(plan.bay, request)
    started = perf_counter() - plan.elapsed

    def spelled_out(found: _core.Solution) -> Plan:
        # The retrievals are filled in on the padded bay, since the plan may have moved the padding.
        steps = found.steps if request.sorts else tuple(_core.crane_moves(searched, found.steps))
        return with_steps(plan, steps, found.relocations)

    def by_simpler_search() -> Plan | None:
        simpler = (
            request._replace(method="greedy")
            if request.sorts
            else request._replace(restricted=True)
        )
        [found] = _core.solve_bays([searched], settings(simpler), None).solutions()
        return found and spelled_out(found)

    def of_moves(moves: list[_core.StackMove]) -> Plan:
        pairs = tuple((move.source, move.target) for move in moves)
        return with_steps(plan, pairs, sum(target is not None for _, target in pairs))

    def yard_options() -> PlanOptions:
        time_left = request.time_limit and max(request.time_limit - (perf_counter() - started), 0.0)
        return PlanOptions(
            Crane(0, 0, 0),
            "never",
            time_left,
            request.effort,
            threads=1,
            restricted=request.restricted,
        )

    def by_yard_planner() -> Plan | None:
        found = as_block(plan.bay).core.retrieve(yard_options(), None)
        return None if found.unserved else of_moves(found.moves)

    def by_trying_all_moves() -> Plan | None:
        found = as_block(plan.bay).core.search_all_moves(yard_options())
        if found.is_impossible:
            raise InfeasibleBay(f"no plan within the bay keeps the yard's rules ({PLAN_HINT})")
        return None if found.moves is None else of_moves(found.moves)

    tries = [by_simpler_search]
    # A published method's figures must be its own, so no other search stands in for one.
    if request.method in _OWN_SEARCHES and not request.sorts:
        tries.append(by_trying_all_moves)
        if not request.restricted:
            tries.insert(0, by_yard_planner)
    with core_errors(plan.bay):
        return first_legal(spelled_out(solution), *tries)


def verify(bay: Bay, pairs: list[AnyPair], restricted: bool, goal: Goal | None) -> int:
    with core_errors():
        if goal is None:
            return _core.verify(core_bay(bay), pairs, restricted)
        if isinstance(goal, str):
            return _core.verify_goal(core_bay(bay), pairs, goal == "sorted")
        start, end = matched(bay, goal)
        return _core.verify_goal(core_bay(start), pairs, core_bay(end))


def premarshal(bay: Bay, goal: Bay | None, request: Request) -> Plan:
    started = perf_counter()
    start, end = (bay, None) if goal is None else matched(bay, goal)

    def by(method: str) -> Plan:
        with core_errors(bay):
            searched = core_bay(padded(bay, start.stacks, sorts=True))
            wanted = core_bay(padded(bay, end.stacks, sorts=True)) if end else None
            found = _core.premarshal(searched, wanted, settings(request._replace(method=method)))
        return new_plan(
            bay,
            request.method,
            found.steps,
            relocations=found.relocations,
            lower_bound=found.lower_bound,
            elapsed=perf_counter() - started,
            goal="sorted" if goal is None else "bay",
        )

    return first_legal(by(request.method), lambda: by("greedy"))


def dig(bay: Bay, stack: int, index: int, policy: str) -> list[int]:
    """The target of each relocation."""
    tier = padding(bay)[stack] + index + 1
    backend = _Backend(force_portable, force_wide)
    with core_errors(bay):
        return _core.dig(core_bay(padded(bay)), stack, tier, policy, backend)


def simulate(bay: Bay, policy: str, runs: int, seed: int) -> Simulation:
    backend = _Backend(force_portable, force_wide)
    with core_errors(bay):
        found = _core.simulate(core_bay(padded(bay)), policy, runs, seed, backend)
    return Simulation(found.mean, found.error, found.lower_bound)


def place(bay: Bay, arrival: Arrival) -> int:
    """The arrival's stack. The core gets the ranks of the priorities, which fit its integers."""
    known = {arrival.priority, *arrival.mix, *(p for stack in bay.stacks for p in stack)}
    leaving = sorted(priority for priority in known if priority is not None)
    ranks: dict[int | None, int] = {priority: rank for rank, priority in enumerate(leaving)}
    searched = padded(bay)
    stacks = [list(map(ranks.get, stack)) for stack in searched.stacks]
    mix = {ranks.get(priority): share for priority, share in arrival.mix.items()}
    with core_errors(bay):
        ranked = CoreBay(stacks, core_height(searched.max_height))
        return _core.place(
            ranked, ranks.get(arrival.priority), arrival.to_come, mix, arrival.windows
        )


def metrics(bay: Bay) -> Metrics:
    found = _core.metrics(core_bay(bay))
    pob = found.pob if fits_64_bits(bay) else _unbounded_pob(bay)
    return Metrics(found.nbc, found.nob, pob, found.hob, found.lwb, found.expected_rehandles)


def _unbounded_pob(bay: Bay) -> int:
    """The metric `pob`, computed here because the core only sees the ranks of priorities past 64
    bits.
    """
    staying = max(p for stack in bay.stacks for p in stack if p is not None) + 1
    stacks = ([staying if p is None else p for p in stack] for stack in bay.stacks)
    return sum(max(upper - lower, 0) for s in stacks for lower, upper in combinations(s, 2))
