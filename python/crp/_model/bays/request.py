"""The checked arguments of a solve, shared by every way of asking for one."""

import math
import numbers
import os
from collections.abc import Collection
from functools import cache
from importlib.util import find_spec
from typing import NamedTuple

from crp._model.bays.options import BeamOptions, GlahOptions, resolved
from crp._model.checks import flag, one_of, shown, whole_option
from crp._model.errors import CrpError
from crp._model.spelling import spelled, subject

SORTING_METHODS = ("auto", "greedy", "exact", "ilp")
MAX_THREADS = 1024


class Request(NamedTuple):
    method: str
    restricted: bool
    time_limit: float | None
    effort: float | None
    threads: int
    options: GlahOptions | BeamOptions | None
    sorts: bool = False
    """Whether this is pre-marshalling, and not retrieval."""
    budget: int | None = None


def checked_request(
    method: object = "auto",
    restricted: object = False,
    time_limit: object = None,
    effort: object = None,
    threads: object = 1,
    options: object = None,
    *,
    methods: Collection[str] | None = None,
) -> Request:
    """Checks a solve's arguments.

    `threads=None` is one for each core, and `methods` defaults to the core's.
    """
    name = one_of("method", method, methods or retrieval_methods())
    seconds = None if time_limit is None else _real(time_limit)
    if seconds is not None and not seconds >= 0:
        raise CrpError(
            f"{subject('time_limit')} must be 0 or more seconds, not {shown(time_limit)}",
            option="time_limit",
        )
    work = None if effort is None else _real(effort)
    if work is not None and not 0 < work < math.inf:
        raise CrpError(
            f"{subject('effort')} must be a finite number above 0, not {shown(effort)}",
            option="effort",
        )
    is_restricted = flag("restricted", restricted)
    if name == "ilp":
        if methods is None and not is_restricted:
            raise CrpError(
                "the method ilp applies only under the restricted rule: "
                f"add {spelled('restricted')}, or use exact",
                option="restricted",
            )
        if find_spec("highspy") is None:
            raise CrpError("the method ilp needs HiGHS: pip install 'crp-solver[ilp]'")
    return Request(
        name,
        is_restricted,
        None if seconds == math.inf else seconds,
        work,
        cores() if threads is None else whole_option("threads", threads, 1, MAX_THREADS),
        resolved(name, options),
    )


def checked_sorting(
    method: object,
    budget: object,
    time_limit: object,
    effort: object,
    threads: object,
    has_goal: bool = False,
    methods: Collection[str] = SORTING_METHODS,
) -> Request:
    request = checked_request(method, False, time_limit, effort, threads, methods=methods)
    if budget is not None and has_goal:
        raise CrpError("a budget is for sorting, and cannot be given with a goal")
    moves = None if budget is None else whole_option("budget", budget, 0)
    return request._replace(options=None, sorts=True, budget=moves)


@cache
def retrieval_methods() -> tuple[str, ...]:
    from crp import _core

    return tuple(_core.methods())


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _real(value: object) -> float:
    """The value as a float, or NaN if it is no number, so that every range check fails."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan
