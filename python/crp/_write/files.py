"""The one way from a result to a file, for Python and the command line alike.

Each kind of result has a table of formats, such as `crp._write.yards.formats.FORMATS`. A format is
a function that takes the result, here called a report, and a function to write with.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import TypeAlias, TypeVar

from crp._model.arrow import pyarrow
from crp._model.checks import printable
from crp._model.errors import CrpError
from crp._model.spelling import subject
from crp._write.drafts import Growing
from crp._write.streams import Write, writing_to

Report = TypeVar("Report")
Format: TypeAlias = Callable[[Report, Write], None]

PLOT_FORMATS = ("png", "svg", "pdf")
FORMAT_OF_SUFFIX = {
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".json": "json",
    ".jsonl": "json",
    ".parquet": "parquet",
    ".html": "html",
    ".txt": "text",
    ".tex": "latex",
    **{f".{name}": name for name in PLOT_FORMATS},
}
_OTHER_SUFFIXES = (".xls", ".xlsm", ".xlsb", ".ods", ".tsv", ".npy", ".xml", ".gz", ".zip")


def as_format(render: Callable[[Report], str]) -> Format[Report]:
    """The format that writes the text of `render` in one piece."""
    return lambda report, write: write(render(report))


def format_named_by(path: Path, offered: Collection[str]) -> str | None:
    """The format that a file's name asks for, if any. Raises if that is not `offered`."""
    suffix = path.suffix.lower()
    name = FORMAT_OF_SUFFIX.get(suffix)
    if name in offered:
        return name
    # Any of the text formats may go in a .txt file.
    if name not in (None, "text") or suffix in _OTHER_SUFFIXES:
        raise _wrong_name(path, offered)
    return None


def _wrong_name(path: str | os.PathLike[str], offered: Collection[str]) -> CrpError:
    *others, last = (suffix for suffix, known in FORMAT_OF_SUFFIX.items() if known in offered)
    return CrpError(f"cannot write {printable(path)}: name it {', '.join(others)} or {last}")


def check_installed(format_: str) -> None:
    """Raises if the format's library is missing.

    It is called before a file is opened, so nothing is destroyed.
    """
    if format_ == "parquet":
        pyarrow()
    elif format_ in PLOT_FORMATS:
        from importlib.util import find_spec

        if find_spec("matplotlib") is None:
            raise CrpError(
                f"{subject('plot')} needs matplotlib: pip install 'crp-solver[plot]'", option="plot"
            )


def write_report(
    report: Report,
    format_: Format[Report],
    path: str | os.PathLike[str] | None,
    growing: Growing | None = None,
) -> None:
    """Writes to the file, or without a path to the standard output."""
    with writing_to(None if path is None else Path(path), growing) as write:
        format_(report, write)


def save(
    report: Report, formats: Mapping[str, Format[Report]], path: str | os.PathLike[str]
) -> None:
    """Writes in the format that the file's suffix names."""
    name = FORMAT_OF_SUFFIX.get(Path(path).suffix.lower(), "")
    if name not in formats:
        raise _wrong_name(path, formats)
    check_installed(name)
    write_report(report, formats[name], path)
