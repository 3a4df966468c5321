"""Bays' results on their way to a report, a page and a workbook."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from crp._model.errors import CrpError
from crp._model.request import Request
from crp._runs.output import Output
from crp._runs.streams import say, write_bytes
from crp._write import reports
from crp._write.results import Result

_MOST_BAYS_ON_PAGE = 5_000


def report_for(output: Output, request: Request, alone: bool) -> reports.Report:
    if output.holds_records:
        return reports.Records(request)
    if output.format == "csv":
        return reports.YardList() if output.by_departure else reports.WorkList()
    if output.format != "text":
        return reports.Report()
    if alone:
        return reports.Picture()
    return reports.Table() if request.budget is None else reports.BudgetTable()


def also_to_page(
    chunks: Iterable[list[Result]], write: Callable[[str], None]
) -> Iterator[list[Result]]:
    from crp._write.pictures.page import bay_data, page

    bays: list[dict[str, object]] = []
    left_out = 0
    for results in chunks:
        kept = results[: _MOST_BAYS_ON_PAGE - len(bays)]
        bays += [bay_data(result.entry.name, result.outcome) for result in kept]
        left_out += len(results) - len(kept)
        yield results
    write(page(bays))
    if left_out:
        say(f"note: the page holds {_MOST_BAYS_ON_PAGE:,} bays, without the last {left_out:,}")


def also_to_workbook(
    chunks: Iterable[list[Result]], output: Path, notes: list[str], warn: Callable[[str], None]
) -> Iterator[list[Result]]:
    from crp._write.workbook import workbook

    plans, unsolved = [], []
    for results in chunks:
        for entry, outcome, *_ in results:
            if isinstance(outcome, CrpError):
                unsolved.append(f"{entry.name} has no plan: {outcome}")
            else:
                plans.append(outcome)
        yield results
    notes[:0] = unsolved
    write_bytes(output, workbook(plans, notes, warn))
