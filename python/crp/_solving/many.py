"""Solving many bays, here or on an executor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing

from crp._model.aliases import Executor
from crp._model.bays.batch import Batch, Columns, batch_of_columns, batch_of_outcomes
from crp._model.bays.bay import Bay, rules_of
from crp._model.bays.bay_array import Bays, each_bay
from crp._model.bays.core_forms import Fault, core_bays, core_errors
from crp._model.bays.options import BeamOptions
from crp._model.bays.plan import Plan
from crp._model.bays.request import Request
from crp._model.errors import CrpError
from crp._solving.progress import progress_bar

_LARGEST_CHUNK = 20_000


def batch_of(bays: Bays, request: Request, executor: Executor | None, progress: bool) -> Batch:
    with progress_bar(progress, len(bays)) as report:
        if isinstance(request.options, BeamOptions):
            from crp._solving.own_methods import scored_beams

            outcomes = _one_by_one(scored_beams, each_bay(bays), request, executor, report)
            return batch_of_outcomes(outcomes)
        if isinstance(bays, list) and any(rules_of(bay) for bay in bays):
            from crp._solving.native import solve_each

            return batch_of_outcomes(_one_by_one(solve_each, bays, request, executor, report))
        if executor is None:
            return batch_of_columns(bays, request, _solve_here(bays, request, report))
        from crp._solving.tasks import in_chunks

        parts = []
        done = 0
        with closing(in_chunks(executor, _LARGEST_CHUNK, _solve_here, bays, request)) as results:
            for part in results:
                parts.append(part)
                done += len(part.relocations)
                if report:
                    report(done)
    columns = Columns.joined(parts) if parts else _solve_here(bays, request)
    return batch_of_columns(bays, request, columns)


def _one_by_one(
    solve_each: Callable[..., list[Plan | CrpError]],
    bays: Sequence[Bay | CrpError],
    request: Request,
    executor: Executor | None,
    report: Callable[[int], None] | None,
) -> list[Plan | CrpError]:
    """Solves bays that each need Python: to replay the plan under stacking rules, or for scores."""
    from crp._solving.tasks import in_chunks, local_threads

    outcomes: list[Plan | CrpError] = []
    with local_threads(request.threads) as pool:
        each = request if executor else request._replace(threads=1)
        with closing(in_chunks(executor or pool, 500, solve_each, bays, each)) as chunks:
            for chunk in chunks:
                outcomes += chunk
                if report:
                    report(len(outcomes))
    return outcomes


def _solve_here(
    bays: Bays, request: Request, report: Callable[[int], None] | None = None
) -> Columns:
    from crp import _core
    from crp._solving import native

    settings = native.settings(request)
    with core_errors():
        results = _core.solve_bays(core_bays(bays), settings, report)
    faults = {index: Fault.of(fault) for index, fault in results.faults().items()}
    arrays = results.take_arrays()
    return Columns(
        arrays.relocations,
        arrays.lower_bounds,
        arrays.seconds,
        arrays.step_ends,
        arrays.steps,
        faults,
    )
