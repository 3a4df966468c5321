"""What a crane's hour and its lift cost, in the user's own money."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

from crp._model.checks import shown
from crp._model.errors import CrpError
from crp._model.spelling import spelled, subject

_DEAREST = 10**12
_LONGEST_LIFT = 1e6
"""A lift counts for at most this many seconds, so that time still breaks ties where it is free."""


class Prices(NamedTuple):
    hour: float = 0.0
    lift: float = 0.0
    """For each move: an arrival, a relocation or a retrieval."""

    @property
    def lift_seconds(self) -> float:
        """The crane time that costs as much as a lift."""
        return min(3600 * self.lift / self.hour, _LONGEST_LIFT) if self.hour else _LONGEST_LIFT

    def of(self, seconds: float, lifts: float) -> float:
        return self.hour * seconds / 3600 + self.lift * lifts


def checked_prices(given: object) -> Prices | None:
    """From text such as `hour=90,lift=4`, or a mapping. A price that is left out is 0."""
    if given is None:
        return None
    pairs: list[tuple[object, object]]
    if isinstance(given, str):
        items = (item.partition("=") for item in given.split(",") if item.strip())
        pairs = [(name.strip().lower(), value.strip()) for name, _, value in items]
    elif isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        raise _refusal(f"not {shown(given)}")
    prices: dict[str, float] = {}
    for name, value in pairs:
        if name not in Prices._fields:
            raise _refusal(f"and knows no {shown(name)}")
        if name in prices:
            raise _refusal(f"but {name} is given twice")
        prices[str(name)] = _amount(name, value)
    if not any(prices.values()):
        raise _refusal("and one of them must be above 0")
    return Prices(**prices)


def _amount(name: object, value: object) -> float:
    try:
        is_number = isinstance(value, str | Real | Decimal) and not isinstance(value, bool)
        amount = float(str(value)) if is_number else None
    except ValueError:
        amount = None
    if amount is None or not 0 <= amount <= _DEAREST:
        raise _refusal(f"so {name} must be a number from 0 to {_DEAREST:,}, not {shown(value)}")
    return amount


def _refusal(why: str) -> CrpError:
    return CrpError(
        f"{subject('cost')} prices a crane's hour and a lift, as in "
        f"{spelled('cost', 'hour=90,lift=4')}, {why}",
        option="cost",
    )
