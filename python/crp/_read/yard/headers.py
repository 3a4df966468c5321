"""What a column's header means, in the languages of the larger ports."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from crp._model.labels import folded

# Where a file has two headers for one field, the earlier spelling wins.
_SPELLINGS = {
    "container": "container cntr ctr cont ctnr cnt ctn unit equipment box behälter conteneur"
    " contenedor 컨테이너 箱号 箱號 集装箱 集裝箱 柜号 櫃號 货柜 貨櫃 コンテナ コンテナー"
    " sốcont sốcontainer sốhiệucontainer mãcontainer mãcont socont socontainer id",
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
    " 규격 尺寸 尺码 尺碼 箱尺寸 箱型尺寸 呎吋 サイズ kíchcỡ kíchthước cỡ teu",
    # The rest are no fields. A place that is not used may tell two bays apart.
    "place": "lane section aisle pad yard terminal depot site facility sector 堆场 堆場 ヤード"
    " レーン bãi",
    # These complete a departure that has only the day, or only the time.
    "moment": "time date hour day window timewindow timeslot uhrzeit zeit datum heure hora fecha"
    " 시간 일자 时间 時間 時刻 日期 日付 giờ ngày",
}
_PREFIXES = (
    "|yard|current|planned|estimated|est|expected|scheduled|container|unit|retrieval|pickup"
    "|ctn|cntr|ctr|cont|equipment|equip|eqp|eq|box|departure|load|loading|move|计划|計劃|計畫|预计|預計|预约|預約|堆场|堆場|当前|提箱|发箱|ヤード"
)
_SUFFIXES = (
    "|no|nr|nbr|num|number|nummer|id|code|name|time|date|datetime|at|utc|ft|day|hour|window|slot"
    "|번호|일시|시간|일자|号|號|号码|號碼|编号|編號|时间|時間|日期|番号|日時|時刻|dựkiến"
)
_OF_A_BOX = "(?:container|cntr|ctn|ctr|unit|equipment|box|cargo)?(?:is|has)?"
_FLAG = "(?:flag|flg|ind|indicator|yn|code|cd|cargo|container|goods|status|여부|标志|標誌|区分)*"
_WEIGHT_UNIT = "(?:in)?(?:kgs?|kilos?|kilograms?|t|mt|tons?|tonnes?|lbs?|pounds?)?"
# A `status` is told by what it holds.
_RULE_HEADERS = [
    (field, re.compile(f"{_OF_A_BOX}(?:{pattern})"))
    for field, pattern in (
        (
            "reefer",
            "(?:live|active|operating)?(?:reefer|rf|refrigerated|frigo|kühl(?:container)?|냉동|冷藏箱?"
            f"|冷冻|冷凍|リーファー|lạnh)(?:plug|power|required|active|live|on)?{_FLAG}"
            "|(?:requires?|needs?|on)(?:power|plug)|(?:power|plug)(?:required|needed)|plugged(?:in)?",
        ),
        (
            "temperature",
            "(?:reefer|rf)?(?:set|req|reqd|required)?(?:temp|temperature?|setpoint|온도|温度|溫度"
            "|设定温度|設定温度|nhiệtđộ)(?:set|setting|point|reqd?|required|in|deg|c|f|celsius)*",
        ),
        (
            "dangerous",
            "(?:imo|imdg|imco|dgr?|haz|hazards?|hazardous|hazmat|dangerous|un(?:no|nr|number|dg)"
            f"|gefahrgut|위험물|危险品|危險品|危険物|危险品等级)(?:class(?:es)?|cls|klasse|no|[0-9])?{_FLAG}",
        ),
        (
            "oog",
            "(?:oog|outofga[ug]{2}e|over(?:height|width|length|size[d]?|dimension(?:al|s)?|ga[ug]{2}e)"
            f"|überhöhe|超限箱?|超高|규격초과)(?:top|height|left|right|front|back|cm|mm)*{_FLAG}",
        ),
        (
            "full",
            "(?:fe|ef|fm|le|f(?:ull)?(?:or)?(?:empty|mty?)|emptyfull|l(?:aden|oaded)(?:or)?empty"
            "|emptyl(?:aden|oaded)|full(?:ness)?|laden|empty|mty|fre?i?ghtkind|lading|vollleer|空重"
            f"|重空|적공|空实|実空){_FLAG}",
        ),
        ("weight", f"(?:vgm|verifiedgross(?:mass|weight))(?:weight|wt)?{_WEIGHT_UNIT}"),
        (
            "weight",
            f"(?:gross|brutto|total)(?:weight|wt|wgt|mass|gewicht){_WEIGHT_UNIT}|gross{_WEIGHT_UNIT}",
        ),
        (
            "weight",
            f"(?:weight|wt|wgt|gw|mass|gewicht|poids|peso|중량|무게|重量|毛重|trọnglượng){_WEIGHT_UNIT}",
        ),
        (
            "slot_status",
            "(?:slot|cell|position|pos|location|loc|stack|ground)(?:is)?(?:status|state|condition"
            f"|availab(?:le|ility)|usable|locked|blocked|closed|reserved){_FLAG}",
        ),
        (
            "in_yard",
            "(?:t|transit|yard|inventory|visit|gate)stat(?:e|us)|(?:in|on)(?:the)?(?:yard|terminal|stock"
            f"|site|ground|depot){_FLAG}|present|departed|gatedout|left|loctype",
        ),
        (
            "status",
            "(?:current|load(?:ing)?|fill)?(?:status|state|sts|zustand|statut|estado|상태|状态|狀態|状態"
            f"|trạngthái){_FLAG}|loaded|availab(?:le|ility)|usable|locked|blocked|closed|reserved"
            "|(?:under)?maintenance|occupied|occupancy|free",
        ),
        ("handling", "storagerequirements?|cargotype|special(?:cargo|handling|stow(?:age)?)?"),
        (
            "arrival",
            "(?:arriv(?:al|ed|es)|ata|gate(?:d)?in|yardin|timein|datein|intime|indate|received|stored"
            "|discharged|ankunft|반입|进场|進場|搬入)(?:date|time|at|on|utc|일시|时间|時間|日時)*",
        ),
    )
]
_SITE_WORDS = {
    *("terminal", "depot", "site", "yard", "port", "facility", "quay", "location", "campus"),
    *("warehouse", "pier", "wharf", "standort", "터미널", "码头", "碼頭"),
}
_NO_PLACE = re.compile(
    "load|loading|loaded|discharge|disch|discharging|unloading|pol|pod|destination|dest|origin|"
    "next|previous|prev|last|final|first|transshipment|transhipment|transship|ts|return|pickup|"
    "delivery|receipt|from|to|via|call|of|planned|target|date|time|days|day|dwell|hours|in|out|"
    "fee|fees|charge|charges|cost|operator|remark|remarks|note|notes|comment|hold|ref|reference|"
    "move|moves|type|status|release|entry|exit|arrival|departure|gate|temp|temperature|crane"
)


class Meaning(NamedTuple):
    field: str
    spelling: int
    has_prefix: bool
    affixes: int
    """Of two headers for one field, the smaller meaning is the likelier."""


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
    names = [folded(text) for text in (plain, *halves[: 2 * (len(halves) == 2)])]
    readings = (read(name) for read in (_meaning, _rule_meaning) for name in names)
    return next(filter(None, readings), None) or _by_words(plain)


def words_of(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header))
    return re.findall(r"[^\W_]+", spaced.lower())


def names_site(header: str) -> bool:
    return not _SITE_WORDS.isdisjoint(words_of(header))


def _by_words(header: str) -> Meaning | None:
    """A header names a place by any of its words, unless it is on the box's way elsewhere."""
    words = set(words_of(header))
    is_place = words & _SITE_WORDS or any(_WORDS.get(word, " ")[0] == "place" for word in words)
    return (
        Meaning("place", 99, True, 0)
        if is_place and not any(map(_NO_PLACE.fullmatch, words))
        else None
    )


def _rule_meaning(name: str) -> Meaning | None:
    for spelling, (field, pattern) in enumerate(_RULE_HEADERS):
        if pattern.fullmatch(name):
            return Meaning(field, spelling, False, 0)
    return None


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
