"""Whether the paper's claims hold in a study's runs."""

from __future__ import annotations

from statistics import fmean
from typing import NamedTuple

from crp._model.statistics import margin_of_mean
from crp._study.design import FIGURES
from crp._study.runs import Runs, Study

_FORMS = {"2015": "the gap filling of 2015", "printed": "gap filling as the paper prints it"}
_PAPERS_GLAH = 233.2


class Claim(NamedTuple):
    text: str
    figure: int
    variant: str
    group: str
    """The one in which the paper's gain is largest."""
    moves: float
    """The paper's difference from the figure's first variant."""


CLAIMS = (
    Claim("Ranking leaves by HOB helps", 19, "HOB", "1012", -3.0),
    Claim("Breaking target ties by NBC helps", 20, "NBC", "0612", -0.2),
    Claim("Leaving out gap filling helps", 21, "assistant move only", "1012", -11.89),
    Claim(
        "GLAH' beats GLAH, by 3.6%", 22, "GLAH', HOB breaking ties", "1012", -0.036 * _PAPERS_GLAH
    ),
)


class Finding(NamedTuple):
    first: float
    """The mean moves of the figure's first variant."""
    difference: float
    margin: float

    @property
    def verdict(self) -> str:
        if self.difference + self.margin < 0:
            return "holds"
        return "fails" if self.difference - self.margin > 0 else "not shown"


def _finding(study: Study, runs: Runs, claim: Claim, form: str) -> Finding:
    [figure] = (it for it in FIGURES if it.name == f"fig{claim.figure}-{form}")
    [variant] = (it for it in figure.variants if it.label == claim.variant)
    first, ours = (
        [runs[claim.group, it.key, bay].total_moves for bay in range(study.bays_for(it))]
        for it in (figure.variants[0], variant)
    )
    differences = [one - other for one, other in zip(ours, first, strict=True)]
    return Finding(fmean(first), fmean(differences), margin_of_mean(differences))


def verdict_lines(study: Study, runs: Runs) -> list[str]:
    findings = {form: [_finding(study, runs, claim, form) for claim in CLAIMS] for form in _FORMS}
    held = [
        f"{sum(it.verdict == 'holds' for it in findings[form])} with {meaning}"
        for form, meaning in _FORMS.items()
    ]
    lines = [
        f"The paper makes {len(CLAIMS)} claims. These runs bear out {', and '.join(held)}.",
        "",
        "| The paper's claim | Group | The paper | Ours, 2015 | Ours, as printed |",
        "|---|---|---|---|---|",
    ]
    for claim, *both in zip(CLAIMS, *findings.values(), strict=True):
        ours = (f"{it.difference:+.2f} ± {it.margin:.2f}: {it.verdict}" for it in both)
        lines.append(f"| {claim.text} | {claim.group} | {claim.moves:+.2f} | {' | '.join(ours)} |")
    glah = " | ".join(f"{found[-1].first:.2f}" for found in findings.values())
    return [
        *lines,
        f"| For scale: GLAH's total moves | {CLAIMS[-1].group} | {_PAPERS_GLAH:.2f} | {glah} |",
        "",
        "Each figure is the change in total moves, in the group where the paper gains most. A "
        "claim holds if its 95% interval is below 0, and fails if it is above.",
    ]
