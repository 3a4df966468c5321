"""Asks about the rows of a log that may not have happened in this yard."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from crp._model.checks import shown
from crp._model.questions import Question
from crp._read.fields import stems
from crp._read.fields.column import Column
from crp._read.fields.headers import words_of
from crp._read.fields.rows import Rows
from crp._read.fields.words import is_no

_FEW_VALUES = 20
_CANCELLED = stems.Stems(
    "cancel* void voided deleted aborted reversed storn* gelöscht annul* anul* iptal отмен* аннул*"
    " batal dibatalkan 取消 作废 作廢 キャンセル 취소"
)
_OF_THE_ROW = stems.Stems("job order move visit transaction ticket gate record row")


def of_foreign_rows(rows: Rows) -> list[Question]:
    columns = (*rows.of("place", "status", "in_yard", "moment"), *rows.others)
    unsettled = [column for column in columns if not rows.options.selects_by(column.header)]
    return [
        question
        for column in unsettled
        for question in (*_of_sites(rows, column), *_of_cancelled(rows, column))
    ]


def _of_sites(rows: Rows, column: Column) -> Iterator[Question]:
    """The boxes of two terminals never shared a yard."""
    is_bare = column in rows.others and len(words_of(column.header)) == 1
    is_site = column.says(stems.SITES) and (is_bare or column in rows.of("place"))
    if is_site and 1 < len(column.values) <= _FEW_VALUES:
        [(largest, _)] = Counter(filter(None, column.cells)).most_common(1)
        kept = [largest, ""] if column.has_blanks else [largest]
        one = column.only(kept, f"only {shown(largest)} is meant")
        doubt = f"by {shown(column.header)}, the log is of several sites"
        yield rows.question(doubt, [column], one, column.as_field("group", "they share one yard"))


def _of_cancelled(rows: Rows, column: Column) -> Iterator[Question]:
    """A job or a visit that was cancelled may still have its times."""
    if column.says(stems.HARMLESS, stems.REMARKS) and not column.says(_OF_THE_ROW):
        return
    is_flag = column.says(_CANCELLED)
    if not (is_flag or len(column.values) <= _FEW_VALUES):
        return
    cells = dict.fromkeys(column.cells)
    kept = [cell for cell in cells if is_no(cell) or not (is_flag or _CANCELLED.are_in(cell))]
    if 0 < len(kept) < len(cells):
        doubt = f"by {shown(column.header)}, some rows may have been cancelled"
        left_out = column.only(kept, "those never happened")
        yield rows.question(doubt, [column], left_out, column.ignored("every row happened"))
