"""A log in the core, on which policies can be tried."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from random import Random
from typing import NamedTuple

from crp import _core
from crp._model.bays.core_forms import core_errors
from crp._model.yards.container import Container
from crp._model.yards.fleet import fleet_of
from crp._model.yards.ground import Ground
from crp._model.yards.options import AdviceOptions
from crp._model.yards.rules import LONG, Cargo
from crp._model.yards.visits import VisitInfo, VisitLog
from crp._model.yards.windows import Window
from crp._solving.yards.history import logged_info
from crp._solving.yards.opening import own_slots_of


class Categories(NamedTuple):
    """Which containers the simple rules take to be alike."""

    columns: Sequence[int] = ()
    """The indices of the groupings that count."""
    day: float | None = None
    """If the day of the expected departure counts, the length of a day."""
    midnight: float = 0.0
    """A time at which a day begins."""


class Trial(NamedTuple):
    policy: str
    categories: Categories = Categories()
    weights: Mapping[str, float] | None = None
    """For fitting `auto`. With them, it does not tune itself."""
    visits: int | None = None
    """How many of the first visits to replay. By default, all."""
    has_hindsight: bool = False


class _CoreVisit(NamedTuple):
    cargo: Cargo
    info: VisitInfo
    departure: float | None


def core_backtest(
    log: VisitLog, grounds: list[Ground], options: AdviceOptions, punctual: float = 1, seed: int = 0
) -> _core.Backtest:
    """With a window, each truck has an appointment, which the share `punctual` of them keep."""
    fleet = fleet_of(grounds, options.crane, options.cranes)
    with core_errors():
        return _core.Backtest(
            [ground.core for ground in grounds],
            _core_visits(log, grounds, options, punctual, Random(seed)),
            own_slots_of(log, grounds),
            fleet.crews,
            options.between_bays,
        )


def expected_departures(
    log: VisitLog, grounds: list[Ground], options: AdviceOptions, punctual: float, seed: int
) -> list[float | None]:
    """What `core_backtest` tells the policies of each departure: a time, or a window's start."""
    return [it.info.expected for it in _core_visits(log, grounds, options, punctual, Random(seed))]


def _core_visits(
    log: VisitLog, grounds: list[Ground], options: AdviceOptions, punctual: float, random: Random
) -> Iterator[_CoreVisit]:
    # A container with no size is a long one, where the ground is for certain lengths.
    usual_feet = min(LONG, max(bay.feet for ground in grounds for bay in ground.bays))
    window = options.window

    @cache
    def cargo(box: Container) -> Cargo:
        return grounds[0].cargo(box, usual_feet)

    def booked(departure: float, window: Window) -> float:
        offset = log.offset_at(departure)
        opens = window.start_on_clock(departure, offset)
        luck = random.random()
        if luck < punctual:
            return opens
        other = opens + window.length * (1.5 if luck < (1 + punctual) / 2 else -0.5)
        return window.start_on_clock(other, offset)

    for visit in log.visits:
        info = logged_info(visit)
        if window and visit.expected is None and visit.departure is not None:
            info = info._replace(expected=booked(visit.departure, window), window=window.length)
        yield _CoreVisit(cargo(visit.cargo), info, visit.departure)
