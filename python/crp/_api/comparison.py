"""`compare`, its result, and `best_known`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from crp._model.bays.bay import Bay, checked_bay
from crp._model.bays.bay_array import checked_bays, for_each_bay
from crp._model.bays.best_known import BestKnown, look_up
from crp._model.bays.comparison import ComparisonRow
from crp._model.bays.request import checked_request
from crp._model.checks import flag, one_of
from crp._stored.pickles import State, stamped, upgraded

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from crp._write.comparison import ComparisonReport


@dataclass(frozen=True, repr=False)
class Comparison:
    """How some methods did on the same bays. Made by `compare`.

    Printing it shows the table. `result["glah"]` is that method's `ComparisonRow` for all the
    bays, and iteration gives every row.

    Attributes:
        rows: For each class a row for each method, and then the same for all the bays if there
            are several classes.
        restricted: Whether the plans were held to the restricted rule.
        relocations: By method, the relocations in each bay. A bay that has no plan has -1.
    """

    rows: tuple[ComparisonRow, ...]
    restricted: bool
    relocations: Mapping[str, tuple[int, ...]]

    def __getitem__(self, method: str) -> ComparisonRow:
        last = {row.method: row for row in self.rows}
        return last[one_of("method", method, last)]

    def __iter__(self) -> Iterator[ComparisonRow]:
        return iter(self.rows)

    def __hash__(self) -> int:
        return hash(self.rows)

    def to_csv(self) -> str:
        """Gives the table to a program.

        Returns:
            A header, and a line for each row.
        """
        from crp._write.comparison import as_csv

        return as_csv(self._report())

    def to_latex(self) -> str:
        """Gives the table to a paper.

        Returns:
            A `tabular` that needs no package.
        """
        from crp._write.comparison import as_latex

        return as_latex(self._report())

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the table as `crp compare --output` would.

        Args:
            path: Its suffix chooses the format: `.txt`, `.csv` or `.tex`.

        Raises:
            CrpError: The suffix is none of those, or the file cannot be written.
        """
        from crp._write.comparison import FORMATS
        from crp._write.files import save

        save(self._report(), FORMATS, path)

    def _report(self) -> ComparisonReport:
        from crp._write.comparison import ComparisonReport

        return ComparisonReport(self.rows, self.restricted)

    def __repr__(self) -> str:
        from crp._write.comparison import as_text

        return as_text(self._report()).rstrip()

    def __getstate__(self) -> State:
        return stamped(vars(self))

    def __setstate__(self, state: State) -> None:
        vars(self).update(upgraded("Comparison", state))


def compare(
    bays: Iterable[Bay] | NDArray[Any],
    methods: Mapping[str, str | Callable[[Bay], Any] | Iterable[Any]] | Sequence[str],
    *,
    restricted: bool = False,
    classes: Callable[[Bay], object] | None = None,
    time_limit: float | None = None,
    effort: float | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_height: int | None = None,
    empty: int = 0,
    grid: bool = False,
) -> Comparison:
    """Runs several methods on the same bays, replays every plan, and tabulates the results.

    The best known plan for a bay is the shortest of the methods' and `best_known`'s. Where that has
    none, `auto` stands in for it.

    Args:
        bays: As for `solve_many`. One that has no plan is left out, with a warning.
        methods: By the name to show, a method of `solve`, or your function from a `Bay` to its
            moves, or a list with the moves for each bay. Moves are as `improve` takes them. The
            others are compared with the first. A list of our methods' names serves too.
        restricted: Whether every plan must keep to the restricted rule.
        classes: A function that names a bay's class. By default a class is the bays with the same
            stacks, height limit and containers, as in `S6 H5 N21`.
        time_limit: As for `solve`. It is only for our methods.
        effort: As for `solve`. It is only for our methods.
        threads: How many bays our methods solve at once. Each has one thread, and your function
            is called for one bay at a time.
        progress: Whether to show a progress bar on stderr.
        max_height: As for `solve_many`.
        empty: As for `solve_many`.
        grid: As for `solve_many`.

    Returns:
        The table, and the relocations of each plan.

    Raises:
        InvalidPlan: Some plan breaks a rule. The message names the method, the bay and the step.
        InvalidBay: A bay is malformed.
        CrpError: Another argument is wrong, or no bay has a plan.

    Examples:
        >>> import crp
        >>> result = crp.compare(crp.generate(6, 5, 21, count=50), ["pr3", "glah"])
        >>> result["glah"].mean < result["pr3"].mean
        True
    """
    from crp._api.contest import contest

    request = checked_request("auto", restricted, time_limit, effort, threads)
    listed = for_each_bay(checked_bays(bays, max_height, empty, grid), checked_bay)
    rows, relocations = contest(listed, methods, request, classes, flag("progress", progress))
    return Comparison(tuple(rows), request.restricted, relocations)


def best_known(bay: Bay, *, restricted: bool = False) -> BestKnown | None:
    """Looks up our best plan's length and our best bound for one of Caserta's or Zhu's bays.

    A bay is known by its order of departure and its height limit, whatever its name. Caserta's
    have a limit of two tiers more than their stacks' height, which is what `read` assumes.

    Args:
        bay: The bay.
        restricted: Whether to look up the figures under the restricted rule.

    Returns:
        The two figures, or `None` for any other bay.

    Raises:
        CrpError: An argument is wrong.

    Examples:
        >>> import crp
        >>> crp.best_known(crp.Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5))
        BestKnown(relocations=6, lower_bound=6)
    """
    return look_up(checked_bay(bay), flag("restricted", restricted))
