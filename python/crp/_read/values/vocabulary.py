"""The words that exports use for yes and no, and for the states of boxes and slots."""

from __future__ import annotations

import re

from crp._model.labels import folded, label
from crp._read.values.cells import is_error, is_placeholder


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


YES = _words("y yes true t 1 x on ja j wahr oui vrai si sí 예 是 有 はい có ✓ ✔ ○")
NO = _words("n no false f 0 off nein falsch non faux nil 아니오 아니요 否 无 無 いいえ không ✗ ×")
FULL = _words(
    "f full fcl lcl l laden loaded ld ldn lad bbk breakbulk stuffed voll beladen plein lleno "
    "적 풀 重 重箱 実 実入り hàng cóhàng"
)
EMPTY = _words("e empty mt mty m emp ety leer vide vacío vacio 공 空 空箱 rỗng")
TRADE = _words("import export transship transshipment transhipment transit domestic imp exp ts")
PRESENT = _words(
    "yard inyard s40yard ecout ecoutbound s50ecout stacked stored instock stock onsite onterminal "
    "interminal indepot grounded onground present in gatein gatedin ingate ingated discharged "
    "received arrived active available released cleared hold onhold held customshold damaged "
    "occupied ready awaitingpickup 재고 장치 在场 在場 在庫"
)
SURELY_PRESENT = frozenset(w for w in PRESENT if re.search("yard|stock|stack|gate|site", w))
"""Others, such as "available", may only mean that all is well."""
ABSENT = _words(
    "departed s70departed left out gone gateout gatedout outgate outgated delivered pickedup "
    "collected shipped sailed loadedonvessel onvessel onboard ontruck onrail inbound s20inbound "
    "advised s10advised preadvised ecin s30ecin s60loaded expected announced notarrived incoming "
    "enroute intransit retired s99retired cancelled canceled removed dispatched vessel truck "
    "railcar train 반출 반출완료 出场 出場 已出场 已提箱 搬出済"
)
FREE = _words(
    "free empty vacant open available active ok usable unoccupied unused normal enabled frei libre "
    "空 空闲 空き"
)
OCCUPIED = _words(
    "occupied full used inuse taken filled stored grounded belegt occupé ocupado 占用"
)
CLOSED = _words(
    "closed locked reserved blocked maintenance undermaintenance repair underrepair unavailable "
    "notavailable unusable disabled inactive outofservice outoforder oos damaged restricted booked "
    "allocated menatwork gesperrt reserviert fermé bloqué réservé cerrado bloqueado reservado 폐쇄 "
    "잠금 封锁 封鎖 锁定 禁用 預留 预留 閉鎖"
)
VEHICLES = _words("vessel truck railcar train rail road barge feeder sea")
BOX_TYPES = _words(
    "dry general standard normal gp dc dv hc hq highcube ot opentop fr flat flatrack tk tank"
    " bulk nor"
)
NOT_RUNNING = _words("nor nonoperating nonoperatingreefer dry dryreefer")
"""A reefer that is used as a dry container."""


def word(cell: str) -> str:
    """The cell in the spelling of these lists, or empty for a missing value.

    A spreadsheet's error value is not taken for a missing one.
    """
    if is_placeholder(cell) and "?" not in cell and (not is_error(cell) or cell.upper() == "#N/A"):
        return ""
    return folded(label(cell)) if re.search(r"\w", cell) and not is_error(cell) else cell
