"""An environment to learn in, and the optimal labels."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from crp._model.bays.bay import PLAN_HINT, Bay, rules_of
from crp._model.bays.bay_array import BayArray, Bays, checked_bays, new_array, tiers_of
from crp._model.bays.core_forms import core_bays, errors_by_bay
from crp._model.bays.request import checked_request
from crp._model.checks import flag, shown
from crp._model.errors import CrpError, InvalidBay, InvalidPlan
from crp._stored.pickles import State, stamped, upgraded

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class Env:
    """Many bays of one shape, in each of which you make one relocation at a time.

    Each container leaves by itself as soon as it can, also before the first step. Every move that
    `mask` allows leaves a bay that can still be emptied.

    Args:
        bays: An array (bay, stack, tier), or `Bay`s that have the same stacks and height limit.
        restricted: Whether to allow only relocations from the stack of the next retrieval.
        max_height: As for `solve_many`.
        empty: As for `solve_many`.
        grid: As for `solve_many`.

    Raises:
        InvalidBay: A bay is malformed, or the bays differ in shape.
        InfeasibleBay: A bay has no plan.
        CrpError: Another argument is wrong.

    Examples:
        >>> import crp
        >>> env = crp.Env([crp.Bay([[1, 3], [2], []], max_height=2)])
        >>> env.mask()[0].astype(int).tolist()
        [[0, 1, 1], [0, 0, 1], [0, 0, 0]]
        >>> env.step([0], [2])
        >>> env.done.tolist(), env.relocations.tolist()
        ([True], [1])
    """

    def __init__(
        self,
        bays: Iterable[Bay] | NDArray[Any],
        restricted: bool = False,
        *,
        max_height: int | None = None,
        empty: int = 0,
        grid: bool = False,
    ) -> None:
        self._restricted = flag("restricted", restricted)
        self._start(checked_bays(bays, max_height, empty, grid))

    def _start(self, bays: Bays) -> None:
        from crp import _core

        stacks, tiers = _common_shape(bays)
        new_array((len(bays), stacks, tiers), "int32")  # refuses what would not fit in memory
        with errors_by_bay(bays):
            self._core = _core.Env(core_bays(bays), stacks, tiers, self._restricted)
        self._bays = bays
        self._stacks = stacks
        self._tiers = tiers

    @property
    def restricted(self) -> bool:
        """Whether the restricted rule is in force."""
        return self._restricted

    @property
    def state(self) -> NDArray[np.int32]:
        """A new array (bay, stack, tier) of priorities, in which 0 is an empty slot.

        A container that stays has the last priority plus one. If a bay has a priority under 1 or
        past 32 bits, all of its priorities are replaced by their ranks.
        """
        return self._core.state()

    @property
    def done(self) -> NDArray[np.bool_]:
        """True for each bay from which every container that must leave has left."""
        return self._core.done()

    @property
    def relocations(self) -> NDArray[np.int64]:
        """The relocations made in each bay so far."""
        return self._core.relocations()

    def mask(self) -> NDArray[np.bool_]:
        """Tells which moves are legal.

        Returns:
            An array (bay, source, target). It is all false for a bay that is done.
        """
        mask = new_array((len(self), self._stacks, self._stacks), "bool")
        self._core.fill_mask(mask)
        return mask

    def step(self, source: ArrayLike, target: ArrayLike) -> None:
        """Makes one relocation in each bay, and then every retrieval that is possible.

        A bay that is done ignores its move.

        Args:
            source: For each bay, the stack to lift from.
            target: For each bay, the stack to put the container on.

        Raises:
            InvalidPlan: A move is not legal. Then no bay has changed.
            CrpError: An argument does not hold one integer for each bay.
        """
        sources = self._checked_stacks("source", source)
        targets = self._checked_stacks("target", target)
        if (bay := self._core.step(sources, targets)) is not None:
            why = self._why_illegal(bay, int(sources[bay]), int(targets[bay]))
            raise InvalidPlan(f"bays[{bay}]: step {self.relocations[bay] + 1}: {why}")

    def reset(
        self,
        bays: Iterable[Bay] | NDArray[Any] | None = None,
        *,
        max_height: int | None = None,
        empty: int = 0,
        grid: bool = False,
    ) -> None:
        """Starts again.

        Args:
            bays: Other bays to start from. By default they are the same ones.
            max_height: As for `solve_many`.
            empty: As for `solve_many`.
            grid: As for `solve_many`.

        Raises:
            CrpError: The bays are refused, as when an `Env` is made. Then nothing has changed.
        """
        if bays is None:
            self._core.reset()
        else:
            self._start(checked_bays(bays, max_height, empty, grid))

    def __len__(self) -> int:
        return len(self._bays)

    def __repr__(self) -> str:
        rules = ", restricted" if self._restricted else ""
        shape = f"{self._stacks} stacks and {self._tiers} tiers"
        return f"<Env of {len(self)} bays of {shape}: {self.done.sum()} done{rules}>"

    def __getstate__(self) -> State:
        bays = vars(self._bays) if isinstance(self._bays, BayArray) else self._bays
        now = {"state": self.state, "relocations": self.relocations, "digs": self._core.digs()}
        return stamped({"bays": bays, "restricted": self._restricted, **now})

    def __setstate__(self, state: State) -> None:
        state = upgraded("Env", state)
        bays = state["bays"]
        self._restricted = state["restricted"]
        self._start(BayArray(**bays) if isinstance(bays, dict) else bays)
        self._core.restore(state["state"], state["relocations"].tolist(), state["digs"])

    def _checked_stacks(self, name: str, stacks: ArrayLike) -> NDArray[np.int64]:
        import numpy as np

        wanted = f"{name} must hold an integer for each of the {len(self)} bays"
        try:
            array = np.atleast_1d(stacks)
        except ValueError:
            raise CrpError(f"{wanted}, not {shown(stacks)}") from None
        if array.shape != (len(self),) or (array.size and array.dtype.kind not in "iu"):
            raise CrpError(f"{wanted}, not {array.dtype} of shape {array.shape}")
        return np.ascontiguousarray(array, np.int64)

    def _why_illegal(self, bay: int, source: int, target: int) -> str:
        for stack in (source, target):
            if not 0 <= stack < self._stacks:
                return f"there is no stack {stack}; stacks count from 0 to {self._stacks - 1}"
        stacks = self.state[bay]
        if not stacks[source, 0]:
            return f"stack {source} is empty"
        if source == target:
            return f"stack {source} is both source and target"
        if stacks[target, -1]:
            return f"stack {target} is full"
        return f"under restricted rules, stack {source} is not the one to dig in"


class ActionValues(NamedTuple):
    """What each first move is worth, as two arrays (bay, source, target).

    Attributes:
        values: The fewest relocations of a plan that begins with the move, the move included. It
            is infinite if the move is not allowed.
        proven: False where no proof was found within the effort. Such a value is the length of
            the best plan found, so it may be too high.
    """

    values: NDArray[np.float64]
    proven: NDArray[np.bool_]


def action_values(
    bays: Iterable[Bay] | NDArray[Any],
    restricted: bool = False,
    *,
    max_height: int | None = None,
    empty: int = 0,
    grid: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    effort: float | None = None,
) -> ActionValues:
    """Solves each bay once for each first move, which labels all the best moves and not just one.

    The moves are those of an `Env`: each container leaves as soon as it can, also before the first.

    Args:
        bays: As for `solve_many`. If they differ in width, the arrays have the widest one's.
        restricted: As for `solve`.
        max_height: As for `solve_many`.
        empty: As for `solve_many`.
        grid: As for `solve_many`.
        threads: How many bays to work on at once. `None` uses every core.
        time_limit: As for `solve`. It is for each move.
        effort: As for `solve`. It is for each move.

    Returns:
        The `values`, and which of them are `proven`.

    Raises:
        InvalidBay: A bay is malformed.
        InfeasibleBay: A bay has no plan.
        CrpError: Another argument is wrong.

    Examples:
        >>> import crp
        >>> values, proven = crp.action_values([crp.Bay([[1, 3], [2], []], max_height=2)])
        >>> values[0].tolist()
        [[inf, 2.0, 1.0], [inf, inf, 2.0], [inf, inf, inf]]
    """
    from crp import _core
    from crp._solving import native

    settings = native.settings(checked_request("auto", restricted, time_limit, effort, threads))
    checked = checked_bays(bays, max_height, empty, grid)
    stacks = max((stacks for stacks, _ in _shapes(checked)), default=0)
    values = new_array((len(checked), stacks, stacks), "float64")
    proven = new_array(values.shape, "bool")
    values.fill(float("inf"))
    proven.fill(True)
    with errors_by_bay(checked):
        _core.fill_action_values(core_bays(checked), settings, values, proven)
    return ActionValues(values, proven)


def _shapes(bays: Bays) -> list[tuple[int, int]]:
    """The stacks and tiers of an array, or of each bay."""
    if isinstance(bays, BayArray):
        return [(bays.cells.shape[1], bays.max_height)]
    for index, bay in enumerate(bays):
        if rules_of(bay):
            raise InvalidBay(
                f"bays[{index}] has stacking rules, which an array cannot hold ({PLAN_HINT})"
            )
    return [(len(bay.stacks), tiers_of(bay)) for bay in bays]


def _common_shape(bays: Bays) -> tuple[int, int]:
    shapes = _shapes(bays)
    if not shapes:
        raise InvalidBay("an Env needs at least one bay")
    if isinstance(bays, list):
        for index, bay in enumerate(bays):
            if (len(bay.stacks), bay.max_height) != (len(bays[0].stacks), bays[0].max_height):
                first = f"{len(bays[0].stacks)} stacks and the height limit {bays[0].max_height}"
                raise InvalidBay(
                    f"the bays of an Env must have one shape: bays[0] has {first}, but "
                    f"bays[{index}] has {len(bay.stacks)} and {bay.max_height}"
                )
    elif not shapes[0][0]:
        raise InvalidBay("a bay needs at least one stack")
    return max(shapes)
