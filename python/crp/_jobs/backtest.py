"""A backtest, from its files to its result."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from crp._model.checks import checked_seed
from crp._model.yard.backtest import Backtest, checked_policies
from crp._model.yard.crane import USUAL_CRANE, Crane
from crp._model.yard.orders import Asking, checked_asking
from crp._read import reading

if TYPE_CHECKING:
    from crp._read.options import ReadOptions


def backtest(
    visits: str | os.PathLike[str] | Iterable[Any],
    layout: str | os.PathLike[str] | Iterable[Any],
    *,
    policies: str | Sequence[str] | None = None,
    window: str | float | timedelta | None = None,
    crane: Crane = USUAL_CRANE,
    between_bays: str = "needed",
    seed: int = 0,
    max_height: int | Mapping[str, int] | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    bay_numbering: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    weight_step: float | None = None,
    progress: bool = False,
) -> Backtest:
    """Replays a terminal's log on its layout, under each stacking policy.

    `visits` is a file, a ConFlowGen folder, a frame or rows. With `window`, such as `"4h"`, each
    departure that was not expected is known to within that. The keywords after `seed` are as for
    `read_yard`. A faulty visit is left out with a warning, and is in `faults`.

    >>> import crp
    >>> result = crp.backtest("examples/visits.csv", "examples/visits-layout.csv")
    >>> result["auto"].relocations < result["leveling"].relocations
    True
    """
    keywords = {"layout": layout, "max_height": max_height, "columns": columns}
    keywords |= {"bay_numbering": bay_numbering, "date_order": date_order, "encoding": encoding}
    asking = checked_asking("auto", window, crane, between_bays)
    with reading({**keywords, "weight_step": weight_step}, []) as options:
        return run_backtest(visits, options, policies, asking, seed, progress)


def run_backtest(
    visits: Any, options: ReadOptions, policies: Any, asking: Asking, seed: int, progress: bool
) -> Backtest:
    from crp._read.log.grounds import empty_grounds
    from crp._read.log.visits import read_log
    from crp._solving.yard.backtest import replay

    chosen, seed = checked_policies(policies), checked_seed(seed)
    log = read_log(visits, options)
    return replay(log, empty_grounds(log.fields, options), chosen, asking, seed, progress)
