"""The crane's times."""

from __future__ import annotations

import re
from dataclasses import asdict, dataclass, fields, replace
from numbers import Real
from typing import Any

from crp._model.checks import as_integer, one_of, shown
from crp._model.errors import CrpError

BETWEEN_BAYS = ("never", "needed", "freely")
_LONGEST = 1_000_000
_HIGHEST = 1_000


@dataclass(frozen=True)
class Crane:
    """How long a crane takes, in seconds. The defaults are Lee and Lee's (2010).

    Args:
        trolley: The time for each row crossed.
        gantry: The time for each bay passed.
        gantry_start: The extra time for each leg that changes the bay.
        handling: The time that each move takes to pick its container up and put it down, apart
            from the hoisting below.
        lane: Where trucks stand: before the `"first"` row, after the `"last"`, or at the `"end"`
            of the block.
        hoist: The time for each tier that the empty spreader passes. A truck takes its container
            at tier 1.5.
        hoist_loaded: The same with a container.
        travel_tier: The tier at which loads travel, and from which the hoisting is counted. By
            default it is one above each block's height limit. Give it to compare several limits.

    Raises:
        CrpError: A time is not from 0 to 1,000,000, the lane is unknown, or the travel tier is
            not a whole number from 2 to 1,000.

    Examples:
        >>> crane = Crane(trolley=1.5, lane="end")
        >>> crane.trolley, crane.gantry, crane.hoist
        (1.5, 3.5, 0)
    """

    trolley: float = 1.2
    gantry: float = 3.5
    gantry_start: float = 40
    handling: float = 30
    lane: str = "first"
    hoist: float = 0
    hoist_loaded: float = 0
    travel_tier: int | None = None

    @staticmethod
    def rtg(**changes: Any) -> Crane:
        """Makes a rubber-tyred gantry crane with its makers' speeds, hoisting included.

        Args:
            **changes: Any argument of `Crane`, in place of this crane's.

        Returns:
            The crane.

        Raises:
            CrpError: An argument is unknown or wrong.

        Examples:
            >>> Crane.rtg(lane="last") == Crane(2.3, 3.5, 40, 20, "last", 4.4, 9.1)
            True
        """
        for name in changes:
            one_of("crane setting", name, _SETTINGS)
        return replace(_RTG, **changes)

    def __post_init__(self) -> None:
        one_of("lane", self.lane, ("first", "last", "end"))
        if self.travel_tier is not None:
            tier = as_integer(self.travel_tier)
            if tier is None or not 2 <= tier <= _HIGHEST:
                raise CrpError(
                    f"the crane's travel_tier must be a whole number from 2 to {_HIGHEST:,}, "
                    f"not {shown(self.travel_tier)}"
                )
            vars(self)["travel_tier"] = tier
        for name, seconds in vars(self).items():
            if name in ("lane", "travel_tier"):
                continue
            is_number = isinstance(seconds, Real) and not isinstance(seconds, bool)
            if not (is_number and 0 <= seconds <= _LONGEST):
                raise CrpError(
                    f"the crane's {name} must be from 0 to {_LONGEST:,} seconds, "
                    f"not {shown(seconds)}"
                )


DEFAULT_CRANE = Crane()
_RTG = Crane(trolley=2.3, handling=20, hoist=4.4, hoist_loaded=9.1)
"""`docs/yards.md` has the sources."""
_SETTINGS = [field.name for field in fields(Crane)]


def parsed_crane(written: str | None) -> Crane:
    """A crane from text such as `trolley=1.5,lane=end` or `rtg,lane=last`."""
    crane = DEFAULT_CRANE
    given: dict[str, Any] = {}
    for item in filter(str.strip, (written or "").split(",")):
        name, _, value = (part.strip().lower() for part in item.partition("="))
        name = one_of("crane setting", name.replace("-", "_"), ["rtg", *_SETTINGS])
        if name == "rtg":
            if value:
                raise CrpError(f"the crane rtg takes no value, as in rtg,lane=last: {shown(item)}")
            crane = _RTG
            continue
        if name == "travel_tier":
            given[name] = int(value) if re.fullmatch("[0-9]{1,9}", value) else value
            continue
        try:
            given[name] = value if name == "lane" else float(value)
        except ValueError:
            raise CrpError(f"the crane's {name} must be seconds, not {shown(value)}") from None
    return replace(crane, **given)


def settings_of(crane: Crane) -> dict[str, Any]:
    """Its settings by name, without those that are left to each block."""
    return {name: value for name, value in asdict(crane).items() if value is not None}


def checked_crane(crane: object) -> Crane:
    if not isinstance(crane, Crane):
        raise CrpError(f"crane must be a crp.Crane, not {shown(crane)}")
    return crane
