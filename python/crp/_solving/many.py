"""Solving many bays, here or on an executor."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing
from typing import TYPE_CHECKING, Any

from crp._model.batch import Batch, Columns
from crp._model.bay import Bay
from crp._model.bay_array import BayArray, Bays, checked_bays
from crp._model.core_forms import core_bay, core_height, error_for
from crp._model.errors import CrpError
from crp._model.options import GreedyOptions
from crp._model.plan import Plan
from crp._model.request import Request, checked_request
from crp._solving.progress import progress_bar

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from crp._core import Cancel

_LARGEST_CHUNK = 20_000


def solve_many(
    bays: Iterable[Bay] | NDArray[Any],
    method: str = "auto",
    *,
    max_height: int | None = None,
    empty: int = 0,
    grid: bool = False,
    threads: int | None = None,
    executor: Any = None,
    progress: bool = False,
    restricted: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
    options: GreedyOptions | None = None,
) -> Batch:
    """Solves each bay on its own, as `solve` would. One without a plan never costs the others.

    `bays` is an iterable of `Bay`, or an integer array (bay, stack, tier) padded with `empty`,
    whose last axis is the height limit unless `max_height` is given. With `grid` it is
    (bay, row, stack), as drawn. `time_limit` is per bay.
    `threads=None` uses every core. `executor` is a `concurrent.futures.Executor` or a Dask
    client; each of its tasks then uses one thread, or `threads`.

    >>> import crp, numpy as np
    >>> batch = crp.solve_many(np.array([[[1, 2], [0, 0]], [[1, 2], [3, 4]]]))
    >>> batch.relocations.tolist(), batch.status.tolist()
    ([1, -1], ['optimal', 'infeasible'])
    """
    if executor is not None and threads is None:
        threads = 1
    request = checked_request(method, restricted, time_limit, effort, threads, options)
    return batch_of(checked_bays(bays, max_height, empty, grid), request, executor, progress)


def batch_of(bays: Bays, request: Request, executor: Any, progress: bool) -> Batch:
    with progress_bar(progress, len(bays)) as report:
        if isinstance(bays, list) and any(bay._rules for bay in bays):
            return Batch._of_outcomes(_under_rules(bays, request, executor, report))
        if executor is None:
            return Batch._of_columns(bays, request, _solve_here(bays, request, None, report))
        from crp._solving.window import in_chunks

        parts, done = [], 0
        with closing(in_chunks(executor, _LARGEST_CHUNK, _solve_here, bays, request)) as results:
            for part in results:
                parts.append(part)
                done += len(part.relocations)
                if report:
                    report(done)
    columns = Columns.joined(parts) if parts else _solve_here(bays, request, None)
    return Batch._of_columns(bays, request, columns)


def _under_rules(
    bays: list[Bay], request: Request, executor: Any, report: Callable[[int], None] | None
) -> list[Plan | CrpError]:
    """Each plan must be replayed, so the core's columns cannot stand for them."""
    from crp._solving import native
    from crp._solving.window import in_chunks, local_threads

    outcomes: list[Plan | CrpError] = []
    with local_threads(request.threads) as pool:
        each = request if executor else request._replace(threads=1)
        with closing(in_chunks(executor or pool, 500, native.solve_each, bays, each)) as chunks:
            for chunk in chunks:
                outcomes += chunk
                if report:
                    report(len(outcomes))
    return outcomes


def _solve_here(
    bays: Bays, request: Request, cancel: Cancel | None, report: Callable[[int], None] | None = None
) -> Columns:
    from crp import _core
    from crp._solving import native

    settings = native.settings(request)
    try:
        if isinstance(bays, BayArray):
            height = core_height(bays.max_height)
            results = _core.solve_array(bays.cells, bays.empty, height, settings, report, cancel)
        else:
            results = _core.solve_bays(map(core_bay, bays), settings, report, cancel)
    except _core.Failure as failure:
        raise error_for(failure.args) from None
    failures = dict(results.failures())
    return Columns(*results.take_arrays(), failures)
