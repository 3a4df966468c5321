"""Which of a table's other columns group boxes."""

from __future__ import annotations

import re

from crp._model.labels import folded
from crp._read.fields.columns import Column
from crp._read.fields.headers import words_of
from crp._read.fields.rows import Rows

MOST_GROUPINGS = 8
_OUTBOUND = re.compile(
    "vessel|ship|voyage|carrier|pod|destination|discharge|^port$|leav|pickedup|outbound|^ob|outmode"
    "|modeout|departureby|departsby|service|category|group|schiff|船|港"
)
_INBOUND = re.compile("arriv|deliveredby|inbound|^ib|inmode|modein|origin|^pol$")
_OTHERWISE_TELLING = re.compile("line|customer|consignee|owner|operator|type|kind|mode|commodity")
_KNOWN_AFTERWARDS = re.compile(
    "dwell|stays?|days?|hours?|duration|time|date|fees?|charges?|demurrage|detention|cost|moves"
    "|rehandles|relocations|late|delay|overdue"
)
_MOMENT = re.compile(r"[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]|[0-9]:[0-9]{2}")


def grouping_columns(rows: Rows) -> list[Column]:
    """The columns that group containers, the likeliest first.

    One that is filled in on departure would give the stay away.
    """
    found = [
        column
        for column in (*rows.others, *rows.named.get("place", []))
        if not any(map(_KNOWN_AFTERWARDS.fullmatch, words_of(column.header)))
        and not any(_MOMENT.search(cell) for cell in map(str, column.raw[:5]))
    ]
    likely = (_OUTBOUND, _INBOUND, _OTHERWISE_TELLING)
    found.sort(key=lambda column: [not pattern.search(folded(column.header)) for pattern in likely])
    return found[:MOST_GROUPINGS]


def is_outbound(header: str) -> bool:
    return bool(_OUTBOUND.search(folded(header))) and not _INBOUND.search(folded(header))
