"""Where a run's results go, and in which form."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from crp._cli.streams import Write, say, use_utf8_stdout, write_bytes, writing_to
from crp._model.arrow import pyarrow
from crp._model.checks import whole_number
from crp._model.errors import CrpError
from crp._model.request import Request
from crp._write import reports
from crp._write.parquet import parquet_writer
from crp._write.results import Result

_MOST_BAYS_ON_PAGE = 5_000
_MOST_PARTS = 1_000_000
_RECORDS = ("json", "parquet")
_FORMAT_OF_SUFFIX = {
    ".json": "json",
    ".jsonl": "json",
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".parquet": "parquet",
}


def format_of(arguments: Namespace, usual: str = "text") -> str:
    """By `--format`, or else by the name of `--output`."""
    output: Path | None = arguments.output
    suffix = output.suffix.lower() if output else ""
    if not arguments.format and suffix in (".xls", ".xlsm", ".ods"):
        raise CrpError(f"cannot write {suffix} files; name it .xlsx or .csv")
    chosen = arguments.format or _FORMAT_OF_SUFFIX.get(suffix, usual)
    if chosen == "parquet" and arguments.command not in ("solve", "premarshal"):
        raise CrpError(f"crp {arguments.command} cannot write Parquet; name it .csv or .json")
    if output is None and chosen not in ("text", "json", "csv"):
        raise CrpError(f"--format {chosen} needs --output FILE")
    if output is None and chosen != "text":
        use_utf8_stdout()
    return chosen


@dataclass(frozen=True)
class Output:
    path: Path | None
    format: str
    by_departure: bool
    html: Path | None
    resumes: bool
    is_folder: bool
    parts: int | None

    @staticmethod
    def of(arguments: Namespace) -> Output:
        path, html, resumes, parts = (
            arguments.output,
            arguments.html,
            arguments.resume,
            arguments.parts,
        )
        is_folder = path is not None and (arguments.names_folder or os.path.isdir(path))
        format_ = format_of(arguments, "json" if resumes or is_folder else "text")
        by_departure = arguments.order == "departure"
        if is_folder and (html or format_ not in _RECORDS):
            raise CrpError(
                f"{path} is a folder, which takes only --format json or parquet, and no --html"
            )
        if parts is not None and not is_folder:
            raise CrpError("--parts needs --output FOLDER/")
        if resumes and not is_folder and (path is None or format_ != "json"):
            raise CrpError("--resume needs --output FILE and --format json, or --output FOLDER/")
        if format_ == "parquet":
            pyarrow()
        if by_departure and format_ not in ("csv", "xlsx"):
            raise CrpError("--order departure is for the work list: give --format csv or xlsx")
        if html and (resumes or (path and html.resolve() == path.resolve())):
            raise CrpError("--html needs a file of its own, and cannot be used with --resume")
        parts = None if parts is None else whole_number("--parts", parts, 1, _MOST_PARTS)
        return Output(path, format_, by_departure, html, resumes, is_folder, parts)

    @property
    def holds_records(self) -> bool:
        return self.format in _RECORDS

    def writer(self, request: Request, kept_bytes: int = 0) -> AbstractContextManager[Write]:
        if self.format == "parquet" and self.path:
            return parquet_writer(self.path, request.sorts)
        return writing_to(self.path, kept_bytes)

    def report(self, request: Request, alone: bool) -> reports.Report:
        if self.holds_records:
            return reports.Records(request)
        if self.format == "csv":
            return reports.YardList() if self.by_departure else reports.WorkList()
        if self.format != "text":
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
    chunks: Iterable[list[Result]], output: Path, notes: list[str]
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
    write_bytes(output, workbook(plans, unsolved + notes))
