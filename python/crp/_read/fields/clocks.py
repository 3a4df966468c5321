"""Joins each column of days to its column of times of day. Either alone gives a wrong order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from crp._model.checks import shown
from crp._model.questions import Question
from crp._read.fields import stems
from crp._read.fields.column import Column, headers_of, naming
from crp._read.fields.rows import UNUSED, Rows
from crp._read.values.times import all_joined


def join(rows: Rows, fields: Sequence[str]) -> Iterator[Question]:
    joined = set()
    for field in fields:
        parts = rows.of(field) if field in rows.options.columns else []
        # Any further column fills the gaps of these two.
        if len(parts) >= 2:
            day, clock = sorted(parts[:2], key=lambda column: column.part == "time")
            _join(rows, field, day, clock)
            joined |= {day, clock}
    used = {column: field for field in fields for column in rows.of(field)}
    if not any(column.part for column in used):
        return
    every = {*used, *rows.of("moment", UNUSED), *rows.others}
    free = sorted(every - joined, key=lambda column: (column.index, column.header))
    days = [column for column in free if column.part == "day"]
    clocks = list(filter(_is_clock, free))
    for day, clock in _sure_pairs(days, clocks, used):
        if its_field := used.get(day) or used.get(clock):
            _join(rows, its_field, day, clock)
    for clock in clocks:
        if clock in used:
            possible = [day for day in days if day not in used and not day.says(stems.HARMLESS)]
        else:
            is_loose = not _subject(clock) or (clock.part and not clock.says(stems.HARMLESS))
            possible = days if is_loose and not used.keys().isdisjoint(days) else []
        if possible and (clock not in used or clock.part):
            yield _question(rows, clock, possible, used)


def _is_clock(column: Column) -> bool:
    if column.part == "time" and ":" in "".join(column.values[:5]):
        return True
    is_numeric = column.most_values(lambda value: value[0].isdigit())
    return column.says(stems.CLOCK) and column.part != "day" and is_numeric


def _subject(column: Column) -> str:
    """What the header says besides date and time. It is empty for `Time` and `Fecha`."""
    return stems.DAY.removed_from(" ".join(_without(column, stems.CLOCK)))


def _without(column: Column, words: stems.Stems) -> list[str]:
    return [words.removed_from(word) for word in stems.plain_words(column.header)]


def _sure_pairs(
    days: list[Column], clocks: list[Column], used: dict[Column, str]
) -> list[tuple[Column, Column]]:
    """Takes the pairs whose headers or places leave no doubt out of both lists."""
    pairs = []

    def take(day: Column, clock: Column) -> None:
        pairs.append((day, clock))
        days.remove(day)
        clocks.remove(clock)

    for clock in list(clocks):
        own = [day for day in days if _subject(clock) and _subject(day) == _subject(clock)]
        if len(own) == 1:
            take(own[0], clock)
    for clock in [clock for clock in clocks if clock in used and clock.part]:
        own = [day for day in days if used.get(day) == used[clock]]
        if len(own := own or [d for d in days if d not in used and not _subject(d)]) == 1:
            take(own[0], clock)
    bare = [clock for clock in clocks if not _subject(clock) and clock not in used]
    # A date such as the last free day has no time, unless a column for one follows it.
    followed = [day for day in days if any(clock.index == day.index + 1 for clock in bare)]
    needy = [day for day in days if day in used or day in followed or not day.says(stems.HARMLESS)]
    if len(needy) == len(bare) and (len(bare) == 1 or needy == followed):
        for day, clock in zip(needy, bare, strict=True):
            take(day, clock)
    return pairs


def _join(rows: Rows, field: str, day: Column, clock: Column) -> None:
    both = Column(f"{day.header}+{clock.header}", all_joined(day.cells, clock.cells), day.index)
    ranked = [both if column in (day, clock) else column for column in rows.of(field)]
    rows.move([day, clock], UNUSED)
    rows.named[field] = list(dict.fromkeys(ranked))
    rows.options.note(
        f"the {field} is the date in {shown(day.header)} at the time in {shown(clock.header)}"
    )


def _question(rows: Rows, clock: Column, days: list[Column], used: dict[Column, str]) -> Question:
    """A time is likeliest to belong to the nearest date before it."""
    days = sorted(days, key=lambda day: (day.index > clock.index, abs(clock.index - day.index)))
    answers = [
        naming(f"it is the time of {shown(day.header)}", **{field: [day, clock]})
        if (field := used.get(day) or used.get(clock))
        else clock.ignored(f"it is the time of {shown(day.header)}")
        for day in days
    ]
    apart = [days[0].ignored("they do not belong together")] if clock in used else []
    if clock not in used and all(day in used for day in days):
        apart = [clock.ignored("it is the time of something else")]
    doubt = f"the time in {shown(clock.header)} may belong to the dates in {headers_of(days)}"
    return rows.question(doubt, [clock], *answers, *apart)
