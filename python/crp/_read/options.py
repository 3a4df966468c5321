"""The options for reading, checked."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar

from crp._model.bay import MAX_STACKS, Bay
from crp._model.checks import as_integer, flag, one_of, shown, whole_number
from crp._model.entry import Entry, Rejected
from crp._model.errors import CrpError, InvalidBay
from crp._model.grid import looks_drawn, looks_padded, unpadded
from crp._model.labels import label
from crp._read.text import Note

FIELDS = ("container", "block", "bay", "row", "tier", "position", "priority", "departure", "size")
RULE_FIELDS = ("slot_status", "in_yard", "reefer", "dangerous", "oog", "full", "weight", "arrival")
NUMBERINGS = ("odd-even", "separate")
NO_HEIGHT_GIVEN: Any = object()
NO_HEIGHT_NOTE = (
    "no height limit in the input: using the tallest stack + 2 (--max-height changes it)"
)
_FIELD_ALIASES = {"id": "container", "stack": "row", "sequence": "priority"}
_HEAVIEST_STEP = 100
Value = TypeVar("Value")


@dataclass(frozen=True)
class HeightRule:
    """A height limit as `times * tallest stack + plus`; unlimited if `plus` is `None`."""

    times: int
    plus: int | None

    @staticmethod
    def parse(value: object) -> HeightRule:
        number = as_integer(value)
        text = value.replace(" ", "").lower() if isinstance(value, str) else ""
        if text == "unlimited":
            return HeightRule(0, None)
        if text == "2h-1":
            return HeightRule(2, -1)
        if match := re.fullmatch(r"h?\+([0-9]{1,9})", text):
            return HeightRule(1, int(match[1]))
        if re.fullmatch(r"[0-9]{1,9}", text):
            number = int(text)
        if number is None or number < 1:
            raise CrpError(
                "the height limit must be a number from 1, +N (above the tallest stack), "
                f"2H-1 or unlimited, not {shown(value)}"
            )
        return HeightRule(0, number)

    def limit(self, tallest: int) -> int | None:
        return None if self.plus is None else max(1, self.times * tallest + self.plus)


@dataclass(frozen=True)
class PerBlock(Generic[Value]):
    """A value for the blocks that are named, and perhaps one for all the others."""

    named: Mapping[str, Value] = field(default_factory=dict)
    others: Value | None = None

    def of(self, *names: str) -> Value | None:
        """For a block that goes by any of these names."""
        return next((self.named[name] for name in names if name in self.named), self.others)


def _per_block(given: object, parse: Callable[[object], Value]) -> PerBlock[Value]:
    """From one value, a mapping, or text such as `A=5,E=8,4`."""
    if isinstance(given, str) and "=" in given:
        given = dict(item.rpartition("=")[::2] for item in given.split(",") if item.strip())
    if not isinstance(given, Mapping):
        return PerBlock(others=None if given is None else parse(given))
    named = {label(str(block).strip()): parse(value) for block, value in given.items()}
    return PerBlock(named, named.pop("*", named.pop("", None)))


class TieBreak(NamedTuple):
    header: str
    descending: bool = False
    listed: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class SideTable:
    """A layout or a table of departures, held whole so that it can travel with the options."""

    tables: tuple[Any, ...]

    def __repr__(self) -> str:
        """By its cells alone, for `--resume`."""
        cells = ascii([table.rows for table in self.tables])
        return hashlib.sha256(cells.encode()).hexdigest()


def _unheard(_message: str) -> None:
    pass


@dataclass(frozen=True)
class ReadOptions:
    heights: PerBlock[HeightRule] = field(default_factory=PerBlock)
    stacks: PerBlock[int] = field(default_factory=PerBlock)
    columns: Mapping[str, str] = field(default_factory=dict)
    ignored_columns: tuple[str, ...] = ()
    positions: tuple[str, ...] = ()
    bay_numbering: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    grid: bool = False
    empty: int | None = None
    compares_bays: bool = False
    """The order of departure must be certain across bays too."""
    compares_blocks: bool = False
    """Boxes may move between bays, so a block must not hold two sites."""
    needs_order: bool = True
    layout: SideTable | None = None
    departures: SideTable | None = None
    then_by: tuple[TieBreak, ...] = ()
    weight_step: float | None = None
    """In tonnes."""
    note: Note = _unheard
    """Told what was assumed, perhaps more than once."""
    warn: Note = _unheard
    """Told the assumptions that may well be wrong."""

    def quiet(self) -> ReadOptions:
        """Fit to be sent to another process."""
        return replace(self, note=_unheard, warn=_unheard)

    def spelled(self) -> str:
        """Those that are given, so that a later option leaves this text as it was."""
        usual, own = vars(ReadOptions()), vars(self.quiet())
        return ascii({name: value for name, value in own.items() if value != usual[name]})

    def entry(
        self, place: str, name: str, stacks: Sequence[Any], height: Any, ids: Any = None
    ) -> Entry:
        """A bay that is no yard's, with the file's `height` unless that is overridden."""
        if self.heights.named:
            raise CrpError(f"{place}: this is no yard, so --max-height cannot name blocks")
        try:
            rule = self.heights.others
            if rule is None and height is NO_HEIGHT_GIVEN:
                rule = HeightRule(1, 2)
                self.note(NO_HEIGHT_NOTE)
            if rule is not None:
                height = rule.limit(max(map(len, Bay(stacks).stacks)))
            return Bay(stacks, height, ids=ids, name=name)
        except InvalidBay as error:
            return Rejected(name, InvalidBay(f"{place}: {error}"))

    def table_entry(self, place: str, name: str, table: Any, height: Any, ids: Any = None) -> Entry:
        """As `entry`, for lists that may be a drawn grid, or stacks with padding."""
        try:
            if self.grid:
                drawn = Bay.from_grid(table, empty=self.empty or 0)
                if ids is not None:
                    raise InvalidBay("a grid cannot have ids; list its stacks instead")
                table = drawn.stacks
                height = drawn.max_height if height is NO_HEIGHT_GIVEN else height
            elif self.empty is not None:
                table = unpadded(Bay(table).stacks, self.empty)
        except InvalidBay as error:
            return Rejected(name, InvalidBay(f"{place}: {error}"))
        entry = self.entry(place, name, table, height, ids)
        if isinstance(entry, Bay) and not self.grid and self.empty is None and ids is None:
            if looks_drawn(entry.stacks):
                self.warn(
                    "zeros are read as containers, but the input looks like a grid as drawn, with "
                    "zeros for air: --grid reads it so"
                )
            elif looks_padded(entry.stacks):
                self.warn(
                    "zeros are read as containers, but the input looks like stacks padded with "
                    "zeros: --empty 0 reads it so"
                )
        return entry


def checked_options(
    *,
    max_height: object = None,
    stacks: object = None,
    columns: object = None,
    position: object = None,
    bay_numbering: object = None,
    date_order: object = None,
    encoding: Any = None,
    grid: object = False,
    empty: object = None,
    then_by: object = None,
    weight_step: object = None,
) -> ReadOptions:
    try:
        b"\0\0\0\0".decode(encoding or "ascii")
    except (LookupError, TypeError, ValueError):
        raise CrpError(f"unknown encoding {shown(encoding)}; try utf-8, cp1252 or cp949") from None
    if empty is not None and as_integer(empty) is None:
        raise CrpError(f"empty must be an integer, not {shown(empty)}")
    mapping = _column_mapping({} if columns is None else columns)
    return ReadOptions(
        heights=_per_block(max_height, HeightRule.parse),
        stacks=_per_block(stacks, _stack_count),
        ignored_columns=_texts("the columns to ignore", mapping.pop("ignore", None)),
        columns={name: str(header) for name, header in mapping.items()},
        positions=_texts("position", position),
        bay_numbering=_choice("bay numbering", bay_numbering, NUMBERINGS),
        date_order=_choice("date order", date_order, ("dmy", "mdy", "ymd")),
        encoding=encoding,
        grid=flag("grid", grid),
        empty=as_integer(empty),
        then_by=_tie_breaks(then_by),
        weight_step=None if weight_step is None else _tonnes(weight_step),
    )


def _tie_breaks(given: object) -> tuple[TieBreak, ...]:
    """From `HEADER[=ORDER]`, a list of those or of pairs, or a mapping from headers to orders."""
    items = (
        given.items()
        if isinstance(given, Mapping)
        else [given]
        if isinstance(given, str)
        else given
    )
    if not isinstance(items, Iterable | None):
        raise CrpError(f"then_by must name a column, or list several, not {shown(given)}")
    found = []
    for item in items or ():
        pair = item.partition("=")[::2] if isinstance(item, str) else item
        if not (isinstance(pair, tuple | list) and len(pair) == 2 and str(pair[0]).strip()):
            raise CrpError(f"then_by takes HEADER or HEADER=ORDER, not {shown(item)}")
        order = pair[1] if isinstance(pair[1], tuple | list) else str(pair[1] or "").split(",")
        header, names = str(pair[0]).strip(), tuple(filter(None, (str(n).strip() for n in order)))
        way = ",".join(names).lower()
        is_listed = way not in ("", "asc", "ascending", "desc", "descending")
        found.append(
            TieBreak(header, listed=names) if is_listed else TieBreak(header, "desc" in way)
        )
    return tuple(found)


def _tonnes(given: Any) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        tonnes = float(given.removesuffix("t") if isinstance(given, str) else given)
        if 0 <= tonnes <= _HEAVIEST_STEP and not isinstance(given, bool):
            return tonnes
    raise CrpError(f"the weight step must be from 0 to {_HEAVIEST_STEP} tonnes, not {shown(given)}")


def _stack_count(value: object) -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value):
        value = int(value)
    return whole_number("stacks", value, 1, MAX_STACKS)


def _choice(name: str, value: object, known: Sequence[str]) -> str | None:
    return None if value is None else one_of(name, value, known)


def _texts(name: str, value: object) -> tuple[str, ...]:
    texts = () if value is None else value if isinstance(value, list | tuple) else (value,)
    if not all(isinstance(text, str) for text in texts):
        raise CrpError(f"{name} must be a string or a list of strings, not {shown(value)}")
    return tuple(texts)


def column_field(written: object) -> str:
    name = str(written).strip().lower().replace("-", "_")
    return one_of(
        "column field",
        _FIELD_ALIASES.get(name, name),
        (*FIELDS, *RULE_FIELDS, "expected", "ignore"),
    )


def _column_mapping(columns: object) -> dict[str, object]:
    if not isinstance(columns, Mapping):
        raise CrpError(f"columns must map fields to headers, not {shown(columns)}")
    return {column_field(name): header for name, header in columns.items()}
