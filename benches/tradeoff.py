"""Relocations against time on Caserta 10x10, for us and each peer, as a plot for the README."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from benches.measure import header, mean_relocations, mean_seconds, row, solved
from benches.setting import Setting

_PLOT = Path(__file__).parent.parent / "docs/pictures/tradeoff.png"
_L2BR = 93.20
_OURS: dict[str, dict[str, Any]] = {
    "greedy": {"method": "greedy"},
    "effort 0.03": {"effort": 0.03},
    "effort 0.2": {"effort": 0.2},
    "default": {},
    "effort 4": {"effort": 4},
    "glah": {"method": "glah"},
}


def run(setting: Setting) -> None:
    bays = setting.bays("caserta/10x10")
    figure = Figure(figsize=(8, 4.4), layout="constrained")
    axes = figure.subplots()
    header("program", "relocations", "seconds")

    def mark(label: str, seconds: float, relocations: float, colour: str, below: bool) -> None:
        row(label, relocations, f"{seconds:.2g}")
        axes.scatter(seconds, relocations, color=colour, zorder=3)
        offset = (0, -14 if below else 7)
        axes.annotate(
            label,
            (seconds, relocations),
            offset,
            textcoords="offset points",
            ha="center",
            size=8,
            color=colour,
        )

    curve = []
    for label, keywords in _OURS.items():
        plans = solved(bays, **keywords)
        mark(label, mean_seconds(plans), mean_relocations(plans), "#1f5fbf", below=label != "glah")
        if label != "glah":
            curve.append((mean_seconds(plans), mean_relocations(plans)))
    axes.plot(*zip(*curve, strict=True), color="#1f5fbf", label="crp, measured here")
    for peer, results in setting.recorded.items():
        if peer != "rcrp-idbb" and bays[0].name in results:
            recorded = [results[bay.name] for bay in bays]
            seconds = max(sum(result.seconds for result in recorded) / len(bays), 1e-5)
            mark(peer, seconds, mean_relocations(recorded), "#b44d00", below=peer.endswith("3"))
    axes.scatter([], [], color="#b44d00", label="published programs, as recorded on an AMD Zen 3")
    axes.axhline(
        _L2BR,
        color="#666",
        linestyle="--",
        linewidth=1,
        label=f"L2BR on a GPU, {_L2BR:.2f} as quoted from Shin et al. (2026)",
    )
    axes.set(xscale="log", xlabel="seconds a bay, one thread", ylabel="mean relocations")
    axes.set_title(
        "40 bays of 10 stacks, 10 high (Caserta): lower and further left is better", size=11
    )
    axes.margins(0.08)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    if setting.data:
        figure.savefig(_PLOT, dpi=110)
