"""What a reader yields for each bay, and how it settles the height limit."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from crp._model.bay import Bay
from crp._model.checks import as_integer, printable, shown
from crp._model.errors import CrpError, InvalidBay


class Rejected(NamedTuple):
    """A bay that cannot be solved as written. The others in its file still can."""

    name: str
    error: CrpError
    whole_file: bool = False


Entry: TypeAlias = Bay | Rejected
Note: TypeAlias = Callable[[str], None]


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


NO_HEIGHT_GIVEN: Any = object()
NO_HEIGHT_NOTE = (
    "no height limit in the input: using the tallest stack + 2 (--max-height changes it)"
)


@dataclass(frozen=True)
class ReadOptions:
    height: HeightRule | None = None
    stacks: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    encoding: str | None = None
    note: Note = lambda _: None
    """Told what was assumed, perhaps more than once."""

    def entry(
        self, place: str, name: str, stacks: Sequence[Any], height: Any, ids: Any = None
    ) -> Entry:
        """The bay with the file's `height` unless that is overridden, or why it is invalid."""
        try:
            rule = self.height
            if rule is None and height is NO_HEIGHT_GIVEN:
                rule = HeightRule(1, 2)
                self.note(NO_HEIGHT_NOTE)
            if rule is not None:
                height = rule.limit(max(map(len, Bay(stacks).stacks)))
            return Bay(stacks, height, ids=ids, name=name)
        except InvalidBay as error:
            return Rejected(name, InvalidBay(f"{place}: {error}"))


def place_of(file: str, line: int) -> str:
    return f"{printable(file)}, line {line}"
