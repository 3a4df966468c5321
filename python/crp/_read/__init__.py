"""Reading bays from files. The readers load on first use, which keeps `import crp` quick."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from crp._model.bay import Bay


def read(
    path: str | os.PathLike[str] | Iterable[Any],
    *,
    max_height: int | str | Mapping[str, int | str] | None = None,
    stacks: int | str | Mapping[str, int] | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    position: str | Sequence[str] | None = None,
    bay_numbering: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    grid: bool | None = None,
    empty: int | None = None,
    options: str | os.PathLike[str] | None = None,
) -> list[Bay]:
    """The bays in a file, in all the files under a folder, or in a yard's rows or data frame.

    The format is found by content, and the keywords are the command line's reading options.
    `max_height` overrides the file's: a number, `"+2"` (above the tallest stack), `"2H-1"` or
    `"unlimited"`, or for a yard a mapping from blocks to those. `options` is a file of more.
    What is assumed goes to the logger `crp` at level INFO, and what is doubtful is a warning.

    >>> import crp
    >>> [bay.max_height for bay in crp.read("examples/small.dat")]
    [5]
    >>> rows = [{"unit": "X", "position": "A-1-1-1", "when": 7}]
    >>> crp.read(rows, columns={"priority": "when"}, stacks=2)
    [Bay([[7], []], max_height=1, ids=[['X'], []], name='A-1')]
    """
    from logging import getLogger
    from pathlib import Path

    from crp._read import options_file
    from crp._read.entry import Rejected
    from crp._read.files import all_entries
    from crp._read.options import checked_options

    saved = {} if options is None else options_file.keywords_of(options_file.load(Path(options)))
    given = {
        "max_height": max_height,
        "stacks": stacks,
        "columns": columns,
        "position": position,
        "bay_numbering": bay_numbering,
        "date_order": date_order,
        "encoding": encoding,
        "grid": grid,
        "empty": empty,
    }
    doubts: dict[str, None] = {}
    checked = checked_options(**options_file.overridden(saved, given))
    checked = replace(checked, note=getLogger("crp").info, warn=doubts.setdefault)
    bays = []
    for entry in all_entries(path, checked):
        if isinstance(entry, Rejected):
            raise entry.error
        bays.append(entry)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return bays
