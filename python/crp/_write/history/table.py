"""A line for each policy."""

from __future__ import annotations

import json

from crp._model.yard.backtest import Backtest, PolicyResult
from crp._write.text import aligned
from crp._write.work_list import csv_rows

_HEADER = ["policy", "turned away", "relocations a box", "crane seconds a box", "crane hours"]


def cells(result: Backtest) -> list[list[str]]:
    """With the header."""
    usual = next((own for own in result if own.policy == "category"), None)
    table = [_HEADER + ["hours saved against category"] * bool(usual)]
    for own in result:
        boxes = _stored(own)
        row = [own.policy, f"{own.turned_away:,}", f"{own.relocations / boxes:.3f}"]
        row += [f"{own.seconds / boxes:.1f}", f"{own.seconds / 3600:,.1f}"]
        if usual:
            # For the same boxes, so that turning some away saves nothing.
            saved = (usual.seconds / _stored(usual) - own.seconds / boxes) * _stored(usual) / 3600
            row.append("" if own is usual else f"{saved:,.1f}")
        table.append(row)
    return table


def _stored(own: PolicyResult) -> int:
    return max(own.arrivals - own.turned_away, 1)


def remarks(result: Backtest) -> list[str]:
    visits, told = result._log.visits, []
    staying = sum(visit.departure is None for visit in visits)
    for own in result:
        if (stuck := own.arrivals - own.turned_away - own.departures - staying) > 0:
            told.append(f"Under {own.policy}, at least {stuck:,} boxes could never be dug out.")
    if any(own.policy == "hindsight" for own in result):
        told.append("hindsight knows every departure, which no terminal does.")
    return [f"{len(visits):,} visits, of which {staying:,} have not ended.", *told]


def as_text(result: Backtest) -> str:
    return f"{aligned(cells(result)).rstrip()}\n\n" + "".join(
        f"{line}\n" for line in remarks(result)
    )


def as_json(result: Backtest) -> str:
    return "".join(json.dumps(own._asdict()) + "\n" for own in result)


def as_csv(result: Backtest) -> str:
    return csv_rows([PolicyResult._fields, *result])


FORMATS = {"text": as_text, "json": as_json, "csv": as_csv}
