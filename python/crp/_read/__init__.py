"""Reading bays from files. The readers load on first use, which keeps `import crp` quick."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from crp._model.bay import Bay


def read(
    path: str | os.PathLike[str] | Iterable[Any],
    *,
    max_height: int | str | None = None,
    stacks: int | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> list[Bay]:
    """The bays in a file, in all the files under a folder, or in a yard's rows or data frame.

    The format is found by content. `max_height` overrides the file's: a number, `"+2"` (above
    the tallest stack), `"2H-1"` or `"unlimited"`. Where neither gives one, it is the tallest
    stack + 2, or in a yard the tallest stack of all. For a yard, `stacks` is the rows of a bay,
    `columns` maps fields to unusual headers, and `date_order` is `"dmy"`, `"mdy"` or `"ymd"`.

    >>> import crp
    >>> [bay.max_height for bay in crp.read("examples/small.dat")]
    [5]
    >>> rows = [{"unit": "X", "position": "A-1-1-1", "when": 7}]
    >>> crp.read(rows, columns={"priority": "when"}, stacks=2)
    [Bay([[7], []], max_height=1, ids=[['X'], []], name='A-1')]
    """
    from crp._read.entry import Rejected
    from crp._read.files import all_entries, checked_options

    options = checked_options(max_height, stacks, columns, date_order, encoding)
    bays = []
    for entry in all_entries(path, options):
        if isinstance(entry, Rejected):
            raise entry.error
        bays.append(entry)
    return bays
