"""The relocations that a yard can expect under each way of working, as a table and a plot."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from crp._model.errors import CrpError
from crp._write.failures import write_failures
from crp._write.text import aligned

_BAR = 30


class Scenario(NamedTuple):
    name: str
    relocations: float
    """Expected while trucks wait."""
    error: float
    moves_ahead: int
    runs: int
    seconds: float
    """Of the cranes, while trucks wait."""


def as_text(scenarios: Sequence[Scenario], bays: int, containers: int) -> str:
    usual, most = scenarios[0].relocations, max(s.relocations for s in scenarios)
    table = [
        [
            "policy",
            "relocations",
            "95% within",
            "per truck",
            "saved",
            "crane hours",
            "moves ahead",
            "",
        ]
    ]
    for name, relocations, error, moves_ahead, _, seconds in scenarios:
        table.append(
            [
                name,
                f"{relocations:,.1f}",
                f"{error:,.1f}",
                f"{relocations / max(containers, 1):.3f}",
                f"{1 - relocations / usual:.1%}" if usual and name != scenarios[0].name else "",
                f"{seconds / 3600:,.1f}",
                f"{moves_ahead:,}",
                "#" * round(_BAR * relocations / most) if most else "",
            ]
        )
    return f"Expected relocations for {containers:,} trucks in {bays:,} bays\n\n{aligned(table)}"


def as_json(scenarios: Sequence[Scenario]) -> str:
    return "".join(json.dumps(scenario._asdict()) + "\n" for scenario in scenarios)


def as_csv(scenarios: Sequence[Scenario]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([Scenario._fields, *scenarios])
    return text.getvalue()


def check_can_plot(path: Path) -> None:
    from importlib.util import find_spec

    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise CrpError(f"--plot writes .png, .svg or .pdf, not {path}")
    if find_spec("matplotlib") is None:
        raise CrpError("--plot needs matplotlib: pip install 'crp-solver[plot]'")


def plot(scenarios: Sequence[Scenario], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.2), layout="constrained")
    axes, names = figure.subplots(), [scenario.name for scenario in scenarios]
    waiting, ahead = [s.relocations for s in scenarios], [s.moves_ahead for s in scenarios]
    errors = [scenario.error for scenario in scenarios]
    bars = axes.barh(names, waiting, xerr=errors, color="#1f5fbf", label="while a truck waits")
    axes.bar_label(bars, [f"{count:,.1f}" for count in waiting], label_type="center", color="white")
    if any(ahead):
        axes.barh(names, ahead, left=waiting, color="#b9c9e3", label="ahead of time")
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
    axes.set_title("Expected relocations, with 95% intervals")
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    save_figure(figure, path)


def save_figure(figure: Any, path: Path) -> None:
    with write_failures(path):
        figure.savefig(path, dpi=120)
