"""What a backtest comes to, in a few sentences."""

from __future__ import annotations

from crp._model.labels import plural
from crp._model.yards.backtest import PolicyResult, ReplayedLog, cost_a_box
from crp._model.yards.policies import SIMPLE_RULES
from crp._model.yards.verdict import Verdict, verdict_of
from crp._model.yards.windows import Window

_LEAST_SHOWN = 0.0005
"""A smaller share would be shown as 0.0%."""


def answer(result: ReplayedLog) -> str | None:
    """`None` if there is no verdict."""
    if (verdict := verdict_of(result)) is None:
        return None
    auto = result.by_name["auto"]
    rule = result.by_name[verdict.rule]
    against = _against(result, verdict.rule)
    if verdict.interval is None:
        return f"This log cannot tell how auto compares with {against}: {verdict.doubt}."
    sentences = [
        _saving(verdict, against),
        _interval(verdict, verdict.interval, rule, result),
        _relocations(verdict, rule),
        _turned_away(auto, rule),
        _appointments(result, cost_a_box(rule)),
    ]
    return " ".join(filter(None, sentences))


def money(amount: float) -> str:
    """It has no currency, since the prices have none."""
    return f"{amount:,.{0 if abs(amount) >= 100 else 2}f}"


def window_length(window: Window) -> str:
    if not window.is_time:
        return f"{window.length:g}"
    count = window.length / 3600
    unit = "hour"
    if count < 1:
        count = window.length / 60
        unit = "minute"
    return f"{count:g} {plural(count, unit)}"


def _against(result: ReplayedLog, rule: str) -> str:
    rules = [policy for policy in result.runs if policy in SIMPLE_RULES]
    if len(rules) == 1:
        return f"the simple rule {rule}"
    tried = " of those tried" if len(rules) < len(SIMPLE_RULES) else ""
    return f"the best simple rule{tried}, {rule}"


def _saving(verdict: Verdict, against: str) -> str:
    share = f"{abs(verdict.saved):.1%}"
    done = "saved" if verdict.saved >= 0 else "lost"
    if verdict.money is not None:
        amount = f"{money(abs(verdict.money))} in all"
        if verdict.money_a_year is not None:
            amount = f"{money(abs(verdict.money_a_year))} a year"
        outcome = f"{done} {amount} ({share} of the cost) against {against}"
    elif abs(verdict.saved) < _LEAST_SHOWN:
        outcome = f"taken the same crane time as {against}"
    else:
        hours = f"{abs(verdict.hours):,.1f} hours"
        outcome = f"{done} {share} of the crane time ({hours}) against {against}"
    return f"On this log, auto would have {outcome}."


def _interval(
    verdict: Verdict, interval: tuple[float, float], rule: PolicyResult, result: ReplayedLog
) -> str:
    low, high = interval
    whole = rule.cost
    if whole is not None and verdict.money_a_year is not None:
        whole /= result.years

    def amount(share: float) -> str:
        return f"{abs(share):.1%}" if whole is None else money(abs(share) * whole)

    unit = " a year" if verdict.money_a_year is not None else ""
    if low <= 0 <= high:
        return (
            f"The 95% interval runs from a loss of {amount(low)} to a saving of {amount(high)}"
            f"{unit}, so this log cannot tell which is better."
        )
    least, most = sorted(interval, key=abs)
    return f"The 95% interval is {amount(least)} to {amount(most)}{unit}."


def _relocations(verdict: Verdict, rule: PolicyResult) -> str:
    more = verdict.relocations
    made = "as many relocations"
    if more:
        size = f"{abs(more) / rule.relocations:.0%}" if rule.relocations else f"{abs(more):,}"
        made = f"{size} {'more' if more > 0 else 'fewer'} relocations"
    counts = f"({rule.relocations + more:,} against {rule.relocations:,})"
    if verdict.money is None:
        return f"It makes {made} {counts}."
    hours = f"{abs(verdict.hours):,.1f} {'fewer' if verdict.hours >= 0 else 'more'} crane hours"
    return f"It takes {hours}, and makes {made} {counts}."


def _turned_away(auto: PolicyResult, rule: PolicyResult) -> str | None:
    if not (auto.turned_away or rule.turned_away):
        return None
    return (
        f"It turns away {auto.turned_away:,} of the arrivals, and {rule.policy} "
        f"{rule.turned_away:,}, so these figures are for equal numbers of boxes."
    )


def _appointments(result: ReplayedLog, usual: float) -> str | None:
    if result.appointments is None:
        if not result.log.has_unannounced:
            return "Every departure was announced, so truck appointments would add nothing."
        return None
    window, without, booked = result.appointments
    appointments = f"appointments in windows of {window_length(window)}"
    if result.window:
        change = without / booked - 1
        return (
            f"That is with {appointments}; without them, auto would "
            f"{'cost' if result.prices else 'take'} {abs(change):.1%} "
            f"{'more' if change >= 0 else 'less'}."
        )
    if (share := (without - booked) / usual) < _LEAST_SHOWN:
        return f"Truck {appointments} would save nothing more."
    return f"Truck {appointments} would save {share:.1%} more."
