"""A plan as the crane driver reads it, in the bay's own labels."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from crp._model.bay import ContainerId
from crp._model.checks import printable
from crp._model.plan import Plan


class Job(NamedTuple):
    step: int
    action: str
    container: ContainerId
    from_row: str
    from_tier: int
    to_row: str | None
    to_tier: int | None
    priority: int | str | None
    """A yard's departure as it was written."""


CSV_HEADER = ",".join(("block", "bay", *Job._fields)) + "\n"
_HARMLESS = re.compile(r"\w[\w :./-]*")
_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")  # the last four are full-width


def jobs(plan: Plan) -> Iterator[Job]:
    bay = plan.bay
    rows = [bay._row_label(stack) for stack in range(len(bay.stacks))]
    top_tiers = [bay._tier_label(len(stack)) for stack in bay.stacks]
    written: dict[int | None, str] = dict(bay._site.departures) if bay._site else {}
    for step, (source, target, priority, container) in enumerate(plan.moves, 1):
        tier, due = top_tiers[source], written.get(priority, priority)
        top_tiers[source] -= 1
        if target is None:
            yield Job(step, "retrieve", container, rows[source], tier, None, None, due)
        else:
            top_tiers[target] += 1
            yield Job(
                step,
                "relocate",
                container,
                rows[source],
                tier,
                rows[target],
                top_tiers[target],
                due,
            )


def csv_rows(plan: Plan) -> str:
    site = plan.bay._site
    where = [_as_text(site.block), _as_text(site.bay)] if site else ["", _as_text(plan.bay.name)]
    text = io.StringIO()
    row = {
        label: _as_text(label)
        for label in (None, *map(plan.bay._row_label, range(len(plan.bay.stacks))))
    }
    csv.writer(text, lineterminator="\n").writerows(
        (
            *where,
            step,
            action,
            _as_text(id_),
            row[source],
            tier,
            row[target],
            to_tier,
            _as_text(due),
        )
        for step, action, id_, source, tier, target, to_tier, due in jobs(plan)
    )
    return text.getvalue()


def _as_text(value: object) -> object:
    """Keeps a spreadsheet from running a cell as a formula, whichever separator it splits at."""
    if not isinstance(value, str) or _HARMLESS.fullmatch(value):
        return value
    parts = printable(value).split(";")
    return ";".join(f"'{p}" if p.lstrip(' "')[:1] in _FORMULA_STARTS else p for p in parts)
