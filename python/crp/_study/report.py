"""The study's figures as tables and plots. Differences are paired by bay."""

from __future__ import annotations

import io
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from crp._model.statistics import margin_of_mean
from crp._study.design import FIGURES, GROUPS, Figure
from crp._study.runs import Runs, Study
from crp._study.verdict import verdict_lines
from crp._write.streams import writing_to


class Cell(NamedTuple):
    mean: float
    difference: float
    """The mean difference from the figure's first variant, give or take `margin` at 95%."""
    margin: float


def _cells(study: Study, runs: Runs, figure: Figure) -> list[list[Cell]]:
    """A row for each variant, and a column for each group."""
    bays = range(study.bays_for(figure.variants[0]))

    def values(group: str, key: str) -> list[float]:
        found = [runs[group, key, bay] for bay in bays]
        return [1000 * run.seconds if figure.shows_seconds else run.total_moves for run in found]

    def cell(counts: list[float], first: list[float]) -> Cell:
        differences = [a - b for a, b in zip(counts, first, strict=True)]
        return Cell(fmean(counts), fmean(differences), margin_of_mean(differences))

    first = figure.variants[0].key
    return [
        [cell(values(g.name, v.key), values(g.name, first)) for g in GROUPS]
        for v in figure.variants
    ]


def _unit(figure: Figure) -> str:
    return "milliseconds" if figure.shows_seconds else "total moves"


def tables(study: Study, runs: Runs) -> str:
    lines = [
        "# Study of GLAH and GLAH'",
        "",
        *verdict_lines(study, runs),
        "",
        f"Seed {study.seed}. IDA* and TSP stop after {study.time_limit:g} s. In brackets below: "
        "the paired difference from the first row, with its 95% interval.",
    ]
    for figure in FIGURES:
        lines += ["", f"## {figure.title}", ""]
        lines += [
            f"Mean {_unit(figure)} on {study.bays_for(figure.variants[0]):,} bays a group.",
            "",
        ]
        lines += [
            f"| | {' | '.join(group.name for group in GROUPS)} |",
            "|---" * (len(GROUPS) + 1) + "|",
        ]
        for variant, row in zip(figure.variants, _cells(study, runs, figure), strict=True):
            compared = variant != figure.variants[0]
            texts = (
                f"{c.mean:.2f}" + (f" ({c.difference:+.2f} ± {c.margin:.2f})" if compared else "")
                for c in row
            )
            lines.append(f"| {variant.label} | {' | '.join(texts)} |")
    return "\n".join(lines) + "\n"


def draw_plots(study: Study, runs: Runs, folder: Path) -> None:
    """Raises `ImportError` without matplotlib."""
    from matplotlib.figure import Figure as Canvas

    for figure in FIGURES:
        canvas = Canvas(figsize=(8, 4), layout="constrained")
        axes = canvas.subplots()
        rows = list(zip(figure.variants, _cells(study, runs, figure), strict=True))
        if figure.shows_seconds:
            axes.set(yscale="log", ylabel=f"mean {_unit(figure)}")
        else:
            axes.set(ylabel=f"{_unit(figure)} above {rows.pop(0)[0].label!r}, with 95% interval")
            axes.axhline(0, color="black", linewidth=0.8)
        width = 0.8 / len(rows)
        for index, (variant, row) in enumerate(rows):
            places = [group - 0.4 + (index + 0.5) * width for group in range(len(GROUPS))]
            heights = [cell.mean if figure.shows_seconds else cell.difference for cell in row]
            margins = None if figure.shows_seconds else [cell.margin for cell in row]
            axes.bar(places, heights, width, yerr=margins, capsize=2, label=variant.label)
        axes.set_xticks(range(len(GROUPS)), [group.name for group in GROUPS])
        axes.set(title=figure.title, xlabel="group")
        axes.legend()
        image = io.BytesIO()
        canvas.savefig(image, format="png")
        with writing_to(folder / f"{figure.name}.png") as write:
            write(image.getvalue())
