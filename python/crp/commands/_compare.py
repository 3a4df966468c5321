"""`crp compare`."""

from __future__ import annotations

import runpy
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from crp._api import comparison
from crp._api.contest import Entered
from crp._model.aliases import File
from crp._model.bays.bay import Bay
from crp._model.bays.entry import Entry, Rejected
from crp._model.bays.request import retrieval_methods
from crp._model.checks import printable, shown
from crp._model.errors import CrpError, FormatError
from crp._model.notices import tell_failure
from crp._model.spelling import subject
from crp._model.yards.options import is_number
from crp._read.content import Table
from crp._runs.inputs import all_entries, input_files
from crp._runs.tally import ALL_SOLVED, SOME_UNSOLVED
from crp._verify.bays import moves_in, record_of
from crp._verify.plan_files import paired, plans_in
from crp._write.comparison import FORMATS, ComparisonReport
from crp._write.files import write_report
from crp.commands._inputs import Files, optional_path, options_of, paths_of
from crp.commands._output import format_of, running


def compare(
    paths: Files,
    *,
    method: str | Sequence[str] | None = None,
    restricted: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
    threads: int | None = None,
    output: File | None = None,
    format: str | None = None,
    **reading: object,
) -> int:
    """Compares methods on the same bays.

    Each `method` is one of ours, a function as in `mine.py:plan`, or a file of plans. `NAME=`
    before it gives its name in the table. By default they are `auto`, `glah` and `greedy`.
    """
    path = optional_path(output)
    format_ = format_of(path, format, FORMATS)
    given = [method] if isinstance(method, str) else method or ("auto", "glah", "greedy")
    with running(path):
        entries = all_entries(paths_of(paths), [path], options_of(reading, [path]))
        methods: dict[str, Any] = {}
        for text in given:
            name, entrant = _named(text, entries, path)
            if methods.setdefault(name, entrant) is not entrant:
                raise CrpError(
                    f"{subject('method')}: two have the name {shown(name)}", option="method"
                )
        bays = [entry for entry in entries if isinstance(entry, Bay)]
        for entry in entries:
            if isinstance(entry, Rejected):
                tell_failure(entry.error.code, f"{entry.name} is left out: {entry.error}")
        result = comparison.compare(
            bays,
            methods,
            restricted=restricted,
            time_limit=time_limit,
            effort=effort,
            threads=threads,
            progress=sys.stderr.isatty(),
        )
        write_report(ComparisonReport(result.rows, result.restricted), FORMATS[format_], path)
    return ALL_SOLVED if result.rows[-1].bays == len(entries) else SOME_UNSOLVED


def _named(text: str, entries: list[Entry], output: Path | None) -> tuple[str, Any]:
    name, _, source = (
        text.partition("=") if "=" in text and not Path(text).exists() else ("", "", text)
    )
    if source in retrieval_methods():
        return name or source, source
    script, _, function = source.rpartition(":")
    if script.endswith(".py") and Path(script).is_file():
        input_files([Path(script)], [output])
        return name or function, _function_in(Path(script), function)
    if source and Path(source).exists() and not source.endswith(".py"):
        input_files([Path(source)], [output])
        return name or Path(source).stem, _plans_in(Path(source), entries)
    raise CrpError(
        f"{subject('method')} takes one of {', '.join(retrieval_methods())}, a function as in "
        f"mine.py:plan, or a file of plans; {shown(source)} is none of those",
        option="method",
    )


def _function_in(script: Path, name: str) -> Any:
    # As when Python runs the script, it may import the modules beside it.
    sys.path.insert(0, str(script.resolve().parent))
    function = runpy.run_path(str(script)).get(name)
    if not callable(function):
        raise CrpError(f"{printable(script)} has no function {shown(name)}", option="method")
    return function


def _plans_in(path: Path, entries: list[Entry]) -> list[Entered]:
    """The file has a record for each of the entries, in their order."""
    plans: list[Any] = list(plans_in(path))
    if any(isinstance(found, Table) for found in plans):
        raise FormatError(f"{printable(path)}: expected plans for bays, as crp solve writes them")
    entered = []
    for _, entry, plan in paired(iter(entries), iter(plans)):
        if entry is None or plan is None:
            more = "more" if entry is None else "fewer"
            raise FormatError(f"{printable(path)}: it has {more} plans than there are bays")
        if isinstance(entry, Bay):
            record = record_of(plan)
            seconds: Any = record.get("elapsed")
            entered.append(
                Entered(moves_in(record, entry), float(seconds) if is_number(seconds) else None)
            )
    return entered
