"""The rows of a comparison of methods."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from crp._model.bays.best_known import BestKnown
from crp._model.statistics import margin_of_mean

ALL = "all"


class ComparisonRow(NamedTuple):
    """How one method did on one class of bays.

    Attributes:
        bay_class: The class, or `"all"`.
        method: The method's name.
        bays: How many bays the class has.
        mean: The mean relocations.
        gap: By what share the relocations exceed those of the best known plans. It is `None` if
            those have none, and the method's have some.
        optima: On how many bays its plan is a proven optimum.
        proven: For how many bays the optimum is known.
        seconds: The mean time for a bay, or `None` for plans that were given without one.
        difference: The mean relocations, less those of the first method.
        interval: The 95% interval of that difference, paired by bay. It is `None` for the first
            method, and for a class of one bay.
    """

    bay_class: str
    method: str
    bays: int
    mean: float
    gap: float | None
    optima: int
    proven: int
    seconds: float | None
    difference: float
    interval: tuple[float, float] | None


class Trial(NamedTuple):
    """One method's replayed plan for one bay."""

    relocations: int
    seconds: float | None


def rows_of(
    trials: Mapping[str, Sequence[Trial]], best: Sequence[BestKnown], classes: Sequence[str]
) -> list[ComparisonRow]:
    """The classes come in the order of their first bays. If there are several, `ALL` follows."""
    members: dict[str, list[int]] = {}
    for bay, name in enumerate(classes):
        members.setdefault(name, []).append(bay)
    groups = list(members.items())
    if len(groups) > 1:
        groups.append((ALL, list(range(len(classes)))))
    return [_row(name, bays, method, trials, best) for name, bays in groups for method in trials]


def _row(
    name: str,
    bays: list[int],
    method: str,
    trials: Mapping[str, Sequence[Trial]],
    best: Sequence[BestKnown],
) -> ComparisonRow:
    first = next(iter(trials))
    own = [trials[method][bay] for bay in bays]
    total = sum(trial.relocations for trial in own)
    least = sum(best[bay].relocations for bay in bays)
    seconds = [trial.seconds for trial in own if trial.seconds is not None]
    differences = [trials[method][bay].relocations - trials[first][bay].relocations for bay in bays]
    difference = sum(differences) / len(bays)
    interval = None
    if method != first and len(bays) > 1:
        margin = margin_of_mean(differences)
        interval = difference - margin, difference + margin
    return ComparisonRow(
        bay_class=name,
        method=method,
        bays=len(bays),
        mean=total / len(bays),
        gap=total / least - 1 if least else None if total else 0.0,
        optima=sum(trials[method][bay].relocations == best[bay].lower_bound for bay in bays),
        proven=sum(best[bay].optimal for bay in bays),
        seconds=sum(seconds) / len(bays) if len(seconds) == len(bays) else None,
        difference=difference,
        interval=interval,
    )
