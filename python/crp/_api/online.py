"""Advice for one truck or one arrival at a time, and what a policy can expect."""

from __future__ import annotations

from collections.abc import Mapping
from time import perf_counter

from crp._model.bay import Bay, checked_bay
from crp._model.checks import checked_seed, one_of, whole_number
from crp._model.online import (
    MOST_RUNS,
    POLICIES,
    Simulation,
    checked_arrival,
    dig_plan,
    located,
    place_plan,
)
from crp._model.plan import Plan
from crp._model.yard.bay_rules import first_legal


def dig(bay: Bay, container: str | int | tuple[int, int], *, policy: str = "auto") -> Plan:
    """A truck has come for `container`: the plan relocates what is above it, and retrieves it.

    `container` is an id, or `(stack, index)` into `bay.stacks`, whatever its priority. Equal
    priorities are a time window, whose trucks may come in any order. The policies are `auto`,
    `exact`, `em`, `eri` and `leveling`. The same bay always gets the same advice.

    >>> import crp
    >>> plan = crp.dig(crp.Bay([[1, 2], [1], [3]], max_height=3), (0, 0))
    >>> plan.after.stacks
    ((), (1,), (3, 2))
    """
    from crp._solving import native

    started, (stack, index) = perf_counter(), located(checked_bay(bay), container)
    targets = native.dig(bay, stack, index, one_of("policy", policy, POLICIES))
    return first_legal(dig_plan(bay, policy, stack, targets, perf_counter() - started))


def place(
    bay: Bay,
    priority: int | None,
    *,
    id: str | int | None = None,
    to_come: int = 0,
    mix: Mapping[int, float] | None = None,
    windows: bool = False,
) -> Plan:
    """A container arrives: the plan is one move, to the stack where the fewest will block.

    `to_come` more will follow, with priorities drawn from `mix` (priority -> share), or else like
    those in the bay. With `windows`, equal priorities may block each other.

    >>> import crp
    >>> crp.place(crp.Bay([[1], [5], [9]], max_height=3), 4, id="NEW").moves
    (Move(source=None, target=1, priority=4, container='NEW'),)
    """
    from crp._solving import native

    started = perf_counter()
    arrival = checked_arrival(checked_bay(bay), priority, id, to_come, mix, windows)
    return first_legal(
        place_plan(bay, arrival, native.place(bay, arrival), perf_counter() - started)
    )


def simulate(bay: Bay, policy: str = "auto", *, runs: int = 1000, seed: int = 0) -> Simulation:
    """Empties the bay by `dig`, `runs` times, with each time window in a random order.

    The orders depend on the bay and the seed alone, so policies are compared on the same ones.
    `exact` needs no runs, and gives the least that any policy can expect.

    >>> import crp
    >>> crp.simulate(crp.Bay([[1, 1], []], max_height=2), "exact")
    Simulation(mean=0.5, error=0.0, lower_bound=0.5)
    """
    from crp._solving import native

    count, start = whole_number("runs", runs, 1, MOST_RUNS), checked_seed(seed)
    return native.simulate(checked_bay(bay), one_of("policy", policy, POLICIES), count, start, None)
