"""`crp solve`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from crp._cli import inputs
from crp._cli.feed import Feed
from crp._cli.pipeline import solve_alone, solve_stream, workers
from crp._cli.resume import Tally, skip_finished
from crp._cli.streams import (
    ALL_SOLVED,
    SOME_UNSOLVED,
    UNUSABLE,
    say,
    use_utf8_stdout,
    write_bytes,
    writing_to,
)
from crp._model.errors import CrpError
from crp._model.request import Request, checked_request
from crp._read.entry import Rejected
from crp._solving.progress import progress_bar
from crp._write import reports
from crp._write.records import Result

_MOST_BAYS_ON_PAGE = 5_000
_FORMAT_OF_SUFFIX = {".json": "json", ".jsonl": "json", ".csv": "csv", ".xlsx": "xlsx"}


def run(arguments: Namespace) -> int:
    paths, output, html = arguments.paths, arguments.output, arguments.html
    resume, scheduler = arguments.resume, arguments.scheduler
    request = checked_request(
        arguments.method,
        arguments.restricted,
        arguments.time_limit,
        arguments.effort,
        arguments.threads,
    )
    format_ = arguments.format or _FORMAT_OF_SUFFIX.get(output.suffix.lower() if output else "")
    format_ = format_ or ("json" if resume else "text")
    if resume and (output is None or format_ != "json"):
        raise CrpError("--resume needs --output FILE and --format json")
    if format_ == "xlsx" and output is None:
        raise CrpError("--format xlsx needs --output FILE")
    if not arguments.format and output and output.suffix.lower() in (".xls", ".xlsm", ".ods"):
        raise CrpError(f"cannot write {output.suffix} files; name it .xlsx or .csv")
    by_departure = arguments.order == "departure"
    if by_departure and format_ not in ("csv", "xlsx"):
        raise CrpError("--order departure is for the work list: give --format csv or xlsx")
    if output is None and format_ != "text":
        use_utf8_stdout()
    if html and (resume or (output and html.resolve() == output.resolve())):
        raise CrpError("--html needs a file of its own, and cannot be used with --resume")
    files = inputs.input_files(paths, [output, html])
    notes: list[str] = []
    options = inputs.read_options(arguments, notes)
    options = replace(options, compares_bays=by_departure or format_ == "xlsx")
    entries = inputs.entries_of(files, options)
    tally = Tally()
    kept_bytes = skip_finished(output, entries, request, tally) if resume and output else 0
    if kept_bytes:
        say(f"note: resuming after {tally.statuses.total():,} finished bays")

    feed = Feed(entries)
    first = feed.wait_for(1, timeout=None)
    # A pipe may be slow to send its second bay, and only text looks different for one.
    feed.wait_for(2, timeout=0.05 if inputs.STDIN in paths and format_ != "text" else None)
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
        report = _report(format_, alone, by_departure, request)
        if format_ == "xlsx":
            chunks = _also_to_workbook(chunks, output, notes)
        write = stack.enter_context(writing_to(output, kept_bytes))
        # A bar would fight with results on the same terminal.
        wants_bar = (
            not alone and sys.stderr.isatty() and not (output is None and sys.stdout.isatty())
        )
        advance = stack.enter_context(progress_bar(wants_bar, None))
        _write_results(chunks, report, write, tally, advance)
    unsolved = tally.statuses["infeasible"] + tally.statuses["invalid"]
    if unsolved and not alone:
        say(f"{unsolved:,} of {tally.statuses.total():,} bays have no plan")
    return UNUSABLE if tally.unreadable_files else SOME_UNSOLVED if unsolved else ALL_SOLVED


def _also_to_page(
    chunks: Iterable[list[Result]], write: Callable[[str], None]
) -> Iterator[list[Result]]:
    from crp._write.pictures.page import bay_data, page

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


def _also_to_workbook(
    chunks: Iterable[list[Result]], output: Path, notes: list[str]
) -> Iterator[list[Result]]:
    from crp._write.workbook import workbook

    plans, unsolved = [], []
    for results in chunks:
        for entry, outcome in results:
            if isinstance(outcome, CrpError):
                unsolved.append(f"{entry.name} has no plan: {outcome}")
            else:
                plans.append(outcome)
        yield results
    write_bytes(output, workbook(plans, unsolved + notes))


def _report(format_: str, alone: bool, by_departure: bool, request: Request) -> reports.Report:
    if format_ == "json":
        return reports.JsonLines(request)
    if format_ == "csv":
        return reports.YardList() if by_departure else reports.WorkList()
    if format_ == "xlsx":
        return reports.Report()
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
