"""The job of `crp solve` and `crp premarshal`: each bay is planned by itself."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing, nullcontext
from typing import Any, TypeAlias

from crp import _core
from crp._model.bays.bay import Bay, has_ties
from crp._model.bays.entry import Entry, Rejected
from crp._model.bays.plan import Plan
from crp._model.bays.request import Request
from crp._model.errors import CrpError
from crp._model.notices import tell_failure
from crp._model.spelling import spelled
from crp._read.bays.json_bays import entry_of, for_core, parsed
from crp._read.content import Content, Found
from crp._read.conversion import as_bays
from crp._read.options import ReadOptions
from crp._read.text.json_text import JsonLines
from crp._runs.feed import Feed
from crp._runs.job import Chunk, Run
from crp._runs.output import RECORDS, Output
from crp._runs.resume import Expected
from crp._runs.tally import Tally
from crp._runs.workers import in_order
from crp._solving import native
from crp._solving.progress import progress_bar
from crp._solving.tasks import local_threads
from crp._write.bays import formats
from crp._write.bays.columns import plan_table
from crp._write.bays.records import record_line
from crp._write.bays.report import BayReport, Records
from crp._write.bays.results import BayResult
from crp._write.files import Format
from crp._write.fingerprints import bay_fingerprint, request_text
from crp._write.streams import Write

_MOST_BAYS_IN_A_CHUNK = 500
_MOST_LINES_IN_A_CHUNK = 1_000
_MOST_ROWS_IN_A_CHUNK = 4_000

BayChunk: TypeAlias = Chunk[BayResult | Records]


class BayJob:
    streams = True
    most_on_page = 5_000

    def __init__(self, request: Request, output: Output) -> None:
        self.request = request
        self.threads = request.threads
        # Tasks then parse and write for themselves, so that little but bytes passes between them.
        self._writes_columns = output.format == "parquet"
        self._tasks_write_records = self.streams and output.format in RECORDS and not output.html

    @property
    def formats(self) -> Mapping[str, Format[BayReport]]:
        return formats.FORMATS

    def new_tally(self) -> Tally:
        return Tally(unit="bays", shortfall="have no plan")

    def settings_text(self) -> str:
        return request_text(self.request)

    def check_can_write_parts(self) -> None:
        if not self.streams:
            raise CrpError(
                f"{spelled('budget')}, {spelled('goal')} and ilp need {spelled('output', 'FILE')}, "
                "not a folder",
                option="budget",
            )

    def goal_of(self, entry: Entry, place: int) -> Bay | CrpError | None:
        return None

    def items(self, contents: Iterable[Content], options: ReadOptions) -> Iterator[Found]:
        found = as_bays(contents, options, must_serve_all=not self.request.sorts)
        if not self._tasks_write_records:
            found = parsed(found, options)
        return found if self.request.sorts else _noting_ties(found, options)

    def expected(self, item: Found, place: int, options: ReadOptions) -> Iterator[Expected]:
        if isinstance(item, JsonLines):
            known = _core.fingerprints(for_core(item, options), self.settings_text())
            for index, fingerprint in enumerate(known):
                if fingerprint:
                    yield Expected(fingerprint)
                else:
                    entry = entry_of(item.item(index), item.name, options)
                    yield from self.expected(entry, place + index, options)
            return
        goal = self.goal_of(item, place)
        fingerprint = bay_fingerprint(item, self.request, goal if isinstance(goal, Bay) else None)
        yield Expected(fingerprint, item if isinstance(item, Rejected) else None)

    def plan(self, feed: Feed[Found], run: Run) -> Generator[BayChunk, None, None]:
        output = run.output
        # A bar would fight with results on the same terminal.
        shares_terminal = (
            output.path is None and sys.stdout.isatty() and self.request.budget is None
        )
        wants_bar = not run.is_alone and sys.stderr.isatty() and not shares_terminal
        shows_errors = output.format in RECORDS or (output.format == "text" and not run.is_alone)
        with (
            progress_bar(wants_bar, None, transient=output.path is None) as advance,
            closing(self.plan_quietly(feed, run, advance)) as chunks,
        ):
            for chunk in chunks:
                yield chunk
                if not shows_errors:
                    _tell_of_errors(chunk)
                if advance:
                    advance(run.tally.total)

    def plan_quietly(
        self, feed: Feed[Found], run: Run, advance: Callable[[int], None] | None
    ) -> Generator[BayChunk, None, None]:
        if run.is_alone and run.cluster is None:
            # A single bay gets all the threads.
            [entry] = parsed(feed, run.options)
            yield chunk_of([BayResult(entry, _outcome(entry, self.request))])
            return
        largest = _MOST_LINES_IN_A_CHUNK if self._tasks_write_records else _MOST_BAYS_IN_A_CHUNK
        if self._tasks_write_records and self._writes_columns:
            largest = _MOST_ROWS_IN_A_CHUNK
        with nullcontext(run.cluster) if run.cluster else local_threads(self.threads) as executor:
            yield from in_order(feed, executor, largest, self.plan_chunk, run.options.quiet())

    def plan_chunk(self, items: list[Found], options: ReadOptions) -> BayChunk:
        request = self.request._replace(threads=1)
        if self._tasks_write_records:
            return records_of(items, request, options, self._writes_columns)
        return chunk_of(_results(list(parsed(items, options)), request))

    def report(self, chunks: Iterable[list[BayResult | Records]], run: Run) -> BayReport:
        def on_unfit(status: str, message: str) -> None:
            run.tally.statuses.update({status: -1})
            run.tally.statuses.update(invalid=1)
            run.options.warn("unfit_record", message)

        return BayReport(
            chunks,
            self.request,
            run.is_alone,
            run.output.order,
            run.notes,
            on_unfit,
        )

    def write_page(self, report: BayReport, write: Write) -> None:
        formats.write_page(report, write)


def chunk_of(results: list[BayResult]) -> BayChunk:
    tally = Tally()
    for result in results:
        tally.add(result.entry, result.status)
    return Chunk([*results], tally)


def _outcome(entry: Entry, request: Request) -> Plan | CrpError:
    try:
        return entry.error if isinstance(entry, Rejected) else native.solve(entry, request)
    except CrpError as error:
        return error


def _results(entries: list[Entry], request: Request) -> list[BayResult]:
    bays = [entry for entry in entries if isinstance(entry, Bay)]
    outcomes = iter(native.solve_each(bays, request) if bays else [])
    return [BayResult(e, e.error if isinstance(e, Rejected) else next(outcomes)) for e in entries]


def records_of(
    items: list[Found], request: Request, options: ReadOptions, in_columns: bool = False
) -> BayChunk:
    """The items' records, in pieces. The core reads, plans and writes the plain lines.

    Its own are a table if they are wanted `in_columns`. All others are JSON.
    """
    chunk = BayChunk([], Tally())
    options = chunk.tally.listening(options)

    def in_python(entries: list[Entry]) -> list[bytes]:
        results = _results(entries, request)
        for result in results:
            chunk.tally.add(result.entry, result.status)
        return [record_line(result, request) for result in results]

    entries: list[Entry] = []
    for item in items:
        if not isinstance(item, JsonLines):
            entries.append(item)
            continue
        chunk.results += in_python(entries)
        entries = []
        lines = for_core(item, options)
        settings = native.settings(request)
        records: Records
        if in_columns:
            columns, written = _core.answer_in_columns(lines, settings, request_text(request))
            records = plan_table(columns, request)
        else:
            records, written = _core.answer_in_lines(
                lines, settings, request.method, request_text(request)
            )
        if written.assumed_height:
            options.note_no_height()
        others = [entry_of(item.item(line.index), item.name, options) for line in written.leftovers]
        feasible = len(item) - len(others) - written.optimal
        chunk.tally.statuses.update(optimal=written.optimal, feasible=feasible)
        chunk.results += spliced(records, written, iter(in_python(others)))
    chunk.results += in_python(entries)
    return chunk


def spliced(output: Any, written: _core.Summary, inserts: Iterator[bytes]) -> Iterator[Any]:
    """The core's text or table, with the output for each line that it left put in its place."""
    start = 0
    for line in written.leftovers:
        yield output[start : line.offset]
        yield next(inserts)
        start = line.offset
    yield output[start:]


def _tell_of_errors(chunk: BayChunk) -> None:
    """Reports a chunk's errors, apart from the unreadable files, which the tally reports."""
    for result in chunk.results:
        if isinstance(result, BayResult) and isinstance(result.outcome, CrpError):
            entry = result.entry
            if not (isinstance(entry, Rejected) and entry.whole_file):
                tell_failure(
                    result.outcome.code, f"{entry.name}: {result.status}: {result.outcome}"
                )


def _noting_ties(found: Iterator[Found], options: ReadOptions) -> Iterator[Found]:
    for bay in found:
        if isinstance(bay, Bay) and bay._context and has_ties(bay):
            options.note(
                "some departures are equal, and the plan assumes that it may choose their "
                "order; if the trucks choose, use crp advise and crp simulate"
            )
            yield bay
            break
        yield bay
    yield from found
