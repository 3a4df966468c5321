"""`crp study`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from crp._checks import whole_number
from crp._cli.streams import say, writing_to
from crp._errors import CrpError
from crp._progress import progress_bar
from crp._request import checked_request


def study(
    count: Annotated[int | None, typer.Option(help="Bays in each group; 1,000 by default.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same bays anywhere.")] = 0,
    quick: Annotated[
        bool, typer.Option("--quick", help="Default to 20 bays, 4 timed ones and 0.2 s.")
    ] = False,
    timed_count: Annotated[
        int | None,
        typer.Option(help="Bays in each group for Figs. 16 and 17; 40 by default."),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Seconds a bay for IDA* and TSP; 1 by default, 10 in the paper."
        ),
    ] = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Threads to use; all cores by default.")
    ] = None,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FOLDER", help="For the CSV, tables and plots."),
    ] = Path("crp-study"),
) -> None:
    """Rerun the experiments of Lee and Kwon (2017). Run it again to go on after an interruption."""
    from crp._study import report
    from crp._study.runs import HEADER, Study

    usual_count, usual_timed_count, usual_limit = (20, 4, 0.2) if quick else (1000, 40, 1.0)
    limit = checked_request(
        time_limit=usual_limit if time_limit is None else time_limit, threads=threads
    ).time_limit
    if not limit:
        raise CrpError("--time-limit must be a finite number above 0")
    design = Study(
        whole_number("--count", usual_count if count is None else count, 1),
        whole_number("--timed-count", usual_timed_count if timed_count is None else timed_count, 1),
        limit,
        seed,
    )
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CrpError(f"cannot make the folder {output}: {error.strerror}") from None
    runs, kept_bytes = design.finished_runs(output / "runs.csv")
    if runs:
        say(f"note: keeping {len(runs):,} finished runs")
    with (
        writing_to(output / "runs.csv", kept_bytes) as write,
        progress_bar(sys.stderr.isatty(), design.size()) as advance,
    ):
        write("" if kept_bytes else HEADER)
        design.complete(runs, threads, write, advance or _progress_lines(design.size()))
    tables = report.tables(design, runs)
    with writing_to(output / "tables.md") as write:
        write(tables)
    try:
        report.draw_plots(design, runs, output)
    except ImportError:
        say("note: plots need matplotlib: pip install 'crp-solver[plot]', then run this again")
    except OSError as error:
        raise CrpError(f"cannot write the plots to {output}: {error.strerror}") from None
    with writing_to(None) as write:
        write(tables)
    say(f"the results are in {output}")


def _progress_lines(total: int) -> Callable[[int], None]:
    """For a log: a line at each twentieth of the runs."""
    said = 0

    def advance(done: int) -> None:
        nonlocal said
        if 20 * done // total > said:
            said = 20 * done // total
            say(f"{done:,} of {total:,} runs")

    return advance
