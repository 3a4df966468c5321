"""What `crp solve` and `crp premarshal` share: read, plan and write, as a stream."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

from crp._cli import inputs
from crp._cli.feed import Feed
from crp._cli.output import Output, also_to_page, also_to_workbook
from crp._cli.pipeline import cluster, solve_alone, solve_stream
from crp._cli.resume import Tally, skip_finished
from crp._cli.streams import ALL_SOLVED, SOME_UNSOLVED, UNUSABLE, say, writing_to
from crp._model.bay import Bay, has_ties
from crp._model.errors import CrpError
from crp._model.request import Request
from crp._read.entry import Entry, Rejected
from crp._solving.progress import progress_bar
from crp._solving.window import local_threads
from crp._write.records import fingerprint
from crp._write.reports import Report
from crp._write.results import Result


class Run:
    def __init__(self, arguments: Namespace, request: Request) -> None:
        self.request, self.tally, self.output = request, Tally(), Output.of(arguments)
        self.advance: Callable[[int], None] | None = None
        self._paths, self._scheduler = arguments.paths, arguments.scheduler
        self._notes: list[str] = []
        lists_yard = self.output.by_departure or self.output.format == "xlsx"
        self.options = replace(
            inputs.read_options(arguments, self._notes),
            compares_bays=lists_yard and not request.sorts,
        )

    def goal_of(self, entry: Entry, place: int) -> Bay | CrpError | None:
        return None

    def _fingerprint(self, entry: Entry, place: int) -> str:
        goal = self.goal_of(entry, place)
        return fingerprint(entry, self.request, goal if isinstance(goal, Bay) else None)

    def results(self, feed: Feed, executor: Any) -> Generator[list[Result], None, None]:
        """`executor` is a Dask client, or `None` for this machine."""
        if executor is not None:
            yield from solve_stream(feed, self.request, executor)
        elif feed.ends_after(1):
            yield [solve_alone(entry, self.request) for entry in feed.take(1)]
        else:
            with local_threads(self.request.threads) as pool:
                yield from solve_stream(feed, self.request, pool)

    def _noting_ties(self, entries: Iterator[Entry]) -> Iterator[Entry]:
        for entry in entries:
            if isinstance(entry, Bay) and entry._site and has_ties(entry):
                self.options.note(
                    "some departures are equal, and the plan assumes that it may choose their "
                    "order; if the trucks choose, use crp advise and crp simulate"
                )
                yield entry
                break
            yield entry
        yield from entries

    def run(self) -> int:
        output, tally = self.output, self.tally
        files = inputs.input_files(self._paths, [output.path, output.html])
        entries, kept_bytes = inputs.entries_of(files, self.options), 0
        if not self.request.sorts:
            entries = self._noting_ties(entries)
        if output.resumes and output.path:
            kept_bytes = skip_finished(output.path, entries, self._fingerprint, tally)
        if kept_bytes:
            say(f"note: resuming after {tally.statuses.total():,} finished bays")
        feed = Feed(entries)
        first = feed.wait_for(1, timeout=None)
        # A pipe may be slow to send its second bay, and only text looks different for one.
        is_hurried = inputs.STDIN in self._paths and output.format != "text"
        feed.wait_for(2, timeout=0.05 if is_hurried else None)
        alone = feed.ends_after(1)
        if alone and not kept_bytes and isinstance(first[0], Rejected) and first[0].whole_file:
            raise first[0].error
        self._plan_and_write(feed, alone, kept_bytes)
        unsolved = tally.statuses["infeasible"] + tally.statuses["invalid"]
        if unsolved and not alone:
            say(f"{unsolved:,} of {tally.statuses.total():,} bays have no plan")
        return UNUSABLE if tally.unreadable_files else SOME_UNSOLVED if unsolved else ALL_SOLVED

    def _plan_and_write(self, feed: Feed, alone: bool, kept_bytes: int) -> None:
        output = self.output
        with ExitStack() as stack:
            executor = stack.enter_context(cluster(self._scheduler))
            chunks: Iterable[list[Result]] = stack.enter_context(
                closing(self.results(feed, executor))
            )
            if output.html:
                chunks = also_to_page(chunks, stack.enter_context(writing_to(output.html)))
            if output.format == "xlsx" and output.path:
                chunks = also_to_workbook(chunks, output.path, self._notes)
            write = stack.enter_context(writing_to(output.path, kept_bytes))
            # A bar would fight with results on the same terminal.
            shares_terminal = (
                output.path is None and sys.stdout.isatty() and self.request.budget is None
            )
            wants_bar = not alone and sys.stderr.isatty() and not shares_terminal
            self.advance = stack.enter_context(
                progress_bar(wants_bar, None, transient=output.path is None)
            )
            self._write(chunks, output.report(self.request, alone), write)

    def _write(
        self, chunks: Iterable[list[Result]], report: Report, write: Callable[[str], None]
    ) -> None:
        write(report.header())
        for results in chunks:
            write("".join(map(report.row, results)))
            for result in results:
                entry, outcome = result.entry, result.outcome
                self.tally.add(entry, result.status)
                if isinstance(entry, Rejected) and entry.whole_file:
                    say(f"error: {outcome}")
                elif isinstance(outcome, CrpError) and not report.shows_errors:
                    say(f"{entry.name}: {result.status}: {outcome}")
            if self.advance:
                self.advance(self.tally.statuses.total())
        write(report.footer())
