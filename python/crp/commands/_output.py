"""Where a command writes, and in which format."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from crp._model.aliases import File
from crp._model.checks import flag, one_of, whole_option
from crp._model.errors import CrpError
from crp._model.notices import recording
from crp._model.spelling import spelled, subject
from crp._runs.output import RECORDS, Output
from crp._write.drafts import is_stream
from crp._write.files import PLOT_FORMATS, check_installed, format_named_by
from crp._write.lock import sole_writer
from crp._write.streams import use_utf8_stdout
from crp.commands._inputs import optional_path

_MOST_PARTS = 1_000_000


@contextmanager
def running(*outputs: Path | None) -> Iterator[list[str]]:
    """Locks the files that a command writes, and yields the list of its notes and warnings."""
    with ExitStack() as stack:
        notes = stack.enter_context(recording())
        for path in dict.fromkeys(outputs):
            # A folder is locked by what fills it.
            if path and not os.path.isdir(path):
                stack.enter_context(sole_writer(path))
        yield notes


def format_of(
    output: Path | None, given: str | None, formats: Collection[str], usual: str = "text"
) -> str:
    """One of the command's `formats`: the one `given`, or else by the name of the output."""
    is_file = output and not os.path.isdir(output)
    named = format_named_by(output, formats) if output and is_file and not given else None
    # Where records are usual, as when resuming, only the name of another data format counts.
    chosen = one_of("format", given or (named if named and named != "text" else usual), formats)
    if output is None and chosen not in ("text", "json", "csv", "latex"):
        raise CrpError(
            f"{spelled('format', str(chosen))} needs {spelled('output', 'FILE')}", option="format"
        )
    if output is None and chosen != "text":
        use_utf8_stdout()
    check_installed(chosen)
    return chosen


def check_can_plot(path: Path | None) -> None:
    if path is not None:
        if (kind := path.suffix.lower().removeprefix(".")) not in PLOT_FORMATS:
            raise CrpError(
                f"{subject('plot')} writes .png, .svg or .pdf, not {path}", option="plot"
            )
        check_installed(kind)


def output_of(
    output: File | None,
    given_format: str | None,
    formats: Collection[str],
    *,
    page: File | None,
    resume: bool,
    parts: int | None,
    order: str | None = None,
) -> Output:
    """The output of a long run. A slash at the end of its name marks a folder."""
    path = optional_path(output)
    html = optional_path(page)
    resumes = flag("resume", resume)
    is_folder = path is not None and (str(output).endswith(("/", os.sep)) or os.path.isdir(path))
    if is_folder:
        format_ = one_of("format", given_format or "json", formats)
        check_installed(format_)
    else:
        format_ = format_of(path, given_format, formats, "json" if resumes else "text")
    if is_folder and (html or format_ not in RECORDS):
        raise CrpError(
            f"{path} is a folder, which takes only {spelled('format', 'json')} or parquet, and no "
            f"{spelled('html')}",
            option="format",
        )
    if parts is not None and not is_folder:
        raise CrpError(f"{subject('parts')} needs {spelled('output', 'FOLDER/')}", option="parts")
    if resumes and not is_folder and (path is None or is_stream(path) or format_ != "json"):
        raise CrpError(
            f"{subject('resume')} needs {spelled('output', 'FILE')} and "
            f"{spelled('format', 'json')}, or {spelled('output', 'FOLDER/')}",
            option="resume",
        )
    if order is not None:
        one_of("order", order, ("bay", "departure"))
    if order == "departure" and format_ not in ("csv", "xlsx"):
        raise CrpError(
            f"{spelled('order', 'departure')} is for the work list: give "
            f"{spelled('format', 'csv')} or xlsx",
            option="order",
        )
    if html and (resumes or (path and html.resolve() == path.resolve())):
        raise CrpError(
            f"{subject('html')} needs a file of its own, and cannot be used with "
            f"{spelled('resume')}",
            option="html",
        )
    parts = None if parts is None else whole_option("parts", parts, 1, _MOST_PARTS)
    return Output(path, format_, order, html, resumes, is_folder, parts)
