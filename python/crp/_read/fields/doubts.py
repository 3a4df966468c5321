"""Tells the harmless columns from those in doubt, among the columns that have no field."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from crp._model.checks import shown
from crp._model.labels import folded, label, number
from crp._model.questions import Answer, Question
from crp._read.fields import order, recognisers, stems
from crp._read.fields.catalog import ORDER_FIELDS, SLOT_FIELDS, flag_of
from crp._read.fields.column import Column, headers_of, naming
from crp._read.fields.headers import meaning
from crp._read.fields.rows import Rows, mapped
from crp._read.fields.words import is_no, load_in
from crp._read.values import vocabulary as known
from crp._read.values.sizes import feet_of, is_reefer_code
from crp._read.values.vocabulary import word

_TOLD = {
    "container": "the container numbers",
    "priority": "the order of departure",
    "in_yard": "which boxes are in the yard",
    "slot_status": "which slots are closed",
    "temperature": "reefers' set points",
    "reefer": "the need of a plug",
    "dangerous": "dangerous goods",
    "oog": "out-of-gauge cargo",
    "box_type": "the kinds of container",
    "full": "full or empty",
}
_OUTRIGHT = {"reefer", "hazardous", "dangerous", "haz", "hazmat", "dg", "imo", "oog"}
_FEW_VALUES = 12
_MOST_MARKS = 4
_MANY_ROWS, _USUAL_SHARE = 20, 0.7
_REFERENCE = re.compile(r"[0-9]{4}")
_MEASURE = re.compile(r"(\D{0,3}[0-9]{1,3}(?![0-9])){1,5}\D{0,3}|[0-3][0-9]{3}")
_HIGHEST_TIER = 12
_PLAIN_WORDS = known.TRADE | known.VEHICLES | known.BOX_TYPES | {"storage", "restow"}
_STATES = known.PRESENT | known.ABSENT | known.FULL | known.EMPTY | known.FREE | known.OCCUPIED


def told_by(field: str) -> str:
    return _TOLD.get(field, f"the {field}")


def of_other_columns(rows: Rows, wanted: Collection[str], used: Collection[str]) -> list[Question]:
    """The questions. The columns with the `used` headers are harmless."""
    options = rows.options
    ties = (tie.header for tie in options.then_by)
    spoken_for = set(map(folded, (*used, *ties, *options.where, *options.grouping_columns)))
    likely, questions = defaultdict(list), []
    for column in _unexplained(rows):
        named = meaning(column.header)
        if folded(column.header) in spoken_for or (named and named.field in options.columns):
            continue
        if fields := [field for field in _likely_fields(column, rows) if field in wanted]:
            for field in fields:
                likely[field].append(column)
        elif "unknown" not in wanted or column not in (
            *rows.others,
            *rows.of("status", "handling"),
        ):
            continue
        elif column.says(stems.SITES) and not column.says(stems.HARMLESS):
            rows.move([column], "place")
        elif rows.named.keys() & {"position", "tier"} and _marks_some(column):
            questions.append(_question_of_unknown(rows, column))
    for field, columns in likely.items():
        if field in stems.FLAGS:
            columns = [column for column in columns if _marks_more(column, field, rows)]
        if columns and field not in options.columns:
            questions.append(_question_of_likely(rows, field, columns))
    # The check of places would ask about these again.
    rows.move((c for columns in likely.values() for c in columns if c in rows.of("place")), None)
    return questions


def _unexplained(rows: Rows) -> list[Column]:
    """The filled columns with no field, and the vague ones whose words are not all known."""
    plain = _STATES | _PLAIN_WORDS | known.CLOSED | known.NO
    vague = [
        column
        for field, words in (("status", plain | known.YES), ("handling", plain))
        for column in rows.of(field)
        if any(
            word(value) not in words and not recognisers.is_special(value)
            for value in column.values
        )
    ]
    return [c for c in (*rows.others, *vague, *rows.of("place", "moment")) if c.values]


def _likely_fields(column: Column, rows: Rows) -> list[str]:
    """Only flags can share a column, as in one that names kinds of cargo."""
    flags = [field for field in stems.FLAGS if _may_be_flag(column, field, rows)]
    return flags or list(_other_likely_fields(column, rows))[:1]


def _may_be_flag(column: Column, field: str, rows: Rows) -> bool:
    names = stems.FLAGS[field]
    if column.says(*stems.FLAGS.values()):
        is_else = column.says(stems.NOT_A_FLAG) or column.all_values(is_ship_number)
        return column.says(names) and not is_else
    if recognisers.is_about_else(column):
        outright = (value for value in column.values if word(value) in _OUTRIGHT)
        return not _of_flag(rows, field) and any(map(names.are_in, outright))
    if len(column.values) <= _FEW_VALUES and not column.says(stems.REMARKS):
        short = (value for value in column.values if len(stems.plain_words(value)) <= 3)
        if any(names.are_in(value) and not is_no(value) for value in short):
            return True
    measure = {"reefer": _is_set_point, "dangerous": _is_class}.get(field)
    return bool(measure and column.has_blanks and column.mostly(measure))


def is_ship_number(value: str) -> bool:
    """A column named IMO may hold the vessel's number, and not a class of dangerous goods."""
    return bool(re.fullmatch(r"(IMO ?)?[0-9]{7}", value))


def _is_load(value: str) -> bool:
    return word(value) in known.FULL | known.EMPTY


def _is_set_point(value: str) -> bool:
    match = recognisers.DEGREES.match(value)
    return bool(match and (match[1] or match[3]) and not value[match.end() :][:1].isalnum())


def _is_class(value: str) -> bool:
    first = re.split(r"[\s,;/+(]", value)[0]
    return bool(recognisers.IMDG_CLASS.fullmatch(first) or re.match(r"UN ?[0-9]{4}\b", value))


def _other_likely_fields(column: Column, rows: Rows) -> Iterator[str]:
    named, values, options = rows.named, column.values, rows.options
    is_few = len(values) <= _FEW_VALUES
    is_harmless = column.says(stems.HARMLESS, stems.REMARKS)
    if "weight" not in named and options.weight_step is not None and recognisers.weights(column):
        yield "weight"
    if "size" not in named and not recognisers.is_about_else(column):
        is_filled = 2 * column.cells.count("") < len(column.cells)
        is_mixed = len(set(map(feet_of, values))) > 1
        is_named = column.says(stems.FIELDS["size"]) and any(map(feet_of, values))
        if is_mixed and (is_named or (is_filled and column.mostly(recognisers.is_size))):
            yield "size"
    if "full" not in named and is_few and not is_harmless:
        loads = set(map(load_in, values))
        is_named = column.says(stems.FULL, stems.EMPTY)
        is_lettered = {"f", "e"} <= set(map(word, values)) and column.mostly(_is_load)
        # Among a log's kinds of trade, one may well be that of the empties.
        is_export = not {"arrival", "departure"} <= named.keys() and "time" not in named
        is_worded = "empty" in loads and ("full" in loads or len(values) == 2 or is_export)
        if is_worded or is_named or is_lettered:
            yield "full"
    if is_few and any(map(stems.CLOSED.are_in, (column.header, *values))):
        pairs = zip(column.cells, rows.cells("container"), strict=True)
        if "container" in named and any(not id_ and not is_no(cell) for cell, id_ in pairs):
            yield "slot_status"
    if is_harmless:
        return
    if "container" not in named and column.says(stems.FIELDS["container"]):
        yield "container"
    has_slots = "position" in named or {"row", "tier"} <= named.keys()
    for field in () if "position" in named else SLOT_FIELDS:
        matters = len(values) > 1 if field in ("block", "bay") else not has_slots
        if field not in named and matters and column.says(stems.FIELDS[field]):
            yield field
    if "row" in named and not has_slots and column.all_values(_is_tier):
        yield "tier"
    if column.says(stems.FIELDS["priority"]) and column.most_values(lambda v: number(label(v))):
        is_chosen = options.departures or options.columns.keys() & ORDER_FIELDS
        if not is_chosen and order.disagree(rows.departures(), column.cells):
            yield "priority"
    if not (named.keys() & ORDER_FIELDS or options.departures) and recognisers.dates(column):
        is_snapshot = len(values) == 1 < len(column.cells)
        if not (is_snapshot or column.says(stems.ARRIVING)):
            yield "departure"
    if (
        "in_yard" not in named
        and is_few
        and 0 < sum(map(stems.LEAVING.are_in, values)) < len(values)
    ):
        yield "in_yard"


def _marks_more(column: Column, field: str, rows: Rows) -> bool:
    """Whether it would tell of some box what the sure columns do not."""
    flag = flag_of(field)

    def is_mark(cell: str) -> bool:
        return flag.read(cell) if flag.understands(cell) else not is_no(cell)

    marks = mapped(column, is_mark)
    if field == "dangerous" and column.most_values(_is_class):
        return any(marks)
    sure = [mapped(own, is_mark) for own in _of_flag(rows, field)]
    if field == "reefer" and column.says(stems.ABOUT_A_FLAG):
        sure += [mapped(types, is_reefer_code) for types in rows.of("size")]
    return any(mark and not any(told) for mark, *told in zip(marks, *sure, strict=True))


def _of_flag(rows: Rows, field: str) -> list[Column]:
    """The columns that tell a flag now. An answer must name them too, or it would drop them."""
    own = rows.of(field, "temperature") if field == "reefer" else rows.of(field)
    kinds = rows.of("handling", "box_type")
    return own + [column for column in kinds if any(map(flag_of(field).is_yes_word, column.values))]


def _question_of_likely(rows: Rows, field: str, columns: list[Column]) -> Question:
    told = told_by(field)
    they = "it has" if len(columns) == 1 else "they have"
    options = tuple(option for column in columns for option in column.ignored().options)
    ignored = Answer(f"{they} no bearing on the moves", options)
    if field in stems.FLAGS:
        every = list(dict.fromkeys((*_of_flag(rows, field), *columns)))
        answers = [naming(f"that is told by {headers_of(every)}", **{field: every})]
    else:
        columns.sort(key=lambda c: not (field in stems.FIELDS and c.says(stems.FIELDS[field])))
        answers = [
            column.as_field(field, f"{shown(column.header)} tells that") for column in columns
        ]
    return rows.question(f"{headers_of(columns)} may tell {told}", columns, *answers, ignored)


def _marks_some(column: Column) -> bool:
    """Whether a column that hints at no field sets some boxes apart, as a rule's column would.

    That has a few words, or measures, for a minority. Names and references are many, or long.
    """
    is_plain = column.all_values(lambda value: word(value) in _PLAIN_WORDS)
    is_prose = column.most_values(lambda value: len(stems.plain_words(value)) >= 3)
    if column.says(stems.HARMLESS, stems.REMARKS) or is_plain or is_prose:
        return False
    counts, total = Counter[str](), len(column.cells)
    for cell, count in Counter(column.cells).items():
        counts["" if is_no(cell) else word(cell)] += count
    most, marks = max(counts.values()), len(counts.keys() - {""})
    if marks and 2 * counts[""] >= total:
        is_reference = column.all_values(_REFERENCE.search)
        return column.all_values(_MEASURE.fullmatch) or (marks <= _MOST_MARKS and not is_reference)
    usual = total / 2 if total < _MANY_ROWS else _USUAL_SHARE * total
    is_either = len(counts) == 2 and most > 1
    return (
        is_either or (1 < len(counts) <= _MOST_MARKS and most > usual)
    ) and not recognisers.dates(column)


def _is_tier(value: str) -> bool:
    return 0 < (number(label(value)) or 0) <= _HIGHEST_TIER


def _question_of_unknown(rows: Rows, column: Column) -> Question:
    fields = ("dangerous", "reefer", "oog", "full")
    answers = [
        naming(f"it tells {told_by(field)}", **{field: [*others, column]})
        for field in fields
        for others in [_of_flag(rows, field) if field in stems.FLAGS else []]
    ]
    doubt = f"{shown(column.header)} is not known, and marks some of the boxes"
    return rows.question(doubt, [column], column.ignored(), *answers)
