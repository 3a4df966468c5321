"""The formats of `crp solve` and `crp premarshal`. Most write results as they arrive."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

from crp._model.arrow import result_schema
from crp._model.bays.plan import Plan
from crp._model.errors import CrpError
from crp._write.bays.records import record_line
from crp._write.bays.report import BayReport, Records
from crp._write.bays.results import BayResult
from crp._write.bays.summary import write_text
from crp._write.bays.work_list import by_bay, by_departure, fields_for
from crp._write.csv_text import csv_rows
from crp._write.files import Format
from crp._write.streams import Write

_MOVES_IN_MEMORY = 50_000


def write_json(report: BayReport, write: Write) -> None:
    for chunk in report.chunks:
        write(*_records(chunk, report))


def _records(chunk: Iterable[BayResult | Records], report: BayReport) -> list[Records]:
    return [record_line(r, report.request) if isinstance(r, BayResult) else r for r in chunk]


def write_parquet(report: BayReport, write: Write) -> None:
    from crp._write.parquet import records_as_parquet

    with records_as_parquet(write, result_schema(report.request.sorts), report.on_unfit) as add:
        for chunk in report.chunks:
            for records in _records(chunk, report):
                add(records)


def _plans(results: Iterable[BayResult]) -> list[Plan]:
    return [result.outcome for result in results if isinstance(result.outcome, Plan)]


def _runs_by_departure(report: BayReport, plans: list[Plan]) -> bool:
    """A yard's trucks do not come bay by bay. Bays that are only listed have no common order."""
    if report.order is None:
        return any(plan.bay._context for plan in plans)
    return report.order == "departure"


def write_csv(report: BayReport, write: Write) -> None:
    chunks = map(_plans, report.result_chunks())
    plans = next(filter(None, chunks), [])
    is_merged = _runs_by_departure(report, plans)
    # A yard is held in memory as it is read, so nothing is gained by streaming its list.
    if is_merged or any(plan.bay._context for plan in plans):
        plans += chain.from_iterable(chunks)
    fields = fields_for(plans)
    write(csv_rows([fields]))
    for some in chain([plans], chunks):
        listed = by_departure(some) if is_merged else by_bay(some)
        write(csv_rows(job[: len(fields)] for job in listed))


def write_xlsx(report: BayReport, write: Write) -> None:
    """The jobs bay by bay, by departure too if there are retrievals, and the notes."""
    from crp._write.workbook import workbook_of

    results = list(report.results())
    plans = _plans(results)
    fields = fields_for(plans)
    orders = {"By bay": by_bay}
    if any(plan.total_moves > plan.relocations for plan in plans):
        orders["By departure"] = by_departure
    lists = {title: (job[: len(fields)] for job in order(plans)) for title, order in orders.items()}
    unsolved = (result for result in results if isinstance(result.outcome, CrpError))
    report.notes[:0] = [f"{result.entry.name} has no plan: {result.outcome}" for result in unsolved]
    shown_first = "By departure" if _runs_by_departure(report, plans) else None
    is_long = sum(plan.total_moves for plan in plans) > _MOVES_IN_MEMORY
    write(workbook_of(lists, fields, report.notes, is_long, shown_first))


def write_page(report: BayReport, write: Write) -> None:
    from crp._write.pictures.page import bay_data, page

    write(page([bay_data(result.entry.name, result.outcome) for result in report.results()]))


FORMATS: dict[str, Format[BayReport]] = {
    "text": write_text,
    "json": write_json,
    "parquet": write_parquet,
    "csv": write_csv,
    "xlsx": write_xlsx,
}
