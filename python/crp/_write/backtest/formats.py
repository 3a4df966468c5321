"""The formats of a backtest, for `Backtest.write` and `crp backtest`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from crp._model.yard.backtest import ReplayedLog
from crp._model.yard.departures import shown_departure
from crp._write.backtest import table
from crp._write.backtest.page import page
from crp._write.backtest.weeks import COLOURS, weeks_of
from crp._write.csv_text import csv_rows
from crp._write.files import Format, as_format
from crp._write.plots import plot_formats
from crp._write.streams import Write
from crp._write.yard import work_list

_ROWS_AT_ONCE = 10_000


def write_moves(result: ReplayedLog, write: Write) -> None:
    """Every policy's work list, as CSV."""
    jobs = _jobs(result)
    while rows := csv_rows(islice(jobs, _ROWS_AT_ONCE)):
        write(rows)


def _jobs(result: ReplayedLog) -> Iterator[tuple[object, ...]]:
    """The rows of every policy's work list. A container's `priority` is its expected departure."""
    yield "policy", "time", *work_list.FIELDS
    log = result.log
    for policy, run in result.runs.items():
        steps = Counter[int]()
        for logged, (time, move) in zip(run.moves(), result.moves(policy), strict=True):
            steps[logged.block] += 1
            expected = log.visits[logged.visit].expected
            due = None if expected is None else shown_departure(log.moment(expected))
            yield policy, str(time), *work_list.job(move, steps[logged.block], due)


def _figure(result: ReplayedLog) -> Any:
    from matplotlib.figure import Figure

    figure, weeks = Figure(figsize=(8, 7.5), layout="constrained"), weeks_of(result)
    heights = [3] * (len(weeks.panels) - 1) + [2]
    every = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    for axes, panel in zip(every, weeks.panels, strict=True):
        for name, values in panel.lines.items():
            axes.plot(values, color=COLOURS[name], marker=".", label=name)
        axes.set_title(panel.title, loc="left")
        axes.set_ylim(bottom=0)
        axes.spines[["top", "right"]].set_visible(False)
    ticks = weeks.ticks(7)
    every[-1].set_xticks(list(ticks), list(ticks.values()))
    every[0].legend(frameon=False)
    return figure


FORMATS: dict[str, Format[ReplayedLog]] = {
    "text": as_format(table.as_text),
    "json": as_format(table.as_json),
    "csv": as_format(table.as_csv),
    "html": as_format(page),
    **plot_formats(_figure),
}
