"""The checked arguments that only a backtest has."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from crp._model.checks import checked_seed, one_of, shown
from crp._model.errors import CrpError
from crp._model.spelling import spelled, subject
from crp._model.yards.options import is_number
from crp._model.yards.own_policy import OwnPolicy
from crp._model.yards.policies import ACTUAL, BACKTEST_POLICIES
from crp._model.yards.windows import Window


class BacktestOptions(NamedTuple):
    policies: list[str] | None
    """`None` stands for all that the log allows."""
    seed: int
    category: list[str] | None
    """The headers that the user named."""
    punctual: float
    from_: object
    """As it was given, since only the log tells what kind of time it must be."""
    own: Mapping[str, OwnPolicy]
    """Those of the `policies` that are the caller's functions."""


def checked_backtest_options(
    policies: object,
    seed: object,
    category: object,
    punctual: Any,
    from_: object,
    window: Window | None,
) -> BacktestOptions:
    own = _own_policies(policies) if isinstance(policies, Mapping) else {}
    policies = list(policies) if isinstance(policies, Mapping) else policies
    names = _listed(policies, f"policies must be some of {', '.join(BACKTEST_POLICIES)}")
    if not (is_number(punctual) and 0 <= punctual <= 1):
        raise CrpError(
            f"{subject('punctual')} is a share from 0 to 1, such as 0.8, not {shown(punctual)}",
            option="punctual",
        )
    if punctual < 1 and window is None:
        raise CrpError(
            f"{subject('punctual')} is about appointments, so give their length too: "
            f"{spelled('window', '4h')}",
            option="punctual",
        )
    return BacktestOptions(
        names and [one_of("policy", name, (*BACKTEST_POLICIES, ACTUAL, *own)) for name in names],
        checked_seed(seed),
        _listed(category, f"{subject('category')} must name some of the log's columns"),
        float(punctual),
        from_,
        own,
    )


def _own_policies(policies: Mapping[Any, Any]) -> dict[str, OwnPolicy]:
    """The functions among them. Each of ours must stand under its own name."""
    ours = (*BACKTEST_POLICIES, ACTUAL)
    own = {name: policy for name, policy in policies.items() if callable(policy)}
    for name, policy in policies.items():
        if name not in own and one_of("policy", policy, ours) != name:
            problem = f"{shown(policy)} must be listed under its own name, not {shown(name)}"
        elif name in own and name in ours:
            problem = f"{shown(name)} is one of ours, so give your function another name"
        elif not (isinstance(name, str) and name.isprintable() and name and name == name.strip()):
            problem = f"a name is printable text with no space at its ends, not {shown(name)}"
        else:
            continue
        raise CrpError(f"{subject('policies')}: {problem}", option="policies")
    return own


def _listed(given: object, otherwise: str) -> list[str] | None:
    """The names in a list, or in text with commas."""
    if given is None:
        return None
    names = given.split(",") if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not names:
        raise CrpError(otherwise)
    if any(map(callable, names)):
        raise CrpError(f'{otherwise}; give a function with its name, as {{"mine": function}}')
    return list(dict.fromkeys(str(name).strip() for name in names))
