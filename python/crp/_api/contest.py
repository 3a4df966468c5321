"""Runs the methods of a comparison, and replays their plans."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from time import perf_counter
from typing import Any, NamedTuple

from crp._api.retrieval import verify
from crp._model.bays.batch import Batch
from crp._model.bays.bay import Bay
from crp._model.bays.best_known import BestKnown, look_up
from crp._model.bays.comparison import ComparisonRow, Trial, rows_of
from crp._model.bays.plan import Plan, with_retrievals
from crp._model.bays.request import Request, checked_request
from crp._model.checks import printable, shown
from crp._model.errors import CrpError, InfeasibleBay, InvalidPlan, NoPlanFound
from crp._model.labels import counted, listed
from crp._model.notices import warn
from crp._solving.many import batch_of
from crp._solving.progress import with_progress


class Entered(NamedTuple):
    """A plan as a method gives it."""

    moves: Any
    seconds: float | None


def contest(
    every_bay: list[Bay],
    methods: object,
    request: Request,
    classes: Callable[[Bay], object] | None,
    progress: bool,
) -> tuple[list[ComparisonRow], dict[str, tuple[int, ...]]]:
    """The table's rows, and by method the relocations of each bay."""
    entrants = _checked_methods(methods, request, len(every_bay))
    if classes is not None and not callable(classes):
        raise CrpError(f"classes must be a function of a bay, not {shown(classes)}")
    places = _with_a_plan(every_bay, request)
    bays = [every_bay[place] for place in places]
    names = [str((classes or _shape)(bay)) for bay in bays]
    trials: dict[str, list[Trial]] = {}
    batches: dict[Request, Batch] = {}
    # The caller's own come first, since they may fail.
    for name, method in sorted(entrants.items(), key=lambda it: isinstance(it[1], Request)):
        if isinstance(method, Request):
            batches[method] = batch_of(bays, method, None, progress)
            plans: Iterator[Entered] = map(_entered, batches[method])
        elif callable(method):
            plans = with_progress(_calling(method, bays), len(bays), progress, "comparing")
        else:
            plans = (_entered(method[place]) for place in places)
        trials[name] = [
            _replayed(name, every_bay, place, plans, request.restricted) for place in places
        ]
    trials = {name: trials[name] for name in entrants}
    best = _best(bays, trials, batches, request, progress)
    return rows_of(trials, best, names), {
        name: _spread(own, places, len(every_bay)) for name, own in trials.items()
    }


def _checked_methods(methods: object, request: Request, bays: int) -> dict[str, Any]:
    """By name, a `Request`, a function, or a sequence of plans."""
    if isinstance(methods, list | tuple) and all(isinstance(name, str) for name in methods):
        methods = {name: name for name in methods}
    if not (isinstance(methods, Mapping) and methods and all(isinstance(n, str) for n in methods)):
        raise CrpError(
            f'methods must be like {{"mine": function, "glah": "glah"}}, not {shown(methods)}',
            option="methods",
        )
    checked: dict[str, Any] = {}
    for name, method in methods.items():
        if isinstance(method, str):
            limits = request.time_limit, request.effort, request.threads
            method = checked_request(method, request.restricted, *limits)
        elif not callable(method):
            if isinstance(method, Iterable) and not isinstance(method, Batch):
                method = list(method)
            if not isinstance(method, list | Batch) or len(method) != bays:
                raise CrpError(
                    f"{shown(name)} must be a method's name, a function, or a plan for each of the "
                    f"{counted(bays, 'bay')}, not {shown(method)}",
                    option="methods",
                )
        checked[name] = method
    return checked


def _with_a_plan(bays: list[Bay], request: Request) -> list[int]:
    quick = checked_request("greedy", request.restricted, threads=request.threads)
    status = batch_of(bays, quick, None, False).status
    if stuck := [_name(bays, place) for place, it in enumerate(status) if it == "infeasible"]:
        warn(
            "left_out",
            f"no plan exists for {counted(len(stuck), 'bay')}, left out: {listed(stuck, 5)}",
        )
    if len(stuck) == len(bays):
        raise CrpError("there is no bay with a plan to compare the methods on")
    return [place for place, it in enumerate(status) if it != "infeasible"]


def _name(bays: list[Bay], place: int) -> str:
    return printable(bays[place].name or f"bays[{place}]")


def _shape(bay: Bay) -> str:
    height = "" if bay.max_height is None else f" H{bay.max_height}"
    return f"S{len(bay.stacks)}{height} N{sum(map(len, bay.stacks))}"


def _entered(plan: object) -> Entered:
    if isinstance(plan, Entered):
        return plan
    return Entered(plan, plan.elapsed if isinstance(plan, Plan) else None)


def _calling(method: Callable[[Bay], Any], bays: list[Bay]) -> Iterator[Entered]:
    for bay in bays:
        started = perf_counter()
        moves = method(bay)
        # A generator does its work only as it is read.
        moves = list(moves) if isinstance(moves, Iterator) else moves
        yield Entered(moves, perf_counter() - started)


def _replayed(
    method: str, bays: list[Bay], place: int, plans: Iterator[Entered], restricted: bool
) -> Trial:
    """Replays the next of the plans."""
    bay = bays[place]
    try:
        moves, seconds = next(plans)
        return Trial(verify(bay, with_retrievals(bay, moves), restricted=restricted), seconds)
    except (InvalidPlan, InfeasibleBay, NoPlanFound) as error:
        raise type(error)(f"{shown(method)} on {_name(bays, place)}: {error}") from None


def _best(
    bays: list[Bay],
    trials: Mapping[str, Sequence[Trial]],
    batches: Mapping[Request, Batch],
    request: Request,
    progress: bool,
) -> list[BestKnown]:
    """Only our own bounds count, since nothing can check another's."""
    known = [look_up(bay, request.restricted) for bay in bays]
    usual = request._replace(time_limit=None, effort=None)
    unknown = [] if usual in batches else [place for place, it in enumerate(known) if it is None]
    solved = batch_of([bays[place] for place in unknown], usual, None, progress)
    figures = zip(solved.relocations.tolist(), solved.lower_bound.tolist(), strict=True)
    for place, (relocations, bound) in zip(unknown, figures, strict=True):
        known[place] = BestKnown(relocations, bound) if relocations >= 0 else None
    best = []
    for place, ours in enumerate(known):
        lengths = [own[place].relocations for own in trials.values()]
        bounds = [0, *(int(batch.lower_bound[place]) for batch in batches.values())]
        ours = ours or BestKnown(lengths[0], 0)
        best.append(BestKnown(min(ours.relocations, *lengths), max(ours.lower_bound, *bounds)))
    return best


def _spread(trials: Sequence[Trial], places: list[int], count: int) -> tuple[int, ...]:
    by_place = dict(zip(places, trials, strict=True))
    return tuple(by_place[it].relocations if it in by_place else -1 for it in range(count))
