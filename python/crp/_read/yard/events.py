"""The lines that `crp dispatch` is sent. Each is a JSON object with one event."""

from __future__ import annotations

import json
from typing import Any, NamedTuple, NoReturn

from crp._model.checks import one_of, shown
from crp._model.errors import CrpError, FormatError
from crp._model.yard.container import Container

_OF_A_CONTAINER = [name for name in Container._fields if name not in ("id", "arrival")]
_IDS = ("container", "containers", "id", "ids")
_FIELDS = {
    "store": ("at", "exact", *_OF_A_CONTAINER),
    "retrieve": ("at",),
    "moved": ("at", "slot"),
    "expect": ("at", "exact", "departure"),
}
_NEEDED = {"store": ["at"], "retrieve": ["at"], "moved": ["at", "slot"], "expect": ["departure"]}


class Event(NamedTuple):
    """Its values are as they were sent, and are yet to be checked."""

    name: str
    ids: list[Any]
    fields: dict[str, Any]
    unknown: list[str]
    """The fields that mean nothing for this event."""

    def container(self) -> Container:
        told = {name: self.fields.get(name) for name in _OF_A_CONTAINER}
        return Container(self.ids[0], **{k: v for k, v in told.items() if v is not None})


def json_object(line: str | bytes) -> dict[str, Any]:
    try:
        text = line.decode() if isinstance(line, bytes) else line
        found = json.loads(text.removeprefix("\ufeff"), parse_constant=_refuse)
    except UnicodeDecodeError:
        raise FormatError("the line is not UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise FormatError(f"the line is not JSON: {error}") from None
    if not isinstance(found, dict):
        raise FormatError(f"expected a JSON object with an event, not {shown(found)}")
    return found


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is not a number")


def key_of(sent: dict[str, Any]) -> str | int | None:
    key = sent.get("key")
    if isinstance(key, float) and key.is_integer():
        return int(key)
    if isinstance(key, bool) or not isinstance(key, str | int | None):
        raise CrpError(f"a key is a string or an integer, not {shown(key)}")
    return key


def event_of(sent: dict[str, Any]) -> Event:
    name = one_of("event", sent.get("event"), list(_FIELDS))
    if isinstance(inner := sent.get("container"), dict):
        sent = {key: value for key, value in sent.items() if key != "container"} | inner
    named = [sent[field] for field in _IDS if sent.get(field) is not None]
    if len(named) != 1:
        raise CrpError(f"the event {name} needs one field that names its container: container")
    ids = named[0] if isinstance(named[0], list) else named
    if len(ids) != 1 and name != "retrieve":
        raise CrpError(f"the event {name} is for one container, not {shown(ids)}")
    if missing := [field for field in _NEEDED[name] if field not in sent]:
        raise CrpError(f"the event {name} needs the field {missing[0]}")
    known = ("event", "key", "schema", *_IDS, *_FIELDS[name])
    return Event(name, ids, sent, [field for field in sent if field not in known])
