"""`crp study`."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path

from crp._model.checks import whole_number
from crp._model.errors import CrpError
from crp._model.request import checked_request
from crp._runs.tally import ALL_SOLVED
from crp._solving.progress import progress_bar
from crp._study import report
from crp._study.runs import HEADER, Study
from crp._write.drafts import Growing, to_resume
from crp._write.lock import sole_writer
from crp._write.streams import progress_lines, say, writing_to


def _design(arguments: Namespace) -> Study:
    usual = (20, 4, 0.2) if arguments.quick else (1000, 40, 1.0)
    given = (arguments.count, arguments.timed_count, arguments.time_limit)
    count, timed_count, seconds = (u if g is None else g for g, u in zip(given, usual, strict=True))
    limit = checked_request(time_limit=seconds, threads=arguments.threads).time_limit
    if not limit:
        raise CrpError("--time-limit must be a finite number above 0")
    counts = whole_number("--count", count, 1), whole_number("--timed-count", timed_count, 1)
    return Study(*counts, limit, arguments.seed)


def run(arguments: Namespace) -> int:
    design, output, threads = _design(arguments), arguments.output, arguments.threads
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CrpError(f"cannot make the folder {output}: {error.strerror}") from None
    with sole_writer(output):
        return _complete(design, output, threads)


def _complete(design: Study, output: Path, threads: int | None) -> int:
    runs, kept_bytes = design.finished_runs(to_resume(output / "runs.csv"))
    if runs:
        say(f"note: keeping {len(runs):,} finished runs")
    with (
        writing_to(output / "runs.csv", Growing(True, kept_bytes)) as write,
        progress_bar(sys.stderr.isatty(), design.size()) as advance,
    ):
        write("" if kept_bytes else HEADER)
        design.complete(
            runs, threads, write, advance or progress_lines(design.size(), "runs", steps=20)
        )
    tables = report.tables(design, runs)
    with writing_to(output / "tables.md") as write:
        write(tables)
    try:
        report.draw_plots(design, runs, output)
    except ImportError:
        say("note: plots need matplotlib: pip install 'crp-solver[plot]', then run this again")
    with writing_to(None) as write:
        write(tables)
    say(f"the results are in {output}")
    return ALL_SOLVED
