"""What a column's header means, in the languages of the larger ports."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from itertools import product
from typing import NamedTuple

# Where a file has two headers for one field, the earlier spelling wins.
_SPELLINGS = {
    "container": "container cntr ctr cont ctnr cnt unit equipment box behälter conteneur contenedor"
    " 컨테이너 箱号 箱號 集装箱 集裝箱 柜号 櫃號 货柜 貨櫃 コンテナ コンテナー sốcont sốcontainer"
    " sốhiệucontainer mãcontainer mãcont socont socontainer id",
    "block": "block blk zone area bloc bloque 블록 블럭 箱区 箱區 街区 街區 堆区 堆區 场区"
    " 場區 儲區 区 區 区位 區位 区域 區域 区块 區塊 ブロック エリア khu khuvực lô",
    "bay": "bay baie bahia bahía 베이 贝位 貝位 倍位 贝 貝 ベイ khoang",
    "row": "row stack column col reihe rangée fila rij 열 로우 행 排 排位 列"
    " ロウ ロー hàng dãy cột",
    "tier": "tier level layer lage ebene niveau nivel 단 티어 층 层 層 层数 層數 层位 層位"
    " 段 段数 ティア tầng lớp",
    "position": "position pos location loc slot stellplatz 위치 장치위치 箱位 场位 場位 场箱位"
    " 場箱位 柜位 櫃位 储位 儲位 位置 蔵置場所 蔵置位置 ロケーション vịtrí vịtrítrênbãi"
    " vịtríbãi vitri",
    "priority": "priority prio sequence seq retrievalorder order rank priorität reihenfolge"
    " priorité prioridad 우선순위 순서 순번 关序 關序 优先级 優先級 优先顺序 優先順序 顺序 順序"
    " 優先度 優先順位 搬出順 順番 thứtự ưutiên độưutiên thứtựxuất",
    "departure": "departure etd pickup depart departs dep due retrieval gateout outbound leaves"
    " estmv estmove estimatedmove plannedmove timeout appointment abfahrt abholung départ salida"
    " 반출 반출일 반출예정 반출예정일 출발 提箱 提柜 提櫃 出场 出場 离场 離場 离港 離港 发箱 發箱"
    " 搬出 搬出日 搬出予定 搬出予定日 出港 出港日 ngàyxuất ngàyra ngàygiao ngàylấy ngàygiờxuất"
    " thờigianxuất thờigianra ngàyxuấtbãi ngàyrabãi giờxuất giờra ngayxuat",
    "size": "size length len sz feet ft sizetype sztp iso isotype typeiso größe taille 크기 사이즈"
    " 규격 尺寸 尺码 尺碼 箱尺寸 箱型尺寸 呎吋 サイズ kíchcỡ kíchthước cỡ",
    # The rest are no fields. A place that is not used may tell two bays apart.
    "place": "lane section aisle pad yard terminal depot site facility sector 堆场 堆場 ヤード"
    " レーン bãi",
    # These complete a departure that has only the day, or only the time.
    "moment": "time date hour day window timewindow timeslot uhrzeit zeit datum heure hora fecha"
    " 시간 일자 时间 時間 時刻 日期 日付 giờ ngày",
}
_PREFIXES = (
    "|yard|current|planned|estimated|est|expected|scheduled|container|unit|retrieval|pickup"
    "|departure|load|loading|move|计划|計劃|計畫|预计|預計|预约|預約|堆场|堆場|当前|提箱|发箱|ヤード"
)
_SUFFIXES = (
    "|no|nr|nbr|num|number|nummer|id|code|name|time|date|datetime|at|utc|ft|day|hour|window|slot"
    "|번호|일시|시간|일자|号|號|号码|號碼|编号|編號|时间|時間|日期|番号|日時|時刻|dựkiến"
)


class Meaning(NamedTuple):
    field: str
    spelling: int
    has_prefix: bool
    affixes: int
    """Of two headers for one field, the smaller meaning is the likelier."""


def folded(header: str) -> str:
    plain = unicodedata.normalize("NFKC", header).lower()
    return "".join(filter(str.isalnum, plain)) or header.strip()


_WORDS = {
    word: (field, spelling)
    for field, words in _SPELLINGS.items()
    for spelling, word in enumerate(words.split())
}


@lru_cache(maxsize=1 << 12)
def meaning(header: str) -> Meaning | None:
    """A unit in brackets is left out, and a header in two languages counts by either."""
    plain = re.sub(r"[(\[\uff08][^()\[\]]*[)\]\uff09]", "", header[:100])
    halves = re.split(
        r"(?<=[\u3040-\ud7af])[\s/]*(?=[A-Za-z])|(?<=[a-z.])[\s/]+(?=[\u3040-\ud7af])", plain
    )
    readings = (_meaning(folded(text)) for text in (plain, *halves[: 2 * (len(halves) == 2)]))
    return next(filter(None, readings), None)


def _meaning(name: str) -> Meaning | None:
    """Where a name splits in several ways, a field counts first, then the fewest affixes."""
    prefixes = [prefix for prefix in _PREFIXES.split("|") if name.startswith(prefix)]
    suffixes = [suffix for suffix in _SUFFIXES.split("|") if name.endswith(suffix)]
    found = []
    for prefix, suffix in product(prefixes, suffixes):
        if known := _WORDS.get(name[len(prefix) : len(name) - len(suffix)]):
            field, spelling = known
            affixes = bool(prefix) + bool(suffix)
            is_vague = field in ("place", "moment")
            if field == "container" and suffix in ("slot", "day", "hour", "window"):
                continue
            found.append(
                (is_vague, affixes, prefix, Meaning(field, spelling, bool(prefix), affixes))
            )
    return min(found)[-1] if found else None
