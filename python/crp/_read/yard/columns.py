"""Finds the header row, and which column holds what."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

from crp._model.checks import one_of, shown
from crp._model.errors import CrpError, FormatError
from crp._read.entry import Note
from crp._read.yard.cells import text

# Where a file has two headers for one field, the earlier spelling wins.
_SPELLINGS = {
    "container": "container cntr ctr cont ctnr cnt unit equipment box behälter conteneur contenedor"
    " 컨테이너 id",
    "block": "block blk zone area bloc bloque 블록 블럭",
    "bay": "bay baie bahia bahía 베이",
    "row": "row stack column col reihe rangée fila rij 열 로우 행",
    "tier": "tier level layer lage ebene niveau nivel 단 티어 층",
    "position": "position pos location loc slot stellplatz 위치 장치위치",
    "priority": "priority prio sequence seq retrievalorder order rank priorität reihenfolge"
    " priorité prioridad 우선순위 순서 순번",
    "departure": "departure etd pickup depart departs dep due retrieval gateout outbound leaves"
    " abfahrt abholung départ salida 반출 반출일 반출예정 반출예정일 출발",
    "size": "size length len sz feet ft sizetype iso isotype größe taille 크기 사이즈 규격",
}
FIELDS = tuple(_SPELLINGS)
_PREFIXES = (
    "|yard|current|planned|estimated|est|expected|scheduled|container|retrieval|pickup|departure"
    "|load|loading|move"
)
_SUFFIXES = "|no|nr|nbr|num|number|nummer|id|code|name|time|date|datetime|at|utc|ft|번호|일시|시간"
_ALIASES = {"id": "container", "stack": "row", "sequence": "priority"}
_Meaning: TypeAlias = tuple[str, tuple[int, bool, int]]
"""A header's field, and a key that is smaller for a likelier spelling."""


def _known_headers() -> dict[str, _Meaning]:
    """Where a header splits in several ways, the one with the fewest affixes counts."""
    affixes = product(_PREFIXES.split("|"), _SUFFIXES.split("|"))
    headers: dict[str, _Meaning] = {}
    for count, prefix, suffix in sorted((bool(p) + bool(s), p, s) for p, s in affixes):
        for field, words in _SPELLINGS.items():
            for rank, word in enumerate(words.split()):
                headers.setdefault(prefix + word + suffix, (field, (rank, bool(prefix), count)))
    return headers


_HEADERS = _known_headers()


@dataclass(frozen=True)
class Columns:
    """The index of each field's column."""

    index: dict[str, int]
    headers: list[str]
    clock: int | None
    """A column with the time of day, where the departure column has only the date."""


def checked_mapping(columns: object) -> dict[str, str]:
    """The user's choice of header for some fields."""
    if not isinstance(columns, Mapping):
        raise CrpError(f"columns must map fields to headers, not {shown(columns)}")
    return {
        one_of("column field", _ALIASES.get(name := str(field).strip().lower(), name), FIELDS): str(
            header
        )
        for field, header in columns.items()
    }


def _folded(header: str) -> str:
    return (
        "".join(filter(str.isalnum, unicodedata.normalize("NFKC", header).lower()))
        or header.strip()
    )


def _meaning(header: str) -> _Meaning | None:
    without_unit = re.sub(r"[(\[][^()\[\]]*[)\]]", "", header[:100])
    return _HEADERS.get(_folded(without_unit))


def _candidates(headers: Sequence[str], mapping: Mapping[str, str]) -> dict[str, list[int]]:
    """For each field, the columns that may hold it, the likeliest first."""
    found: dict[str, list[int]] = {}
    for field, wanted in mapping.items():
        exact = [index for index, header in enumerate(headers) if header == wanted]
        alike = [
            index for index, header in enumerate(headers) if _folded(header) == _folded(wanted)
        ]
        if alike:
            found[field] = exact or alike
    taken = {index for indices in found.values() for index in indices}
    meanings = [
        (meaning, index) for index, header in enumerate(headers) if (meaning := _meaning(header))
    ]
    for (field, _), index in sorted(meanings):
        if field not in mapping and index not in taken:
            found.setdefault(field, []).append(index)
    return found


def likeness(row: Sequence[object], mapping: Mapping[str, str]) -> int:
    """How many fields a row names, if it is the header."""
    return len(_candidates([text(cell) for cell in row[:500]], mapping))


def find_columns(
    row: Sequence[object], mapping: Mapping[str, str], place: str, note: Note
) -> Columns:
    headers = [text(cell) for cell in row]
    while headers and not headers[-1]:
        headers.pop()
    found = _candidates(headers, mapping)

    def missing(what: str, field: str) -> FormatError:
        seen = ", ".join(shown(header) for header in headers[:40] if header)
        return FormatError(
            f"{place}: no {what} column among the headers {seen}; "
            f"name it with --column {field}=HEADER"
        )

    for field in mapping.keys() - found.keys():
        raise missing(shown(mapping[field]), field)
    _settle_position(found, mapping)
    for field in ("container",) if "position" in found else ("container", "row", "tier"):
        if field not in found:
            raise missing(field if field == "container" else f"{field} (or position)", field)
    order = [field for field in ("priority", "departure") if field in found]
    if not order:
        raise missing("priority or departure", "departure")
    order.sort(key=lambda field: field not in mapping)
    clock = _clock_column(found, headers) if order[0] == "departure" else None
    unused = [index for field in order[1:] for index in found.pop(field)]
    for field, (best, *others) in found.items():
        twins = [index for index in others if _meaning(headers[index]) == _meaning(headers[best])]
        if twins or (field == "row" and others and not {"bay", "position"} & found.keys()):
            raise FormatError(
                f"{place}: {shown(headers[best])} and {shown(headers[(twins or others)[0]])} could "
                f"both be the {field}; rename one, or choose with --column {field}=HEADER"
            )
        if ignored := others + unused * (field == order[0]):
            names = ", ".join(shown(headers[index]) for index in ignored)
            note(f"the {field} is in {shown(headers[best])}, not {names} (--column changes it)")
    return Columns({field: indices[0] for field, indices in found.items()}, headers, clock)


def _settle_position(found: dict[str, list[int]], mapping: Mapping[str, str]) -> None:
    """Separate columns win over a position, unless only the position tells the bay."""
    separate = {"row", "tier"} <= found.keys() and (
        "bay" in found or {"row", "tier"} & mapping.keys()
    )
    if "position" in found and separate and "position" not in mapping:
        del found["position"]


def _clock_column(found: dict[str, list[int]], headers: list[str]) -> int | None:
    """Joins `Pickup date` and `Pickup time`: either alone would give a wrong order."""
    names = {_folded(headers[index]): index for index in found["departure"]}
    for name, clock in names.items():
        stem = name.removesuffix("time")
        date = names.get(f"{stem}date", names.get(stem))
        if stem != name and date is not None:
            found["departure"] = [date, *(i for i in found["departure"] if i not in (date, clock))]
            return clock
    if _folded(headers[found["departure"][0]]).endswith("date"):
        return next((i for i, header in enumerate(headers) if _folded(header) == "time"), None)
    return None
