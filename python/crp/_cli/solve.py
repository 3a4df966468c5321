"""`crp solve`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from crp._cli import inputs, reports
from crp._cli.feed import Feed
from crp._cli.records import Result
from crp._cli.resume import Tally, skip_finished
from crp._cli.streams import ALL_SOLVED, SOME_UNSOLVED, UNUSABLE, say, writing_to
from crp._errors import CrpError
from crp._files.entry import Rejected
from crp._progress import progress_bar
from crp._request import METHODS, Request, checked_request


class Format(str, Enum):
    text = "text"
    json = "json"
    csv = "csv"


_MOST_BAYS_ON_PAGE = 5_000
_FORMAT_OF_SUFFIX = {".json": Format.json, ".jsonl": Format.json, ".csv": Format.csv}


def solve(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Files or folders of bays; - is stdin.")
    ],
    method: Annotated[str, typer.Option(metavar="M", help=f"{', '.join(METHODS)}.")] = "auto",
    max_height: inputs.MaxHeight = None,
    restricted: inputs.Restricted = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds to spend on each bay.")
    ] = None,
    effort: Annotated[
        float | None,
        typer.Option(metavar="E", help="Scales the work on each bay; 1 is the default."),
    ] = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Threads to use; all cores by default.")
    ] = None,
    format_: Annotated[
        Format | None,
        typer.Option(
            "--format",
            help="json is a line for each bay, csv the crane's work list. "
            "By default it follows the name of --output, or is text.",
        ),
    ] = None,
    output: inputs.Output = None,
    resume: Annotated[
        bool,
        typer.Option("--resume", help="Keep the finished lines of a JSON --output, and go on."),
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")
    ] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a page that replays the plans.")
    ] = None,
    stacks: inputs.Stacks = None,
    column: inputs.Column = None,
    date_order: inputs.DateOrder = None,
    encoding: inputs.Encoding = None,
) -> None:
    """Plan the retrieval of each bay.

    Exits with 0 if every bay is solved, 1 if some bay is not, 2 on wrong usage or unreadable input.
    """
    from crp._cli.pipeline import solve_alone, solve_stream, workers

    request = checked_request(method, restricted, time_limit, effort, threads)
    format_ = format_ or _FORMAT_OF_SUFFIX.get(output.suffix.lower() if output else "")
    format_ = format_ or (Format.json if resume else Format.text)
    if resume and (output is None or format_ != Format.json):
        raise CrpError("--resume needs --output FILE and --format json")
    if html and (resume or (output and html.resolve() == output.resolve())):
        raise CrpError("--html needs a file of its own, and cannot be used with --resume")
    files = inputs.input_files(paths, [output, html])
    entries = inputs.entries_of(
        files, inputs.read_options(max_height, stacks, column, date_order, encoding)
    )
    tally = Tally()
    kept_bytes = skip_finished(output, entries, request, tally) if resume and output else 0
    if kept_bytes:
        say(f"note: resuming after {tally.statuses.total():,} finished bays")

    feed = Feed(entries)
    first = feed.wait_for(1, timeout=None)
    # A pipe may be slow to send its second bay, and only text looks different for one.
    feed.wait_for(2, timeout=0.05 if inputs.STDIN in paths and format_ != Format.text else None)
    alone = feed.ends_after(1)
    if alone and not kept_bytes and isinstance(first[0], Rejected) and first[0].whole_file:
        raise first[0].error

    with ExitStack() as stack:
        chunks: Iterable[list[Result]]
        if alone and scheduler is None:
            chunks = ([solve_alone(entry, request)] for entry in first)
        else:
            executor, cancel = stack.enter_context(workers(request.threads, scheduler))
            chunks = stack.enter_context(closing(solve_stream(feed, request, executor, cancel)))
        if html:
            chunks = _also_to_page(chunks, stack.enter_context(writing_to(html)))
        write = stack.enter_context(writing_to(output, kept_bytes))
        # A bar would fight with results on the same terminal.
        wants_bar = (
            not alone and sys.stderr.isatty() and not (output is None and sys.stdout.isatty())
        )
        advance = stack.enter_context(progress_bar(wants_bar, None))
        _write_results(chunks, _report(format_, alone, request), write, tally, advance)
    unsolved = tally.statuses["infeasible"] + tally.statuses["invalid"]
    if unsolved and not alone:
        say(f"{unsolved:,} of {tally.statuses.total():,} bays have no plan")
    raise typer.Exit(
        UNUSABLE if tally.unreadable_files else SOME_UNSOLVED if unsolved else ALL_SOLVED
    )


def _also_to_page(
    chunks: Iterable[list[Result]], write: Callable[[str], None]
) -> Iterator[list[Result]]:
    from crp._pictures.page import bay_data, page

    bays: list[dict[str, object]] = []
    left_out = 0
    for results in chunks:
        kept = results[: _MOST_BAYS_ON_PAGE - len(bays)]
        bays += [bay_data(entry.name, outcome) for entry, outcome in kept]
        left_out += len(results) - len(kept)
        yield results
    write(page(bays))
    if left_out:
        say(f"note: the page holds {_MOST_BAYS_ON_PAGE:,} bays, without the last {left_out:,}")


def _report(format_: Format, alone: bool, request: Request) -> reports.Report:
    if format_ == Format.json:
        return reports.JsonLines(request)
    if format_ == Format.csv:
        return reports.WorkList()
    return reports.Picture() if alone else reports.Table()


def _write_results(
    chunks: Iterable[list[Result]],
    report: reports.Report,
    write: Callable[[str], None],
    tally: Tally,
    advance: Callable[[int], None] | None,
) -> None:
    write(report.header())
    for results in chunks:
        write("".join(map(report.row, results)))
        for result in results:
            entry, outcome = result
            tally.add(entry, result.status)
            unreadable = isinstance(entry, Rejected) and entry.whole_file
            if isinstance(outcome, CrpError) and (unreadable or not report.shows_errors):
                say(
                    f"error: {outcome}"
                    if unreadable
                    else f"{entry.name}: {result.status}: {outcome}"
                )
        if advance:
            advance(tally.statuses.total())
    write(report.footer())
