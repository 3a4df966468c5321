"""The crane's times."""

from __future__ import annotations

from dataclasses import dataclass, fields
from numbers import Real

from crp._model.checks import one_of, shown
from crp._model.errors import CrpError

BETWEEN_BAYS = ("never", "needed", "freely")
_LONGEST = 1_000_000


@dataclass(frozen=True)
class Crane:
    """How long a crane takes, in seconds. The defaults are Lee and Lee's (2010).

    Args:
        trolley: The time for each row crossed.
        gantry: The time for each bay passed.
        gantry_start: The extra time for each leg that changes the bay.
        handling: The time for lifting and lowering, in each move.
        lane: Where trucks stand: before the `"first"` row, after the `"last"`, or at the `"end"`
            of the block.

    Raises:
        CrpError: A time is not from 0 to 1,000,000, or the lane is unknown.

    Examples:
        >>> Crane(trolley=1.5, lane="end")
        Crane(trolley=1.5, gantry=3.5, gantry_start=40, handling=30, lane='end')
    """

    trolley: float = 1.2
    gantry: float = 3.5
    gantry_start: float = 40
    handling: float = 30
    lane: str = "first"

    def __post_init__(self) -> None:
        one_of("lane", self.lane, ("first", "last", "end"))
        for name, seconds in vars(self).items():
            if name == "lane":
                continue
            is_number = isinstance(seconds, Real) and not isinstance(seconds, bool)
            if not (is_number and 0 <= seconds <= _LONGEST):
                raise CrpError(
                    f"the crane's {name} must be from 0 to {_LONGEST:,} seconds, "
                    f"not {shown(seconds)}"
                )


DEFAULT_CRANE = Crane()


def parsed_crane(written: str | None) -> Crane:
    """A crane from text such as `trolley=1.5,lane=end`."""
    given = {}
    for item in filter(str.strip, (written or "").split(",")):
        name, _, value = (part.strip().lower() for part in item.partition("="))
        name = one_of("crane setting", name.replace("-", "_"), [f.name for f in fields(Crane)])
        try:
            given[name] = value if name == "lane" else float(value)
        except ValueError:
            raise CrpError(f"the crane's {name} must be seconds, not {shown(value)}") from None
    return Crane(**given)  # type: ignore[arg-type]


def checked_crane(crane: object) -> Crane:
    if not isinstance(crane, Crane):
        raise CrpError(f"crane must be a crp.Crane, not {shown(crane)}")
    return crane
