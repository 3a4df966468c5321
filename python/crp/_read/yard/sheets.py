"""Which sheets are the export, each with its columns settled."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from crp._model.errors import FormatError
from crp._model.questions import InDoubt, Question
from crp._read.fields import recognisers, recognition, stems
from crp._read.fields.catalog import LOG_FIELDS, ORDER_FIELDS, SLOT_FIELDS
from crp._read.fields.columns import no_column
from crp._read.fields.rows import Rows
from crp._read.fields.sheets import Sheet, chosen_sheets, holds_boxes, question_of_unread
from crp._read.options import ReadOptions


def export_sheets(
    sheets: Sequence[Sheet], joined_headers: Collection[str], options: ReadOptions
) -> list[tuple[str, Rows]]:
    """Each sheet of containers, with its title. `joined_headers` are those of the departures."""
    spared = LOG_FIELDS | set(ORDER_FIELDS if options.departures else ())
    every = [(sheet, sheet.rows(options)) for sheet in chosen_sheets(sheets, options, spared)]
    joined = {table.source for table in options.departures.tables} if options.departures else ()
    of_boxes = [(sheet, rows) for sheet, rows in every if holds_boxes(rows)]
    found, unread, questions = [], [], list[Question]()
    for sheet, rows in of_boxes or sorted(every, key=lambda both: -both[0].fields_named)[:1]:
        try:
            recognition.settle(rows, recognition.OF_AN_EXPORT, joined_headers)
        except InDoubt as doubt:
            questions += doubt.questions
        if (refusal := missing(rows)) is None:
            found.append((sheet.table.title, rows))
        else:
            is_harmless = rows.source in joined or _is_of_another_time(sheet, rows)
            unread.append((rows, refusal, is_harmless))
    if questions:
        raise InDoubt(questions)
    if not found and unread:
        raise min(unread, key=lambda each: not each[0].of(*SLOT_FIELDS))[1]
    titles = [title for title, _ in found]
    for rows, refusal, is_harmless in unread:
        if options.sheets:
            raise refusal
        if rows.lines and not is_harmless:
            may_skip = not rows.of(*SLOT_FIELDS)
            questions.append(question_of_unread(rows, refusal, titles, may_skip))
    if questions:
        raise InDoubt(questions)
    return found


def _is_of_another_time(sheet: Sheet, rows: Rows) -> bool:
    """A log, or a list of the boxes that are expected, puts none in a slot now."""
    is_foreseen = stems.FORESEEN.are_in(sheet.table.title)
    return not rows.of(*SLOT_FIELDS) and (is_foreseen or _is_log(rows))


def _is_log(rows: Rows) -> bool:
    is_of_visits = {"arrival", "departure"} <= rows.named.keys()
    return is_of_visits or any(map(recognisers.events, rows.others))


def missing(rows: Rows) -> FormatError | None:
    """Why the rows are no export, if some column is missing."""
    named, options = rows.named.keys(), rows.options

    def refusal(what: str, field: str, more: str = "") -> FormatError:
        problem = f"{no_column(what, rows.headers)}; name it with --column {field}=HEADER"
        return FormatError(f"{rows.place}: {problem}{more}")

    if "container" not in named:
        return refusal("container", "container")
    if "position" not in named and options.positions:
        return refusal("position", "position")
    for field in () if "position" in named else ("row", "tier"):
        if field not in named:
            hint = "; if it is a log, give it to crp backtest or crp show" if _is_log(rows) else ""
            return refusal(f"{field} (or position)", field, hint)
    has_order = rows.of(*ORDER_FIELDS) or options.departures or options.then_by
    if has_order or not options.needs_order:
        return None
    hint = ", or join another table with --departures FILE"
    dated = [c for c in (*rows.others, *rows.of("moment")) if recognisers.dates(c)]
    for column in dated[:4]:
        hint += f"; if the boxes leave at its dates, give {column.as_field('departure')}"
    return refusal("priority or departure", "departure", hint)
