"""The command line's options for writing."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from crp._model.checks import whole_number
from crp._model.errors import CrpError
from crp._runs.output import RECORDS, Output
from crp._write.files import FORMAT_OF_SUFFIX, PLOT_FORMATS, check_installed
from crp._write.streams import use_utf8_stdout

_MOST_PARTS = 1_000_000
_DATA_FORMATS = ("json", "csv", "xlsx", "parquet")


def format_of(arguments: Namespace, formats: Collection[str], usual: str = "text") -> str:
    """One of the command's `formats`: by `--format`, or else by the name of `--output`."""
    output: Path | None = arguments.output
    suffix = output.suffix.lower() if output else ""
    if not arguments.format and suffix in (".xls", ".xlsm", ".ods"):
        raise CrpError(f"cannot write {suffix} files; name it .xlsx or .csv")
    named = FORMAT_OF_SUFFIX.get(suffix, usual)
    # Where records are usual, as with `--resume`, only the name of another data format counts.
    is_meant = named in _DATA_FORMATS or (named in formats and usual == "text")
    chosen: str = arguments.format or (named if is_meant else usual)
    if chosen not in formats:
        raise CrpError(f"crp {arguments.command} writes text, json or csv")
    if output is None and chosen not in ("text", "json", "csv"):
        raise CrpError(f"--format {chosen} needs --output FILE")
    if output is None and chosen != "text":
        use_utf8_stdout()
    check_installed(chosen)
    return chosen


def check_can_plot(path: Path | None) -> None:
    if path is not None:
        if (kind := path.suffix.lower().removeprefix(".")) not in PLOT_FORMATS:
            raise CrpError(f"--plot writes .png, .svg or .pdf, not {path}")
        check_installed(kind)


def output_of(arguments: Namespace, formats: Collection[str]) -> Output:
    """The output of a long run."""
    path, html, resumes, parts = arguments.output, arguments.html, arguments.resume, arguments.parts
    is_folder = path is not None and (arguments.names_folder or os.path.isdir(path))
    format_ = format_of(arguments, formats, "json" if resumes or is_folder else "text")
    by_departure = arguments.order == "departure"
    if is_folder and (html or format_ not in RECORDS):
        raise CrpError(
            f"{path} is a folder, which takes only --format json or parquet, and no --html"
        )
    if parts is not None and not is_folder:
        raise CrpError("--parts needs --output FOLDER/")
    if resumes and not is_folder and (path is None or format_ != "json"):
        raise CrpError("--resume needs --output FILE and --format json, or --output FOLDER/")
    if by_departure and format_ not in ("csv", "xlsx"):
        raise CrpError("--order departure is for the work list: give --format csv or xlsx")
    if html and (resumes or (path and html.resolve() == path.resolve())):
        raise CrpError("--html needs a file of its own, and cannot be used with --resume")
    parts = None if parts is None else whole_number("--parts", parts, 1, _MOST_PARTS)
    return Output(path, format_, by_departure, html, resumes, is_folder, parts)
