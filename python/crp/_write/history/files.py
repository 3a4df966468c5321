"""A backtest as a file of any kind."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from crp._model.checks import printable
from crp._model.errors import CrpError
from crp._model.yard.backtest import Backtest, moment_of
from crp._model.yard.departures import shown_departure
from crp._write.failures import write_failures
from crp._write.forecast import check_can_plot, save_figure
from crp._write.history import table
from crp._write.history.page import page
from crp._write.history.weeks import COLOURS, weeks_of
from crp._write.work_list import csv_rows
from crp._write.yard import work_list

_TEXTS = {".txt": table.as_text, ".csv": table.as_csv, ".html": page}
_TEXTS |= {".json": table.as_json, ".jsonl": table.as_json}
_ROWS_AT_ONCE = 10_000


def write(result: Backtest, path: str | os.PathLike[str]) -> None:
    file = Path(path)
    if file.suffix.lower() in _TEXTS:
        _save([_TEXTS[file.suffix.lower()](result)], file)
    elif file.suffix.lower() in (".png", ".svg", ".pdf"):
        _plot(result, file)
    else:
        raise CrpError(f"{printable(file)}: name it .txt, .csv, .jsonl, .html, .png, .svg or .pdf")


def write_moves(result: Backtest, path: str | os.PathLike[str]) -> None:
    jobs = _jobs(result)
    _save(iter(lambda: csv_rows(islice(jobs, _ROWS_AT_ONCE)), ""), Path(path))


def _jobs(result: Backtest) -> Iterator[tuple[object, ...]]:
    """A box's `priority` is its expected departure."""
    yield "policy", "time", *work_list.FIELDS
    log = result._log
    for policy, run in result._runs.items():
        steps = Counter[int]()
        for logged, (time, move) in zip(run.moves(), result.moves(policy), strict=True):
            steps[logged.block] += 1
            expected = log.visits[logged.visit].expected
            due = None if expected is None else shown_departure(moment_of(log, expected))
            yield policy, str(time), *work_list.job(move, steps[logged.block], due)


def _save(texts: Iterable[str], path: Path) -> None:
    with (
        write_failures(path),
        open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        file.writelines(texts)


def _plot(result: Backtest, path: Path) -> None:
    check_can_plot(path)
    from matplotlib.figure import Figure

    figure, (starts, panels) = Figure(figsize=(8, 7.5), layout="constrained"), weeks_of(result)
    every = figure.subplots(len(panels), sharex=True, height_ratios=[3, 3, 2])
    for axes, panel in zip(every, panels, strict=True):
        for name, values in panel.lines.items():
            axes.plot(values, color=COLOURS[name], marker=".", label=name)
        axes.set_title(panel.title, loc="left")
        axes.set_ylim(bottom=0)
        axes.spines[["top", "right"]].set_visible(False)
    ticks = range(0, len(starts), len(starts) // 6 + 1)
    every[-1].set_xticks(ticks, [starts[tick] for tick in ticks])
    every[0].legend(frameon=False)
    save_figure(figure, path)
