"""Navis N4's SNX: a `unit` element for each container."""

from __future__ import annotations

from typing import Any

from crp._model.labels import counted
from crp._read.content import Content, Table, Tables, table_of_records
from crp._read.input_file import InputFile
from crp._read.tables.markup import Document, has_element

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
    ("hazard", "un"): "UN No",
    ("timestamps", "time-in"): "Time In",
}
_SET_POINTS = {"temp-reqd-c": "C", "temp-reqd-f": "F"}
_POWER_FLAGS = ("requires-power", "is-powered", "is-power", "wanted-is-power", "want-powered")
_ACTUAL_CARRIER = "actual carrier"
_DEEPEST = 100


def recognises(file: InputFile) -> bool:
    return has_element(file, "snx|unit")


def read(file: InputFile) -> list[Content]:
    return [Tables([_table(file)], file.path, file.name)]


def _table(file: InputFile) -> Table:
    document = Document(file, "unit")
    units: list[tuple[int, dict[str, Any]]] = []
    open_elements: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if tag == "unit" and "unit" not in open_elements:
            units.append((document.parser.CurrentLineNumber, {}))
        if len(open_elements) > _DEEPEST:
            raise file.error("XML nested past all use", document.parser.CurrentLineNumber)
        open_elements.append(tag)
        if "unit" in open_elements:
            _add(units[-1][1], tag, attributes)

    for _ in document.parse(start, lambda _: open_elements.pop()):
        pass
    if not units:
        raise file.error("SNX with no unit elements")
    _choose_carriers([unit for _, unit in units], file)
    return table_of_records(units, file.path)


def _add(unit: dict[str, Any], tag: str, attributes: dict[str, str]) -> None:
    if tag == "equipment" and attributes.get("role", "PRIMARY") != "PRIMARY":
        return
    if tag == "hazard":
        unit["Hazardous"] = "Y"
        if goods := attributes.get("imdg"):
            # A unit has an element for each of its goods, and every class counts.
            known = unit.get("IMDG", goods).split(" + ")
            unit["IMDG"] = " + ".join(dict.fromkeys([*known, goods]))
    if tag == "oog" and any(value.strip("0.") for value in attributes.values()):
        unit["OOG"] = "Y"
    if tag == "carrier" and attributes.get("direction") == "OB":
        unit.setdefault("Carrier", attributes.get("id"))
        if attributes.get("qualifier") == "ACTUAL":
            unit[_ACTUAL_CARRIER] = attributes.get("id")
    for name, value in attributes.items():
        if tag == "reefer" and name in _SET_POINTS and value:
            # With its unit, a set point of 0 cannot pass for a no.
            unit.setdefault("Temp", f"{value} {_SET_POINTS[name]}")
        elif header := _HEADERS.get((tag, name)):
            unit.setdefault(header, value)
        elif name in _POWER_FLAGS and unit.get("Requires Power", "").upper() not in ("Y", "TRUE"):
            unit["Requires Power"] = value


def _choose_carriers(units: list[dict[str, Any]], file: InputFile) -> None:
    """A unit that is rolled keeps its declared carrier, and leaves on the actual one."""
    rolled = 0
    for unit in units:
        actual = unit.pop(_ACTUAL_CARRIER, None)
        # N4 puts a generic carrier, such as GEN_VESSEL, where none is known yet.
        if actual and actual != unit["Carrier"] and not actual.startswith("GEN_"):
            unit["Carrier"] = actual
            rolled += 1
    if rolled:
        file.options.note(
            f"the carrier is the actual one, not the declared one, for {counted(rolled, 'unit')}"
        )
