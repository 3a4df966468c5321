"""`crp plan` as a long run: a record for each block."""

from __future__ import annotations

import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from crp import _core
from crp._model.entry import Rejected
from crp._model.errors import CrpError
from crp._model.yard.block import Block
from crp._model.yard.departures import shown_departure
from crp._model.yard.orders import Order
from crp._model.yard.plan import BlockWork
from crp._model.yard.yard import Yard
from crp._read.contents import Content, as_yards
from crp._read.options import ReadOptions
from crp._runs import inputs
from crp._runs.feed import Feed
from crp._runs.output import Output
from crp._runs.pipeline import workers
from crp._runs.resume import Expected, Resumption
from crp._runs.streams import progress_lines, say, write_bytes, writing_to
from crp._runs.tally import Tally
from crp._solving.yard.blocks import Case, each_block
from crp._solving.yard.housekeeping import housekeep
from crp._solving.yard.retrieval import served, with_progress
from crp._write.work_list import csv_rows
from crp._write.yard import records, text, work_list

_LONG_RUN = 5_000
"""Containers. A log then gets lines of progress."""


@dataclass(frozen=True)
class BlockJob:
    order: Order

    def spelled(self) -> str:
        return records.spelled_order(self.order)

    def schema(self) -> Any:
        raise CrpError("crp plan cannot write Parquet; name it .csv or .json")

    def items(
        self, contents: Iterable[Content], options: ReadOptions
    ) -> Iterator[Block | Rejected]:
        return self.blocks_of(as_yards(contents, options))

    def blocks_of(self, yards: Iterable[Yard | Rejected]) -> Iterator[Block | Rejected]:
        for yard in yards:
            if isinstance(yard, Rejected):
                yield yard
            else:
                yard._departure(self.order.until)
                yield from yard._with_strays()

    def records(
        self, chunk: list[Block | Rejected], options: ReadOptions, cancel: _core.Cancel
    ) -> tuple[list[bytes], Tally]:
        tally, order = Tally(), self.order._replace(threads=1)
        answers = [served(Case(b, order), cancel) if isinstance(b, Block) else b for b in chunk]
        for answer in answers:
            count(tally, answer)
        return [self.line(answer).encode() for answer in answers], tally

    def line(self, answer: BlockWork | Rejected) -> str:
        block, order = answer if isinstance(answer, Rejected) else answer.block, self.order
        extra: dict[str, Any] = {"between_bays": order.between_bays}
        if order.until is not None:
            extra["until"] = shown_departure(order.until)
        extra["fingerprint"] = records.fingerprint(block, self.spelled())
        if isinstance(answer, Rejected):
            return records.refusal_line(answer, extra)
        return records.record_line(answer, order.crane, extra)


def count(tally: Tally, answer: BlockWork | Rejected) -> None:
    if isinstance(answer, Rejected):
        tally.add(answer, "invalid")
    else:
        tally.add(None, answer.status)


class BlockRun:
    def __init__(
        self,
        order: Order,
        options: ReadOptions,
        output: Output,
        scheduler: str | None,
        notes: list[str],
    ) -> None:
        self._job, self._output, self._scheduler = BlockJob(order), output, scheduler
        self._options = replace(options, compares_bays=True, compares_blocks=True)
        self._notes, self._rules = notes, dict[str, None]()
        self._tally = Tally(unit="blocks", shortfall="have containers that are not planned")

    def run(self, paths: list[Path]) -> int:
        output, order = self._output, self._job.order
        if output.is_folder:
            from crp._runs.parts import write_parts

            if order.night or order.time_limit is not None:
                raise CrpError("--housekeeping and --time-limit need --output FILE, not a folder")
            setup = self._job, self._options, self._scheduler, order.threads, self._tally
            write_parts(paths, output, *setup)
            return self._tally.exit_status(alone=False)
        yards = list(
            inputs.yards_in(inputs.input_files(paths, [output.path, output.html]), self._options)
        )
        if len(yards) == 1 and isinstance(yards[0], Rejected) and yards[0].whole_file:
            raise yards[0].error
        self._rules = {rule: None for y in yards if isinstance(y, Yard) for rule in y._rules}
        items = list(self._job.blocks_of(yards))
        resumed = Resumption(self._expected, self._tally)
        if output.resumes and output.path:
            resumed.skip_finished(output.path, Feed(iter(items)))
        if done := self._tally.total:
            say(f"note: resuming after {done:,} finished blocks")
        with closing(self._answers(items[done:], resumed.relocations)) as answers:
            self._write(answers, resumed.kept_bytes)
        return self._tally.exit_status(alone=len(items) == 1)

    def _expected(self, block: Block | Rejected, _place: int) -> Iterator[Expected]:
        fingerprint = records.fingerprint(block, self._job.spelled())
        yield Expected(fingerprint, block if isinstance(block, Rejected) else None)

    def _answers(
        self, items: list[Block | Rejected], moves_made: int
    ) -> Generator[BlockWork | Rejected, None, None]:
        order, blocks = self._job.order, [item for item in items if isinstance(item, Block)]
        has_bar = sys.stderr.isatty() and not (
            self._output.path is None and self._output.format != "text" and sys.stdout.isatty()
        )
        with ExitStack() as stack:
            executor = self._scheduler and stack.enter_context(
                workers(self._scheduler, order.threads)
            )
            if order.night and blocks:
                if order.night.moves is not None:
                    left = max(order.night.moves - moves_made, 0)
                    order = order._replace(night=order.night._replace(moves=left))
                works = iter(
                    housekeep(Yard(tuple(blocks)), order, executor, has_bar)._work.values()
                )
            else:
                planned = stack.enter_context(closing(each_block(served, blocks, order, executor)))
                works = stack.enter_context(closing(with_progress(planned, len(blocks), has_bar)))
            is_long = sum(len(block.containers) for block in blocks) >= _LONG_RUN and not has_bar
            advance = progress_lines(len(items), "blocks", steps=10) if is_long else None
            for done, item in enumerate(items, 1):
                yield item if isinstance(item, Rejected) else next(works)
                if advance:
                    advance(done)

    def _write(self, answers: Iterable[BlockWork | Rejected], kept_bytes: int) -> None:
        output, works = self._output, []
        with ExitStack() as stack:
            page = stack.enter_context(writing_to(output.html)) if output.html else None
            write = stack.enter_context(writing_to(output.path, kept_bytes))
            write(work_list.CSV_HEADER * (output.format == "csv"))
            for answer in answers:
                count(self._tally, answer)
                if output.format == "json":
                    write(self._job.line(answer))
                if isinstance(answer, Rejected):
                    say(
                        f"error: {answer.error}"
                        if answer.whole_file
                        else f"{answer.name}: invalid: {answer.error}"
                    )
                    self._notes.append(f"{answer.name} has no plan: {answer.error}")
                    continue
                if output.format == "csv":
                    write(csv_rows(work_list.jobs(answer)))
                for note in work_list.unplanned_notes([answer]) if output.format != "text" else ():
                    say(note)
                works.append(answer)
            if output.format == "text":
                write(text.plan_report(works))
                if any(work.moves for work in works) and not text.lists_moves(works):
                    say("note: for the moves, give --output work.xlsx or --format csv")
            elif self._job.order.night:
                say(text.night_summary(works))
            if page:
                from crp._write.pictures.block_page import block_page

                page(block_page(works, self._job.order.crane, list(self._rules), self._notes))
        if output.format == "xlsx" and output.path:
            write_bytes(output.path, work_list.workbook(works, self._notes, self._options.warn))
