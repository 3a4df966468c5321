"""The work on one chunk of bays, which runs on a thread or on a cluster's worker."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from crp import _core
from crp._model.arrow import result_schema
from crp._model.bay import Bay
from crp._model.entry import Entry, Rejected
from crp._model.request import Request
from crp._read.contents import Content, as_bays
from crp._read.entry import Found
from crp._read.json_bays import entry_of, for_core
from crp._read.json_text import JsonLines
from crp._read.options import NO_HEIGHT_NOTE, ReadOptions
from crp._runs.tally import Tally
from crp._solving import native
from crp._write.records import record_line, spelled_settings
from crp._write.results import Result


@dataclass(frozen=True)
class BayJob:
    request: Request

    def spelled(self) -> str:
        return spelled_settings(self.request)

    def schema(self) -> Any:
        return result_schema(self.request.sorts)

    def items(self, contents: Iterable[Content], options: ReadOptions) -> Iterator[Found]:
        return as_bays(contents, options)

    def records(
        self, chunk: list[Found], options: ReadOptions, cancel: _core.Cancel
    ) -> tuple[list[bytes], Tally]:
        return records_of(chunk, self.request, options, cancel)


def results_of(entries: list[Entry], request: Request, cancel: _core.Cancel | None) -> list[Result]:
    outcomes = iter(native.solve_each([e for e in entries if isinstance(e, Bay)], request, cancel))
    return [Result(e, e.error if isinstance(e, Rejected) else next(outcomes)) for e in entries]


def records_of(
    chunk: list[Found], request: Request, options: ReadOptions, cancel: _core.Cancel
) -> tuple[list[bytes], Tally]:
    """The chunk's JSON records, in pieces."""
    tally, pieces = Tally(), []
    options = tally.listening(options)

    def in_python(entries: list[Entry]) -> list[bytes]:
        results = results_of(entries, request, cancel) if entries else []
        for result in results:
            tally.add(result.entry, result.status)
        return [record_line(result, request) for result in results]

    entries: list[Entry] = []
    for found in chunk:
        if not isinstance(found, JsonLines):
            entries.append(found)
            continue
        pieces += in_python(entries)
        entries = []
        text, left, optimal, assumed_height = _core.answer_lines(
            for_core(found, options),
            native.settings(request),
            request.method,
            spelled_settings(request),
            cancel,
        )
        if assumed_height:
            options.note(NO_HEIGHT_NOTE)
        tally.statuses.update(optimal=optimal, feasible=len(found) - len(left) - optimal)
        odd = [entry_of(found.item(index), found.name, options) for index, _ in left]
        pieces += spliced(text, [offset for _, offset in left], iter(in_python(odd)))
    pieces += in_python(entries)
    return pieces, tally


def spliced(text: bytes, offsets: Iterable[int], inserts: Iterator[bytes]) -> Iterator[bytes]:
    start = 0
    for offset in offsets:
        yield text[start:offset]
        yield next(inserts)
        start = offset
    yield text[start:]
