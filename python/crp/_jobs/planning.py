"""What `crp solve` and `crp premarshal` share: read, plan and write, as a stream."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from crp import _core
from crp._jobs.bays import BayJob, results_of
from crp._jobs.reporting import also_to_page, also_to_workbook, report_for
from crp._model.bay import Bay, has_ties
from crp._model.entry import Entry, Rejected
from crp._model.errors import CrpError
from crp._model.request import Request
from crp._read.entry import Found
from crp._read.json_bays import entry_of, for_core, parsed
from crp._read.json_text import JsonLines
from crp._read.options import ReadOptions
from crp._runs import inputs
from crp._runs.feed import Feed
from crp._runs.output import Output
from crp._runs.pipeline import in_order, workers
from crp._runs.resume import Expected, Resumption
from crp._runs.streams import Write, say, writing_to
from crp._runs.tally import Tally
from crp._solving import native
from crp._solving.progress import progress_bar
from crp._write.records import fingerprint
from crp._write.reports import Report
from crp._write.results import Result

_MOST_ENTRIES, _MOST_LINES = 500, 1_000
"""In one chunk."""


class Run:
    streams = True
    """Each bay is planned without regard to the others."""

    def __init__(
        self,
        paths: list[Path],
        options: ReadOptions,
        request: Request,
        output: Output,
        scheduler: str | None,
        notes: list[str],
    ) -> None:
        self.request, self.tally, self.output = request, Tally(), output
        self._job = BayJob(request._replace(threads=1))
        self.advance: Callable[[int], None] | None = None
        self._paths, self._scheduler, self._notes = paths, scheduler, notes
        lists_yard = output.by_departure or output.format == "xlsx"
        self.options = replace(options, compares_bays=lists_yard and not request.sorts)
        self.resumed = Resumption(self._expected, self.tally)

    def goal_of(self, entry: Entry, place: int) -> Bay | CrpError | None:
        return None

    def _expected(self, found: Found, place: int) -> Iterator[Expected]:
        if isinstance(found, JsonLines):
            known = _core.fingerprints(for_core(found, self.options), self._job.spelled())
            for index, told in enumerate(known):
                if told:
                    yield Expected(told)
                else:
                    entry = entry_of(found.item(index), found.name, self.options)
                    yield from self._expected(entry, place + index)
            return
        goal = self.goal_of(found, place)
        told = fingerprint(found, self.request, goal if isinstance(goal, Bay) else None)
        yield Expected(told, found if isinstance(found, Rejected) else None)

    def results(self, feed: Feed[Found], executor: Any) -> Generator[list[Result], None, None]:
        """`executor` is `None` for a single bay on this machine, which gets all the threads."""
        if executor is not None:
            yield from in_order(
                feed, executor, _MOST_ENTRIES, results_of, self.request._replace(threads=1)
            )
            return
        for entry in parsed(feed, self.options):
            try:
                outcome = (
                    entry.error
                    if isinstance(entry, Rejected)
                    else native.solve(entry, self.request)
                )
            except CrpError as error:
                outcome = error
            yield [Result(entry, outcome)]

    def run(self) -> int:
        output = self.output
        if output.is_folder:
            return self._write_parts()
        files = inputs.input_files(self._paths, [output.path, output.html])
        found = inputs.found_in(files, self.options)
        in_bulk = self.streams and output.holds_records and not output.html
        if not in_bulk:
            found = parsed(found, self.options)
        feed = Feed(found if self.request.sorts else _noting_ties(found, self.options))
        if output.resumes and output.path:
            self.resumed.skip_finished(output.path, feed)
        if self.resumed.kept_bytes:
            say(f"note: resuming after {self.tally.total:,} finished bays")
        first = feed.wait_for(1, timeout=None)
        # A pipe may be slow to send its second bay, and only text looks different for one.
        is_hurried = inputs.STDIN in self._paths and output.format != "text"
        feed.wait_for(2, timeout=0.05 if is_hurried else None)
        alone = feed.ends_after(1)
        if alone and not self.tally.total and isinstance(first, Rejected) and first.whole_file:
            raise first.error
        self._plan_and_write(feed, alone, in_bulk)
        return self.tally.exit_status(alone)

    def _write_parts(self) -> int:
        from crp._runs.parts import write_parts

        if not self.streams:
            raise CrpError("--budget, --goal and ilp need --output FILE, not a folder")
        write_parts(
            self._paths,
            self.output,
            self._job,
            self.options,
            self._scheduler,
            self.request.threads,
            self.tally,
        )
        return self.tally.exit_status(alone=False)

    def _plan_and_write(self, feed: Feed[Found], alone: bool, in_bulk: bool) -> None:
        output, request = self.output, self.request
        with ExitStack() as stack:
            executor = None
            if self._scheduler is not None or (self.streams and not alone):
                executor = stack.enter_context(workers(self._scheduler, request.threads))
            page = stack.enter_context(writing_to(output.html)) if output.html else None
            write = stack.enter_context(
                output.writer(self._job, self.tally, self.options.warn, self.resumed.kept_bytes)
            )
            # A bar would fight with results on the same terminal.
            shares_terminal = output.path is None and sys.stdout.isatty() and request.budget is None
            wants_bar = not alone and sys.stderr.isatty() and not shares_terminal
            self.advance = stack.enter_context(
                progress_bar(wants_bar, None, transient=output.path is None)
            )
            if in_bulk and executor is not None:
                return self._write_records(feed, executor, write)
            chunks: Iterable[list[Result]] = stack.enter_context(
                closing(self.results(feed, executor))
            )
            if page:
                chunks = also_to_page(chunks, page)
            if output.format == "xlsx" and output.path:
                chunks = also_to_workbook(chunks, output.path, self._notes, self.options.warn)
            self._write_report(chunks, report_for(output, request, alone), write)

    def _write_records(self, feed: Feed[Found], executor: Any, write: Write) -> None:
        """Tasks parse and write too, so that little but bytes passes through here."""
        answers = in_order(feed, executor, _MOST_LINES, self._job.records, self.options.quiet())
        with closing(answers):
            for pieces, tally in answers:
                write(*pieces)
                self._count(tally)

    def _write_report(self, chunks: Iterable[list[Result]], report: Report, write: Write) -> None:
        write(report.header())
        for results in chunks:
            write("".join(map(report.row, results)))
            tally = Tally()
            for result in results:
                entry, outcome = result.entry, result.outcome
                tally.add(entry, result.status)
                is_file = isinstance(entry, Rejected) and entry.whole_file
                if isinstance(outcome, CrpError) and not (is_file or report.shows_errors):
                    say(f"{entry.name}: {result.status}: {outcome}")
            self._count(tally)
        write(report.footer())

    def _count(self, tally: Tally) -> None:
        self.tally.take_in(tally, self.options)
        if self.advance:
            self.advance(self.tally.total)


def _noting_ties(found: Iterator[Found], options: ReadOptions) -> Iterator[Found]:
    for bay in found:
        if isinstance(bay, Bay) and bay._site and has_ties(bay):
            options.note(
                "some departures are equal, and the plan assumes that it may choose their "
                "order; if the trucks choose, use crp advise and crp simulate"
            )
            yield bay
            break
        yield bay
    yield from found
