"""The command line's options for writing."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from crp._model.checks import whole_number
from crp._model.errors import CrpError
from crp._runs.output import RECORDS, Output
from crp._write.drafts import is_stream
from crp._write.files import PLOT_FORMATS, check_installed, format_named_by
from crp._write.streams import use_utf8_stdout

_MOST_PARTS = 1_000_000


def format_of(arguments: Namespace, formats: Collection[str], usual: str = "text") -> str:
    """One of the command's `formats`: by `--format`, or else by the name of `--output`."""
    output: Path | None = arguments.output
    is_file = output and not (getattr(arguments, "names_folder", False) or os.path.isdir(output))
    named = (
        format_named_by(output, formats) if output and is_file and not arguments.format else None
    )
    # Where records are usual, as with `--resume`, only the name of another data format counts.
    chosen: str = arguments.format or (named if named and named != "text" else usual)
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
    if is_folder and (html or format_ not in RECORDS):
        raise CrpError(
            f"{path} is a folder, which takes only --format json or parquet, and no --html"
        )
    if parts is not None and not is_folder:
        raise CrpError("--parts needs --output FOLDER/")
    if resumes and not is_folder and (path is None or is_stream(path) or format_ != "json"):
        raise CrpError("--resume needs --output FILE and --format json, or --output FOLDER/")
    if arguments.order == "departure" and format_ not in ("csv", "xlsx"):
        raise CrpError("--order departure is for the work list: give --format csv or xlsx")
    if html and (resumes or (path and html.resolve() == path.resolve())):
        raise CrpError("--html needs a file of its own, and cannot be used with --resume")
    parts = None if parts is None else whole_number("--parts", parts, 1, _MOST_PARTS)
    return Output(path, format_, arguments.order, html, resumes, is_folder, parts)
