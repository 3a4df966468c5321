"""The checked arguments of a yard's methods, shared by every way of asking."""

from __future__ import annotations

import math
import re
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from crp._model.bays.request import checked_request
from crp._model.checks import as_integer, checked_seed, flag, one_of, shown, whole_option
from crp._model.errors import CrpError
from crp._model.spelling import spelled, subject
from crp._model.yards.block import Block
from crp._model.yards.container import Departure
from crp._model.yards.crane import BETWEEN_BAYS, Crane, checked_crane
from crp._model.yards.fleet import Machine, needs_weights
from crp._model.yards.inventory import Inventory
from crp._model.yards.policies import ADVICE_POLICIES
from crp._model.yards.prices import Prices, checked_prices
from crp._model.yards.restricted import check_is_for_gantries
from crp._model.yards.visits import VisitLog
from crp._model.yards.windows import Window

_MOST_MOVES = 10**9


class NightBudget(NamedTuple):
    """The most that housekeeping may take: moves in all, and seconds for each crane."""

    moves: int | None
    seconds: float | None


class PlanOptions(NamedTuple):
    """The arguments of `Yard.retrieve` or, with `night`, of `Yard.premarshal`."""

    crane: Crane
    between_bays: str
    time_limit: float | None
    effort: float | None
    threads: int
    until: Departure | None = None
    night: NightBudget | None = None
    window: Window | None = None
    history: VisitLog | None = None
    cranes: tuple[Machine, ...] = ()
    restricted: bool = False

    def under_rule(self, restricted: object) -> PlanOptions:
        """The same options, under the restricted rule or not."""
        if flag("restricted", restricted):
            check_is_for_gantries(self.crane, self.cranes)
            if self.night:
                raise CrpError(
                    f"{subject('housekeeping')} retrieves nothing, so it cannot be given with "
                    f"{spelled('restricted')}",
                    option="restricted",
                )
        return self._replace(restricted=bool(restricted))

    def check_window_is_used(self) -> None:
        if self.window and not (self.night or self.cranes):
            raise CrpError(
                f"{subject('window')} is for {spelled('housekeeping')} or {spelled('cranes')}: a "
                "day's plan needs the order of departure, and crp advise serves trucks that come "
                "in any order",
                option="window",
            )

    def blocks_of(self, inventory: Inventory) -> list[Block]:
        """The blocks to plan, once their departures are as certain as this plan needs."""
        if self.history is None:
            inventory.check_ordered(could_forecast=self.night is not None)
        inventory.check_certain_until(self.until)
        if self.window or self.history:
            inventory = inventory.with_true_dates(known_dates(self.history))
        inventory = inventory.weighed(needs_weights(self.crane, self.cranes))
        return inventory.blocks_to_plan([] if self.night else inventory.due_slotless(self.until))


class AdviceOptions(NamedTuple):
    """The arguments of `Yard.dig`, `Yard.place`, `Yard.simulate`, `LiveYard` and `backtest`."""

    policy: str
    window: Window | None
    crane: Crane
    between_bays: str
    seed: int = 0
    prices: Prices | None = None
    """With them, the advice minimises money, and not seconds."""
    cranes: tuple[Machine, ...] = ()

    def served(self, inventory: Inventory, crane_at: object = None) -> Inventory:
        """The yard as these machines see it, with them at the bays that are given."""
        inventory = inventory.weighed(needs_weights(self.crane, self.cranes))
        if crane_at is None:
            return inventory
        return inventory.with_cranes(crane_at, inventory.fleet(self.crane, self.cranes))

    @property
    def lift_seconds(self) -> float:
        return self.prices.lift_seconds if self.prices else 0.0


def known_dates(history: VisitLog | None) -> list[object]:
    """The history's end, near which the yard's dates should be."""
    return [history.moment(history.end)] if history else []


def checked_plan_options(
    crane: Crane, between_bays: object, time_limit: object, effort: object, threads: object
) -> PlanOptions:
    request = checked_request(time_limit=time_limit, effort=effort, threads=threads)
    between = one_of("between_bays", between_bays, BETWEEN_BAYS)
    return PlanOptions(
        checked_crane(crane), between, request.time_limit, request.effort, request.threads
    )


def checked_advice_options(
    policy: object,
    window: object,
    crane: Crane,
    between_bays: object,
    seed: object = 0,
    cost: object = None,
) -> AdviceOptions:
    return AdviceOptions(
        one_of("policy", policy, ADVICE_POLICIES),
        Window.parse(window),
        checked_crane(crane),
        one_of("between_bays", between_bays, BETWEEN_BAYS),
        checked_seed(seed),
        checked_prices(cost),
    )


def checked_night_budget(budget: object, seconds: Any) -> NightBudget:
    if isinstance(seconds, timedelta):
        seconds = seconds.total_seconds()
    if seconds is not None and not (is_number(seconds) and seconds >= 0):
        raise CrpError(f"seconds must be 0 or more, not {shown(seconds)}")
    moves = None if budget is None else min(whole_option("budget", budget, 0), _MOST_MOVES)
    return NightBudget(moves, None if seconds is None else float(min(seconds, 1e18)))


def parsed_night_budget(written: str) -> NightBudget:
    """A budget from text: `200` is moves, and `2h` is a time."""
    if re.fullmatch(r"\s*[0-9]{1,9}\s*", written):
        return NightBudget(int(written), None)
    try:
        span = Window.parse(written)
    except CrpError:
        span = None
    if span is None or not span.is_time:
        raise CrpError(
            f"{subject('housekeeping')} takes moves, as in 200, or a time such as 2h, not "
            f"{shown(written)}",
            option="housekeeping",
        )
    return NightBudget(None, span.length)


def is_number(value: object) -> bool:
    is_real = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    return is_real and bool(value == value)


def checked_departure(given: Any) -> Departure | None:
    if type(given).__name__ == "datetime64":
        given = given.astype("datetime64[us]").item()
    if given is None or given != given:
        return None
    if isinstance(given, datetime) and (offset := given.utcoffset()) is not None:
        # Python compares two moments of one zone by their clocks, which go back when summer ends.
        return given.replace(tzinfo=timezone(offset), fold=0)
    if isinstance(given, datetime | timedelta):
        return given
    if isinstance(given, date):
        return datetime.combine(given, time())
    if isinstance(given, time):
        return datetime.combine(date.min, given, None) - datetime.min
    if (whole := as_integer(given)) is not None:
        return whole
    if not (is_number(given) and math.isfinite(given)):
        raise CrpError(f"a departure is a number, a date or a time, not {shown(given)}")
    return int(given) if given == int(given) else Decimal(str(float(given)))
