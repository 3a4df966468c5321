"""What `auto` finds by tuning itself on a history, before a yard's first event."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from crp import _core
from crp._model.bays.core_forms import core_errors
from crp._model.yards.ground import Ground
from crp._model.yards.options import AdviceOptions
from crp._model.yards.visits import VisitLog
from crp._solving.yards.history import memory_of
from crp._solving.yards.trials import core_backtest

_MOST_CACHED = 8


def tuner_of(history: VisitLog, grounds: list[Ground], options: AdviceOptions) -> _core.Tuner:
    """It takes seconds, so a chain of advice with one history does it only once."""
    known = _tuners_of(history)
    key = (*(ground.core for ground in grounds), options)
    if (tuner := known.get(key)) is None:
        # The history's own slots may be of another layout.
        replayed = core_backtest(replace(history, opening=0), grounds, options)
        with core_errors():
            tuner = replayed.tuned(memory_of(history), options.seed, options.lift_seconds)
        if len(known) >= _MOST_CACHED:
            known.clear()
        known[key] = tuner
    return tuner


@lru_cache(maxsize=2)
def _tuners_of(_: VisitLog) -> dict[tuple[object, ...], _core.Tuner]:
    return {}
