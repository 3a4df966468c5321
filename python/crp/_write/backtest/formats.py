"""The formats of a backtest, for `Backtest.write` and `crp backtest`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING

from crp._model.yards.backtest import ReplayedLog
from crp._model.yards.departures import clock_origin, shown_departure
from crp._write.backtest import table
from crp._write.backtest.page import page
from crp._write.backtest.weeks import weeks_of
from crp._write.csv_text import csv_rows
from crp._write.files import Format, as_format, check_installed, format_named_by
from crp._write.plots import plot_formats
from crp._write.streams import Write
from crp._write.yards import work_list

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_AT_ONCE = 10_000
_MOVE_FIELDS = ("policy", "time", *(field for field in work_list.FIELDS if field != "end"))


def moves_format(path: str | os.PathLike[str]) -> Format[ReplayedLog]:
    """The format for every policy's work list. It is CSV unless the file's name tells another."""
    name = format_named_by(Path(path), _MOVE_FORMATS) or "csv"
    check_installed(name)
    return _MOVE_FORMATS[name]


def _write_moves_csv(result: ReplayedLog, write: Write) -> None:
    jobs = chain([_MOVE_FIELDS], _jobs(result))
    while rows := csv_rows(islice(jobs, _ROWS_AT_ONCE)):
        write(rows)


def _write_moves_xlsx(result: ReplayedLog, write: Write) -> None:
    from crp._write.workbook import workbook_of

    fields = ("policy", "time", *(field for field in work_list.SHEET_FIELDS if field != "end"))
    rows = map(itemgetter(*map(_MOVE_FIELDS.index, fields)), _jobs(result))
    notes = list(result.log.faults)
    write(workbook_of({"Moves": rows}, fields, notes, is_long=True))


def _write_moves_parquet(result: ReplayedLog, write: Write) -> None:
    from crp._write.parquet import write_table

    write_table(work_list.jobs_table(_jobs(result), _MOVE_FIELDS), write)


_MOVE_FORMATS: dict[str, Format[ReplayedLog]] = {
    "csv": _write_moves_csv,
    "xlsx": _write_moves_xlsx,
    "parquet": _write_moves_parquet,
}


def _jobs(result: ReplayedLog) -> Iterator[tuple[object, ...]]:
    """The rows of every policy's work list. A container's `priority` is its expected departure."""
    log = result.log
    cargo_of = cache(result.grounds[0].cargo)
    for policy, run in result.runs.items():
        steps = Counter[str]()
        for logged, (time, move) in zip(run.moves(), result.moves(policy), strict=True):
            steps[move.crane] += 1
            visit = log.visits[logged.visit]
            due = None if visit.expected is None else shown_departure(log.moment(visit.expected))
            job = work_list.job(move, steps[move.crane], due, cargo_of(visit.cargo, 0))
            start = log.moment(round(move.start + clock_origin(log.kind), 3))
            yield policy, str(time), *job[:-3], job.crane, str(start)


def _figure(result: ReplayedLog) -> Figure:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 7.5), layout="constrained")
    weeks = weeks_of(result)
    heights = [3] * (len(weeks.panels) - 1) + [2]
    every = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    for axes, panel in zip(every, weeks.panels, strict=True):
        for name, values in panel.lines.items():
            axes.plot(values, color=weeks.colour(name), marker=".")
        axes.set_title(panel.title, loc="left")
        axes.set_ylim(bottom=0)
        axes.spines[["top", "right"]].set_visible(False)
    ticks = weeks.ticks(7)
    every[-1].set_xticks(list(ticks), list(ticks.values()))
    legend = every[0].legend(every[0].lines, list(weeks.panels[0].lines), frameon=False)
    for name in legend.get_texts():
        name.set_parse_math(False)  # a caller's policy may have a dollar sign in its name
    return figure


FORMATS: dict[str, Format[ReplayedLog]] = {
    "text": as_format(table.as_text),
    "json": as_format(table.as_json),
    "csv": as_format(table.as_csv),
    "html": as_format(page),
    **plot_formats(_figure),
}
