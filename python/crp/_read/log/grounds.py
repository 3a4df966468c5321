"""The ground on which a log is replayed."""

from __future__ import annotations

from crp._model.errors import CrpError, FormatError
from crp._model.labels import counted
from crp._model.yard.fitting import fitting_layout, peak_of, special_cargo
from crp._model.yard.ground import Ground
from crp._model.yard.visits import Log
from crp._read.asking import settled
from crp._read.options import ReadOptions
from crp._read.yard.empty import LAYOUT_TERMS, stated_grounds
from crp._read.yard.layout import read_layout

_CARGO = {"reefer": "reefers", "dangerous": "dangerous goods"}


class NeedsLayout(CrpError):
    """Its message ends with the lines of a layout, and holds none of the user's text."""


def empty_grounds(log: Log, options: ReadOptions) -> list[Ground]:
    if options.layout is None:
        peak = peak_of(log)
        raise NeedsLayout(
            "a backtest needs the yard's layout: give --layout FILE. This one fits the peak of "
            f"{counted(peak.containers, 'container')}:\n{fitting_layout(log, peak).rstrip()}"
        )
    lines, fields = settled(read_layout, options), set(log.fields)
    for field, term in LAYOUT_TERMS.items():
        if field not in fields or any(term in line.terms for line in lines):
            continue
        if field in special_cargo(log):
            raise FormatError(
                f"{lines[0].place}: the log has {_CARGO[field]}, and the layout has no column "
                f"{term}; add that, or give --column {field}= to let them stand anywhere"
            )
        fields.remove(field)
    return stated_grounds(lines, fields, options)
