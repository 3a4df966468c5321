"""What `auto` saves against the best simple rule, and how sure that is."""

from __future__ import annotations

from dataclasses import dataclass
from math import sqrt

from crp._model.labels import counted
from crp._model.statistics import students_t
from crp._model.yards.backtest import PolicyResult, ReplayedLog, cost_a_box, seconds_a_box, stored

_BOXES_IN_A_PERIOD = 100
_FEWEST_PERIODS = 4
_MOST_PERIODS = 20
_MANY_UNSERVED = 0.05


@dataclass(frozen=True)
class Verdict:
    """How `auto` compares with the best simple rule in a `Backtest`. A loss is a negative saving.

    Hours, relocations and money are for as many containers as the rule stored.

    Attributes:
        rule: The best simple rule of those that were run.
        saved: The share of the rule's crane time that `auto` saves or, with a `cost`, of its money.
        interval: The 95% interval of that share, from how it differs between the log's periods. It
            is `None` if there is a `doubt`.
        doubt: Why the log cannot tell, or else `None`: it is too small, or many containers were
            turned away. The other figures should then not be quoted.
        hours: The crane hours saved.
        relocations: How many more relocations `auto` makes. Fewer are negative.
        money: With a `cost`, the money saved.
        money_a_year: The same at that rate for a year, if the log has dates.
    """

    rule: str
    saved: float
    interval: tuple[float, float] | None
    doubt: str | None
    hours: float
    relocations: int
    money: float | None
    money_a_year: float | None


def verdict_of(result: ReplayedLog) -> Verdict | None:
    """`None` unless both `auto` and a simple rule were run, and the rule had work to do."""
    auto = result.by_name.get("auto")
    rule = result.best_rule
    if auto is None or rule is None or not cost_a_box(rule):
        return None
    saved = 1 - cost_a_box(auto) / cost_a_box(rule)
    cuts = result.span.cuts(_periods(result))
    doubt = _unserved(result, rule, auto) or _too_small(result, len(cuts) + 1)
    margin = 0.0 if doubt else _margin(result, rule, auto, cuts)
    money = None if rule.cost is None else saved * rule.cost
    return Verdict(
        rule.policy,
        saved,
        None if doubt else (saved - margin, saved + margin),
        doubt,
        hours_saved(auto, rule),
        round(auto.relocations * stored(rule) / max(stored(auto), 1)) - rule.relocations,
        money,
        money / result.years if money is not None and result.years else None,
    )


def hours_saved(result: PolicyResult, rule: PolicyResult) -> float:
    """For equal numbers of containers, so that turning some away saves nothing."""
    return (seconds_a_box(rule) - seconds_a_box(result)) * stored(rule) / 3600


def _periods(result: ReplayedLog) -> int:
    """A slot costs most when its box leaves, so periods shorter than a stay are not independent."""
    stay = result.log.median_stay
    stays = int(result.span.length / stay) if stay else _MOST_PERIODS
    return max(min(_boxes(result) // _BOXES_IN_A_PERIOD, stays, _MOST_PERIODS), 1)


def _boxes(result: ReplayedLog) -> int:
    return result.by_name["auto"].arrivals


def _too_small(result: ReplayedLog, periods: int) -> str | None:
    fewest = _FEWEST_PERIODS * _BOXES_IN_A_PERIOD
    if (boxes := _boxes(result)) < fewest:
        return f"it is too small, with {counted(boxes, 'arrival')} where {fewest} are needed"
    if periods < _FEWEST_PERIODS:
        return f"it is too small, since it lasts less than {_FEWEST_PERIODS} median stays"
    return None


def _unserved(result: ReplayedLog, rule: PolicyResult, auto: PolicyResult) -> str | None:
    """The fewer boxes a yard holds, the less each costs, so seconds for a box no longer compare."""
    many = _MANY_UNSERVED * max(auto.arrivals, 1)
    if max(rule.turned_away, auto.turned_away) > many:
        return (
            f"{rule.policy} turned away {rule.turned_away:,} of the "
            f"{counted(auto.arrivals, 'arrival')}, and auto {auto.turned_away:,}, which is too "
            "many for a fair comparison"
        )
    stuck = [result.never_dug_out(it) for it in (rule, auto)]
    if max(stuck) > _MANY_UNSERVED * max(stored(auto), 1):
        return (
            f"{rule.policy} could never dig out {stuck[0]:,} of the boxes, and auto {stuck[1]:,}, "
            "which is too many for a fair comparison"
        )
    return None


def _margin(
    result: ReplayedLog, rule: PolicyResult, auto: PolicyResult, cuts: list[float]
) -> float:
    """Half the interval of the ratio of two sums, whose terms are paired by period."""
    theirs, ours = (
        [cost / max(stored(it), 1) for cost in result.costs_between(it.policy, cuts)]
        for it in (rule, auto)
    )
    ratio = sum(ours) / sum(theirs)
    squares = sum((one - ratio * other) ** 2 for one, other in zip(ours, theirs, strict=True))
    count = len(ours)
    return students_t(count - 1) * sqrt(squares * count / (count - 1)) / sum(theirs)
