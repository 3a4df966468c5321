"""Trucks in an unknown order, and arrivals: the published rules, and values by enumeration."""

from __future__ import annotations

import math
import random
import statistics
from collections.abc import Callable, Mapping
from functools import cache
from time import perf_counter
from typing import TypeAlias

from crp._model.bays.bay import Bay, checked_bay
from crp._model.bays.online import (
    MOST_RUNS,
    POLICIES,
    Simulation,
    checked_arrival,
    dig_plan,
    located,
    place_plan,
)
from crp._model.bays.plan import Plan
from crp._model.checks import checked_seed, one_of, whole_number
from crp._model.errors import InfeasibleBay
from crp._model.yards.bay_rules import first_legal
from crp.reference._machines import replay

Stack: TypeAlias = tuple[float, ...]
Stacks: TypeAlias = tuple[Stack, ...]
_STAYS = 10**9


def _ranked(bay: Bay, *others: int | None) -> tuple[Stacks, dict[int | None, float]]:
    known = sorted({p for stack in (*bay.stacks, others) for p in stack if p is not None})
    rank: dict[int | None, float] = {None: _STAYS, **{p: place for place, p in enumerate(known)}}
    return tuple(tuple(rank[p] for p in stack) for stack in bay.stacks), rank


def _with(stacks: Stacks, index: int, stack: Stack) -> Stacks:
    return (*stacks[:index], stack, *stacks[index + 1 :])


def _moved(stacks: Stacks, source: int, target: int) -> Stacks:
    return _with(
        _with(stacks, target, (*stacks[target], stacks[source][-1])), source, stacks[source][:-1]
    )


def _risk(under: Stack, rank: float, windows: bool = True) -> float:
    """The chance that a container must move to let one under it leave."""
    if rank == min(under, default=math.inf) and windows and rank != _STAYS:
        return 1 - 1 / (1 + under.count(rank))
    return float(rank > min(under, default=math.inf))


def _em(stack: Stack, rank: float) -> tuple[float, ...]:
    capacity = min(stack, default=math.inf)
    if capacity > rank:
        return 0, capacity, 0, -len(stack)
    return 1, -capacity, stack.count(capacity), -len(stack)


_RULES: dict[str, Callable[[Stack, float], tuple[float, ...]]] = {
    "leveling": lambda stack, _: (len(stack),),
    "eri": lambda stack, rank: (sum((p < rank) + (p <= rank) for p in stack), -len(stack)),
    "em": _em,
}


class _Gate:
    def __init__(self, max_height: int | None, policy: str) -> None:
        self._max_height = max_height
        self._policy = one_of("policy", policy, POLICIES)
        self.expected = cache(self._expected)

    def _targets(self, stacks: Stacks, source: int) -> list[int]:
        return [
            s for s, stack in enumerate(stacks) if s != source and len(stack) != self._max_height
        ]

    def target(self, stacks: Stacks, source: int, index: int) -> int:
        if not (targets := self._targets(stacks, source)):
            raise InfeasibleBay(f"there is no room for the top of stack {source}")
        if rule := _RULES.get(self._policy):
            return min(targets, key=lambda target: rule(stacks[target], stacks[source][-1]))
        return min(targets, key=lambda t: self._during(_moved(stacks, source, t), source, index))

    def _expected(self, stacks: Stacks) -> float:
        trucks = _next_window(stacks)
        return sum(self._during(stacks, *truck) for truck in trucks) / max(len(trucks), 1)

    def _during(self, stacks: Stacks, source: int, index: int) -> float:
        if index == len(stacks[source]) - 1:
            return self.expected(tuple(sorted(_with(stacks, source, stacks[source][:-1]))))
        moved = (_moved(stacks, source, target) for target in self._targets(stacks, source))
        return 1 + min((self._during(child, source, index) for child in moved), default=math.inf)

    def dig(self, stacks: Stacks, source: int, index: int) -> tuple[list[int], Stacks]:
        targets = []
        while len(stacks[source]) > index + 1:
            targets.append(self.target(stacks, source, index))
            stacks = _moved(stacks, source, targets[-1])
        return targets, _with(stacks, source, stacks[source][:-1])


def _next_window(stacks: Stacks) -> list[tuple[int, int]]:
    first = min((rank for stack in stacks for rank in stack if rank != _STAYS), default=None)
    return [
        (s, i) for s, stack in enumerate(stacks) for i, rank in enumerate(stack) if rank == first
    ]


def dig(bay: Bay, container: str | int | tuple[int, int], *, policy: str = "auto") -> Plan:
    """As `crp.dig`. `exact` looks at every order and every move. `auto` runs it, and says so."""
    started = perf_counter()
    (stack, index) = located(checked_bay(bay), container)
    targets, _ = _Gate(bay.max_height, policy).dig(_ranked(bay)[0], stack, index)
    made_by = "exact" if policy == "auto" else policy
    return first_legal(
        dig_plan(bay, made_by, stack, targets, perf_counter() - started), replay=replay
    )


def simulate(bay: Bay, policy: str = "auto", *, runs: int = 1000, seed: int = 0) -> Simulation:
    """As `crp.simulate`, on orders of its own. Its bound counts only first moves."""
    (start, _) = _ranked(checked_bay(bay))
    gate = _Gate(bay.max_height, policy)
    bound = sum(_risk(stack[:index], rank) for stack in start for index, rank in enumerate(stack))
    if policy not in _RULES:
        if (least := gate.expected(start)) == math.inf:
            raise InfeasibleBay("in some order of the trucks, a container cannot be dug out")
        return Simulation(least, 0.0, bound)
    chance = random.Random(checked_seed(seed))
    counts = []
    for _ in range(whole_number("runs", runs, 1, MOST_RUNS)):
        stacks = start
        relocations = 0
        while trucks := _next_window(stacks):
            targets, stacks = gate.dig(stacks, *chance.choice(trucks))
            relocations += len(targets)
        counts.append(relocations)
    error = 1.96 * statistics.stdev(counts) / math.sqrt(runs) if runs > 1 else math.inf
    return Simulation(statistics.fmean(counts), error, bound)


def place(
    bay: Bay,
    priority: int | None,
    *,
    id: str | int | None = None,
    to_come: int = 0,
    mix: Mapping[int, float] | None = None,
    windows: bool = False,
) -> Plan:
    """As `crp.place`, by looking at every sequence of arrivals."""
    started = perf_counter()
    arrival = checked_arrival(checked_bay(bay), priority, id, to_come, mix, windows)
    stacks, rank = _ranked(bay, arrival.priority, *arrival.mix)

    def costs(stacks: Stacks, incoming: float, to_come: int) -> list[tuple[float, int]]:
        return [
            (
                _risk(stack, incoming, windows)
                + expected(tuple(sorted(_with(stacks, s, (*stack, incoming)))), to_come),
                s,
            )
            for s, stack in enumerate(stacks)
            if len(stack) != bay.max_height
        ]

    @cache
    def expected(stacks: Stacks, to_come: int) -> float:
        shares = arrival.mix.items() if to_come else ()
        least = (
            share * min(costs(stacks, rank[p], to_come - 1), default=(0,))[0] for p, share in shares
        )
        return sum(least) / sum(arrival.mix.values())

    if not (choices := costs(stacks, rank[arrival.priority], arrival.to_come)):
        raise InfeasibleBay("the bay is full")
    return first_legal(
        place_plan(bay, arrival, min(choices)[1], perf_counter() - started), replay=replay
    )
