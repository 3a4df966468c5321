"""A departure or a container that a caller gives, read as the cells of an export are."""

from __future__ import annotations

from collections.abc import Mapping

from crp._model.checks import as_integer, flag, shown, whole_number
from crp._model.errors import CrpError
from crp._model.yard.container import Container, Departure
from crp._model.yard.inventory import Inventory
from crp._model.yard.options import checked_departure, is_number
from crp._read.fields import catalog
from crp._read.values.cells import text
from crp._read.values.departures import one_departure
from crp._read.values.sizes import feet_of


def departure_in(inventory: Inventory, given: object) -> Departure | None:
    """Reads text or any kind of number or time, which must be of the same kind as the yard's."""
    if isinstance(given, str):
        given = one_departure(given, inventory.date_order)
    departure = checked_departure(given)
    inventory.check_comparable(departure)
    return departure


def checked_container(box: object) -> Container:
    if not isinstance(box, Container):
        raise CrpError(f"expected a crp.Container, not {shown(box)}")
    id_ = box.id if isinstance(box.id, str) else as_integer(box.id)
    if id_ is None or not str(id_).strip():
        raise CrpError(f"an id is a string or integer, not {shown(box.id)}")
    feet = None if box.size is None else feet_of(str(box.size))
    if box.size is not None and feet is None:
        raise CrpError(f"--size takes a length in feet or an ISO 6346 code, not {shown(box.size)}")
    if box.weight is not None and not (is_number(box.weight) and 0 <= box.weight <= 100):
        raise CrpError(f"a weight is from 0 to 100 tonnes, not {shown(box.weight)}")
    if not isinstance(box.groups, Mapping | None):
        raise CrpError(f"groups must map headers to values, not {shown(box.groups)}")
    return box._replace(
        id=id_,
        size=feet,
        reefer=flag("reefer", box.reefer),
        dangerous=flag("dangerous", box.dangerous),
        oog=flag("oog", box.oog),
        full=None if box.full is None else flag("full", box.full),
        weight=None if box.weight is None else float(box.weight),
        sequence=whole_number("sequence", box.sequence, 0),
        groups=box.groups and {key: _group_value(key, value) for key, value in box.groups.items()},
    )


def _group_value(key: str, value: object) -> object:
    """Reads a value of `groups`. A stacking rule's field is read as its column would be."""
    if (field := catalog.extra_fields().get(key)) is None or field.cell is None:
        return value
    try:
        return field.cell.read(text(value))
    except ValueError:
        raise CrpError(f"{key} must be {field.cell.wanted}, not {shown(value)}") from None
