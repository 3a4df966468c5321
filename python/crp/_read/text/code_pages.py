"""Guesses a code page: the one that shows the most known headers, then reads most like words."""

from __future__ import annotations

import codecs
import math
import re
import unicodedata
from collections.abc import Callable

_PAGES = (
    *("cp1252", "gb18030", "cp949", "cp932", "cp950", "euc-jp", "cp1251", "cp1258", "cp1250"),
    *("cp1254", "cp1253", "koi8-r", "cp866", "cp874", "cp1255", "cp1256", "cp850"),
)
_MOST_JUDGED = 4_000
_HOPELESS = math.log(1 / 2_000)
"""The log-likelihood for each byte below which no script that we know fits."""
# Everyday syllables and characters, with those of ports and cargo.
_COMMON_HANGUL = set(
    "가각간감강개거건검게격결경계고공과관광교구국군권규그근금기김나남내냉너네년노는니다단당대더데도동되된드"
    "들등디라락래량러레려력련로록료루류르른를리림마만매면명모목무문물미민바박반발방배번베보복본부북분비사산"
    "삼상생서선설성세소속송수순스시식신실아안야약양어업없에여역연열영예오온와완외요용우운울원월위유은을음의"
    "이인일임입있자작장재저적전점정제조종주중지진차착창천청체초최추출치컨코크타태택터테토통트파평포표품프하"
    "학한할함합항해행험현호화확환회후블럭널박스울릉"
)
_COMMON_HANZI = set(
    "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用"
    "道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日者意"
    "无力它与长把机十民第公此已工使情明性知全三又关点正业外将两高间由问很最重并物手应向头文体美相见被利二等"
    "产或新己制身果加西月话合回特代内信表化老给世位次度门任常先海通教原东声提立及比员解水名真论处走义各入几"
    "口认条平系气题活更别打变四神总何电数安少报才结反受目太量再感建务做接必场件计管期市直资命山金指许统区保"
    "至队形便空决治展马科司五基书非则听白界达光放强即像难且权思王象完设式色路记南品住告类求据程北边张该交规"
    "万取拉格望觉术领共确传师观清今切院让识候带导争运飞风步改收根干造言联持组每济车极林服快办议往元英士证近"
    "转夫令准布始存未远台单具罗字流备连调深商算质团集百需价花华城石级整府离况亚请技际约示复究线官火断精满支"
    "视消越器容照须九增研写称企八功包片史委查轻易早除农找装广显李标图念六引历首局突专费号尽另周较注语仅考落"
    "青随选列武红响推势参希古众构房半节土投某案黑维划陈律足态护七兴派验责营星够章音志底站严例防供效续施留讲"
    "型料终紧黄绝察母京段依批群项故按河米围江织害双境客纪采举苏密低朝止细千值男钱破网热助育属坐限船港湾码货"
    "柜箱堆岛宁波津厦圳州洋盐田蛇沙烟云锦丹唐秦皇福泉汕珠湛钦防仓库岸桥吊冷藏冻危险普测试甲乙丙丁排层贝"
)
_RUSSIAN = dict(zip("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё", range(33), strict=True))


def likeliest_encoding(sample: bytes, known_words: Callable[[str], int]) -> str:
    # A stray byte in UTF-8 is better reported than every other letter garbled.
    mended = [letter for letter in sample.decode(errors="replace") if not letter.isascii()]
    if _decoded(sample, "utf-8") is not None or mended.count("\ufffd") <= len(mended) / 5:
        return "utf-8"
    lines = [line for line in sample.splitlines() if not line.isascii()]
    judged = b"\n".join(lines)[:_MOST_JUDGED]
    fits = {
        page: (known_words(text), _likelihood(_decoded(judged, page) or "", page))
        for page in _PAGES
        if (text := _decoded(sample, page)) is not None
    }
    best = max(fits, key=fits.__getitem__)
    if fits[best][0] > min(known for known, _ in fits.values()):
        return best
    if fits[best][1] > _HOPELESS * sum(byte >= 0x80 for byte in judged):
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(sample[: sample.rfind(b"\n") + 1] or sample).best()
    return guess.encoding if guess else best


def _decoded(sample: bytes, encoding: str) -> str | None:
    """Decodes a sample, or returns `None` if it cannot. A full block may end inside a character."""
    try:
        return codecs.getincrementaldecoder(encoding)().decode(sample)
    except UnicodeError:
        return None


def _likelihood(text: str, page: str) -> float:
    """The logarithm of the chance that somebody wrote these letters."""
    total = 0.0
    for run in re.finditer(r"[^\0-\x7f]+", text):
        before = text[run.start() - 1 : run.start()]
        in_latin = any(c.isascii() and c.isalpha() for c in before + text[run.end() :][:1])
        for letter in run[0]:
            total += math.log(_chance(letter, before, in_latin, page))
            before = letter
    return total


def _chance(letter: str, before: str, in_latin: bool, page: str) -> float:
    script = unicodedata.name(letter, "").partition(" ")[0]
    is_western = 1 if page == "cp1252" else 0.3
    # A capital seldom follows a small letter.
    case = 0.02 if letter.isupper() and before.islower() else 1
    if script == "LATIN":
        return is_western * case * (0.05 if in_latin and before.isascii() else 0.002)
    if script == "CYRILLIC":
        rank = _RUSSIAN.get(letter.lower())
        usual = 0.3 / (rank + 5) if rank is not None else 0.002
        return case * usual * (0.3 if in_latin else 1) * (1 if page == "cp1251" else 0.7)
    if script in ("GREEK", "THAI", "HEBREW", "ARABIC"):
        return case * 0.012 * (0.3 if in_latin else 1)
    if script == "HANGUL":
        return 3e-3 if letter in _COMMON_HANGUL else 2e-5 if _is_in(letter, "euc-kr") else 1e-7
    if script in ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"):
        return 5e-3 if page in ("cp932", "euc-jp") else 1e-6
    if script == "CJK":
        return _ideograph_chance(letter, page)
    if script == "HALFWIDTH" or script == "COMBINING":
        return 2e-3
    return is_western * 5e-3 if letter in "°€£§\u00a0\u2013\u2019\u3000、。・" else 1e-5


def _is_in(letter: str, encoding: str) -> bool:
    return len(letter.encode(encoding, "ignore")) == 2


def _ideograph_chance(letter: str, page: str) -> float:
    """How likely an ideograph is. Each standard lists its common characters first."""
    common = {
        "gb18030": ("gb2312", b"\xd8"),
        "cp950": ("cp950", b"\xc7"),
        "cp932": ("cp932", b"\x99"),
        "euc-jp": ("euc-jp", b"\xd0"),
    }
    if page not in common:
        return 1e-6
    if letter in _COMMON_HANZI:
        return {"gb18030": 1.2e-3, "euc-jp": 4e-4}.get(page, 1e-3)
    encoding, end = common[page]
    # EUC-JP fits nearly all Chinese and Korean text too, and is much the rarest of them.
    usual = 2e-5 if page == "euc-jp" else 1e-4
    return usual if b"" < letter.encode(encoding, "ignore") < end else 1e-7
