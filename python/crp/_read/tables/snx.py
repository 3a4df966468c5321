"""Navis N4's SNX: a `unit` element for each container."""

from __future__ import annotations

import re
from typing import Any

from crp._read.content import Content, Table, Tables, table_of_records
from crp._read.input_file import InputFile

# The column for each element's attribute.
_HEADERS = {
    ("unit", "id"): "Unit Nbr",
    ("unit", "transit-state"): "T-State",
    ("unit", "freight-kind"): "Freight Kind",
    ("unit", "category"): "Category",
    ("unit", "line"): "Line",
    ("equipment", "type"): "ISO Type",
    ("position", "loc-type"): "Loc Type",
    ("position", "location"): "Terminal",
    ("position", "slot"): "Position",
    ("contents", "weight-kg"): "Weight (kg)",
    ("routing", "pod-1"): "POD",
    ("reefer", "temp-reqd-c"): "Temp",
    ("reefer", "temp-reqd-f"): "Temp",
    ("hazard", "imdg"): "IMDG",
    ("hazard", "un"): "UN No",
    ("timestamps", "time-in"): "Time In",
}


def recognises(file: InputFile) -> bool:
    return file.first_line.lstrip().startswith("<") and any(
        re.search(r"<(\w+:)?(snx|unit)\b", line[:10_000]) for line in file.first_lines()
    )


def read(file: InputFile) -> list[Content]:
    return [Tables([_table(file)], file.path, file.name)]


def _table(file: InputFile) -> Table:
    from xml.parsers import expat

    parser = expat.ParserCreate("utf-8")
    units: list[tuple[int, dict[str, Any]]] = []
    open_elements: list[str] = []

    def refuse(*_: object) -> None:
        raise file.error("a DTD or an entity is refused", parser.CurrentLineNumber)

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if tag == "unit" and "unit" not in open_elements:
            units.append((parser.CurrentLineNumber, {}))
        open_elements.append(tag)
        if "unit" in open_elements:
            _add(units[-1][1], tag, attributes)

    parser.StartDoctypeDeclHandler = parser.EntityDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_elements.pop()
    try:
        parser.Parse("\n".join(file.all_lines()).lstrip().encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise file.error(f"not valid XML ({error})") from None
    if not units:
        raise file.error("SNX with no unit elements")
    return table_of_records(units, file.path)


def _add(unit: dict[str, Any], tag: str, attributes: dict[str, str]) -> None:
    if tag == "equipment" and attributes.get("role", "PRIMARY") != "PRIMARY":
        return
    if tag == "hazard":
        unit["Hazardous"] = "Y"
    if tag == "oog" and any(value.strip("0.") for value in attributes.values()):
        unit["OOG"] = "Y"
    if tag == "carrier" and attributes.get("direction") == "OB":
        unit.setdefault("Carrier", attributes.get("id"))
    for name, value in attributes.items():
        if header := _HEADERS.get((tag, name)):
            unit.setdefault(header, value)
