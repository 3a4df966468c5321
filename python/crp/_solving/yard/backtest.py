"""Replays a log under each policy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache

from crp import _core
from crp._model.request import cores
from crp._model.yard.backtest import Backtest, Run
from crp._model.yard.container import Container
from crp._model.yard.crane import core_crane
from crp._model.yard.ground import Ground
from crp._model.yard.orders import Asking
from crp._model.yard.rules import LONG, Cargo
from crp._model.yard.visits import Log, Ticket, Visit
from crp._model.yard.windows import Window
from crp._solving.window import in_chunks, local_threads
from crp._solving.yard.blocks import core_failures
from crp._solving.yard.retrieval import with_progress


def replay(
    log: Log, grounds: list[Ground], policies: list[str], asking: Asking, seed: int, progress: bool
) -> Backtest:
    if asking.window:
        asking.window.check_fits(log.kind, "the log")
    with core_failures():
        sites, visits = [ground.core for ground in grounds], _forms(log, grounds, asking.window)
        core = _core.Backtest(sites, visits, core_crane(asking.crane), asking.between_bays)

    def run(names: Sequence[str], cancel: _core.Cancel) -> list[Run]:
        with core_failures():
            return [Run(*core.run(name, seed, cancel)) for name in names]

    with local_threads(cores()) as pool, closing(in_chunks(pool, 1, run, policies)) as chunks:
        runs = list(
            with_progress(
                (run for own in chunks for run in own), len(policies), progress, "policies"
            )
        )
    return Backtest(log, grounds, dict(zip(policies, runs, strict=True)))


def _forms(
    log: Log, grounds: list[Ground], window: Window | None
) -> Iterator[tuple[Cargo, Ticket, int, tuple[float, float] | None, float | None]]:
    start, categories = log.visits[0].arrival, dict[object, int]()
    outbound = log.outbound or range(len(log.groupings))
    is_odd_even = any(bay.feet for ground in grounds for bay in ground.bays)

    @cache
    def cargo(box: Container) -> Cargo:
        return grounds[0].cargo(box, LONG * is_odd_even)

    def since_start(time: float | None) -> float | None:
        return None if time is None else time - start

    def booked(visit: Visit) -> tuple[float, float] | None:
        if window is None or visit.departure is None or visit.expected is not None:
            return None
        opens = window.start_on_clock(visit.departure, log.offset) - start
        return opens, opens + window.length

    for visit in log.visits:
        ticket = visit.arrival - start, since_start(visit.expected), log.coded(visit.groups)
        group = visit.expected, *(visit.groups[place] for place in outbound)
        category = categories.setdefault(group, len(categories))
        yield cargo(visit.cargo), ticket, category, booked(visit), since_start(visit.departure)
