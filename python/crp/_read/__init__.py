"""Reading bays and yards. The readers load on first use, which keeps `import crp` quick."""

from __future__ import annotations

import gc
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from crp._model.bay import Bay
from crp._model.entry import Rejected
from crp._model.yard.yard import Yard, joined

if TYPE_CHECKING:
    from crp._read.options import ReadOptions

_QUIET_COLLECTOR = 100_003
_Table: TypeAlias = str | os.PathLike[str] | Iterable[Any]
_TieBreaks: TypeAlias = str | Sequence[Any] | Mapping[str, str | Sequence[str]]


def read(
    path: _Table,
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
    layout: _Table | None = None,
    departures: _Table | None = None,
    then_by: _TieBreaks | None = None,
    weight_step: float | None = None,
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
    keywords = dict(locals())
    from crp._read.contents import as_bays
    from crp._read.files import all_contents
    from crp._read.json_bays import parsed

    bays = []
    with reading(keywords, []) as checked:
        for entry in parsed(as_bays(all_contents(path, checked), checked), checked):
            if isinstance(entry, Rejected):
                raise entry.error
            bays.append(entry)
    return bays


def read_yard(
    path: _Table,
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
    layout: _Table | None = None,
    departures: _Table | None = None,
    then_by: _TieBreaks | None = None,
    weight_step: float | None = None,
) -> Yard:
    """The yard in a file, a folder, a data frame or rows. It takes all that `read` takes.

    `layout` states the ground and `departures` joins a second table; each is a path, a frame or
    rows. `then_by` breaks ties, as in `["POD=Hamburg,Antwerp", "Weight=descending"]`. With
    `weight_step`, a box lands on none that is more than so many tonnes lighter. A faulty row is
    no error: it is in `faults`, and its stack is left as it is.

    >>> import crp
    >>> yard = crp.read_yard([{"unit": "X", "position": "A-1-2-1", "size": "22G1"}])
    >>> yard["X"].slot, yard["X"].size
    (Slot(block='A', bay='1', row='2', tier=1), 20)
    """
    keywords = dict(locals())
    from crp._read.contents import as_yards
    from crp._read.files import all_contents

    yards, notes = [], list[str]()
    with reading(keywords, notes) as checked:
        checked = replace(checked, compares_bays=True, compares_blocks=True, needs_order=False)
        for yard in as_yards(all_contents(path, checked), checked):
            if isinstance(yard, Rejected):
                raise yard.error
            yards.append(yard)
    return replace(joined(yards), _notes=tuple(dict.fromkeys(notes)))


@contextmanager
def reading(keywords: dict[str, Any], notes: list[str]) -> Iterator[ReadOptions]:
    """What is assumed goes to the logger and to `notes`, and what is doubtful is a warning too."""
    from logging import getLogger
    from pathlib import Path

    from crp._read import options_file
    from crp._read.side_tables import loaded_options

    given = {name: value for name, value in keywords.items() if name not in ("path", "options")}
    kept, doubts = keywords.get("options"), dict[str, None]()
    saved = {} if kept is None else options_file.keywords_of(options_file.load(Path(kept)))

    def note(message: str) -> None:
        if message not in notes[-8:]:
            notes.append(message)
            getLogger("crp").info(message)

    # A yard is many small objects with no cycles, which the collector would walk again and again.
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], _QUIET_COLLECTOR) if thresholds[0] else 0)
    try:
        yield loaded_options(options_file.overridden(saved, given), note, doubts.setdefault)
    finally:
        if thresholds[0] != _QUIET_COLLECTOR:  # or else another thread is reading, and restores it
            gc.set_threshold(*thresholds)
    notes += doubts
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=4)
