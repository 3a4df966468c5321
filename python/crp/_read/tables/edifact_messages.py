"""A row for each container in a CODECO or COARRI message.

The codes are those of the UN/EDIFACT directories D.95B and D.00B, and of SMDG's guides to them.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass, replace
from functools import lru_cache
from operator import attrgetter

from pydifact.exceptions import EDISyntaxError

from crp._model.checks import shown
from crp._model.labels import folded
from crp._read.fields import catalog
from crp._read.input_file import InputFile
from crp._read.tables.edifact_syntax import Segment, Segments, component
from crp._read.values.events import CANCELS, CORRECTION, REPLACES

# By BGM's document code. The guides to D.95B use 98 and 270, or 44 and 46; D.00B has 119 and 122.
_EVENTS = {
    "CODECO": {
        **dict.fromkeys(("34", "109"), "gate in"),
        **dict.fromkeys(("36", "111"), "gate out"),
        "117": "yard shift",
    },
    "COARRI": {
        **dict.fromkeys(("98", "44", "119"), "discharge"),
        **dict.fromkeys(("270", "46", "122"), "load"),
        "24": "shift on board",
    },
}
_CORRECTIONS = {"1": CANCELS, "3": CANCELS, "4": REPLACES, "5": REPLACES}
_CATEGORIES = {"1": "domestic", "2": "export", "3": "import", "6": "transshipment"}
_LOADS = {"4": "E", "5": "F", "7": "F", "8": "F"}
_WEIGHT_UNITS = {"KGM": "kg", "LBR": "lb", "TNE": "t"}
_TIMES = ("7", "203", "181")
"""DTM's qualifiers for when it happened, the best first: effective, executed and positioned."""
_SENT = "137"
_TWO_DIGIT_YEARS = ("101", "201", "202", "301", "302")
_MOMENT = re.compile(r"([0-9]{8})(?:([0-9]{2})([0-9]{2})([0-9]{2})?)?(Z|UTC|[+-][0-9]{2,4})?")
_OVERHANGS = ("5", "6", "7", "8", "9", "13")


@dataclass(slots=True)
class _Row:
    container: str = ""
    event: str = ""
    time: str = ""
    correction: str = ""
    size: str = ""
    full: str = ""
    weight: str = ""
    temperature: str = ""
    dangerous: str = ""
    oog: str = ""
    category: str = ""
    line: str = ""
    vessel: str = ""
    inbound_vessel: str = ""
    pod: str = ""
    booking: str = ""


_HEADER = _Row(
    *("Container", "Event", "Event Time", CORRECTION, "ISO Type", "Full/Empty", "Gross Weight"),
    *("Temp", "Dangerous", "OOG", "Category", "Line", "Vessel", "Inbound Vessel", "POD", "Booking"),
)
_MESSAGE_TIME = "Message Time"
_cells = attrgetter(*_Row.__annotations__)


def rows_of(pieces: list[str], file: InputFile) -> Iterator[tuple[int, tuple[str, ...]]]:
    yield 1, astuple(replace(_HEADER, time=_MESSAGE_TIME) if _takes_message_time(file) else _HEADER)
    segments, message, line = Segments(pieces), None, 1
    try:
        for line, written in segments:
            tag = written[:3]
            if tag == "UNH":
                if message:
                    break
                message = _Message(component(segments.split(written)[2]), line, file)
            elif message is None:
                if tag in ("BGM", "EQD"):
                    raise file.error(f"{tag} is outside a message, which begins with UNH", line)
            elif tag == "UNT":
                yield from message.rows()
                message = None
            elif read := _READERS.get(tag):
                message.line = line
                read(message, segments.split(written))
    except (EDISyntaxError, OverflowError) as error:
        raise file.error(f"not valid EDIFACT ({error})", line) from None
    if message:
        raise file.error("the message is cut short: it has no UNT", message.first_line)


def _takes_message_time(file: InputFile) -> bool:
    return folded(file.options.columns.get("time", "")) == folded(_MESSAGE_TIME)


def _with_goods(cell: str, more: str) -> str:
    """A cell of dangerous goods with more of them. If one's class is not known, it is just Y."""
    names = dict.fromkeys(filter(None, f"{cell} + {more}".split(" + ")))
    return "Y" if "Y" in names else " + ".join(names)


class _Message:
    """Collects what the segments say. Those before the first EQD hold for every container."""

    def __init__(self, kind: str, line: int, file: InputFile) -> None:
        self._kind, self._file = kind, file
        self.first_line = self.line = line
        self._shared = self._row = _Row(event=kind)
        self._shared_times: dict[str, str] = {}
        self._times = self._shared_times
        self._boxes: list[tuple[int, _Row, dict[str, str]]] = []
        self._goods: dict[str, list[_Row]] = defaultdict(list)

    def rows(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        if self._kind not in _EVENTS:
            self._file.options.note(f"EDIFACT messages of the type {shown(self._kind)} are skipped")
            return
        shared = self._shared
        for line, row, times in self._boxes:
            row.event, row.correction = shared.event, shared.correction
            row.time = self._time(times, line)
            row.line, row.booking = row.line or shared.line, row.booking or shared.booking
            row.vessel = row.vessel or shared.vessel
            if row.event == "discharge":
                row.vessel, row.inbound_vessel = "", row.vessel
            for goods in self._goods.get(row.container, ()):
                row.temperature = row.temperature or goods.temperature
                row.dangerous = _with_goods(row.dangerous, goods.dangerous)
            yield line, _cells(row)

    def _time(self, own: dict[str, str], line: int) -> str:
        for times in (own, self._shared_times):
            for qualifier in _TIMES:
                if qualifier in times:
                    return times[qualifier]
        sent = own.get(_SENT) or self._shared_times.get(_SENT, "")
        if sent and not (self._shared.correction or _takes_message_time(self._file)):
            raise self._file.error(
                "the event has no time, and its message may have been sent much later; give "
                f"--column 'time={_MESSAGE_TIME}' to take the message's for such events",
                line,
            )
        return sent

    def document(self, segment: Segment) -> None:
        code = component(segment[1])
        self._shared.event = _EVENTS.get(self._kind, {}).get(code) or f"{self._kind} {code}"
        self._shared.correction = _CORRECTIONS.get(segment[3], "")

    def equipment(self, segment: Segment) -> None:
        self._row, self._times = _Row(component(segment[2])), {}
        if segment[1] != "CN":
            self._file.options.note(f"equipment of the kind {shown(segment[1])} is skipped")
            return
        self._row.size = component(segment[3])
        self._row.category = _CATEGORIES.get(segment[5], "")
        self._row.full = _LOADS.get(segment[6], "")
        self._boxes.append((self.line, self._row, self._times))

    def goods(self, _segment: Segment) -> None:
        """Goods that are described before the containers. SGP then says which ones hold them."""
        if not self._boxes:
            self._row = _Row()

    def placement(self, segment: Segment) -> None:
        self._goods[component(segment[1])].append(self._row)

    def date(self, segment: Segment) -> None:
        qualifier, moment = _moment(segment[1])
        self._times.setdefault(qualifier, moment)

    def measurement(self, segment: Segment) -> None:
        unit = _WEIGHT_UNITS.get(component(segment[3]))
        is_verified = "VGM" in (component(segment[1]), component(segment[2]))
        is_gross = component(segment[2]) in ("G", "AAB", "EGW", "")
        if (
            unit
            and component(segment[3], 2)
            and (is_verified or (is_gross and not self._row.weight))
        ):
            # EDIFACT groups no thousands, so its mark is a decimal one, whatever follows it.
            whole, _, fraction = component(segment[3], 2).replace(",", ".").partition(".")
            self._row.weight = f"{whole}.{fraction:0<4} {unit}" if fraction else f"{whole} {unit}"

    def temperature(self, segment: Segment) -> None:
        self._row.temperature = component(segment[2])

    def dangerous_goods(self, segment: Segment) -> None:
        goods = component(segment[2])
        is_class = catalog.flag_of("dangerous").is_measure(goods)
        self._row.dangerous = _with_goods(self._row.dangerous, goods if is_class else "Y")

    def dimensions(self, segment: Segment) -> None:
        sizes = (component(segment[2], number) for number in (2, 3, 4))
        if segment[1] in _OVERHANGS and any(size.strip("0.,") for size in sizes):
            self._row.oog = "Y"

    def transport(self, segment: Segment) -> None:
        if segment[1] == "20":  # the main carriage
            name = component(segment[8], 4) or component(segment[8])
            self._current().vessel = f"{name} {component(segment[2])}".strip()

    def party(self, segment: Segment) -> None:
        role, row = segment[1], self._current()
        if role == "CF" or (role == "CA" and not row.line):  # the operator, or else the carrier
            row.line = component(segment[2])

    def reference(self, segment: Segment) -> None:
        if component(segment[1]) in ("BN", "BM"):  # a booking, or a bill of lading
            self._current().booking = component(segment[1], 2)

    def location(self, segment: Segment) -> None:
        if segment[1] == "11":  # the port of discharge
            self._row.pod = component(segment[2])

    def _current(self) -> _Row:
        return self._row if self._times is not self._shared_times else self._shared


@lru_cache(maxsize=1 << 8)
def _moment(element: str) -> tuple[str, str]:
    """The qualifier of a DTM, and its time as ISO 8601 writes it."""
    qualifier, written, form = component(element), component(element, 2), component(element, 3)
    if not (match := _MOMENT.match("20" + written if form in _TWO_DIGIT_YEARS else written)):
        return qualifier, written
    day, hour, minute, second, zone = match.groups("")
    clock = f" {hour}:{minute}:{second or '00'}{zone}" if hour else ""
    return qualifier, f"{day[:4]}-{day[4:6]}-{day[6:]}{clock}"


_READERS: dict[str, Callable[[_Message, Segment], None]] = {
    "BGM": _Message.document,
    "EQD": _Message.equipment,
    "GID": _Message.goods,
    "SGP": _Message.placement,
    "DTM": _Message.date,
    "MEA": _Message.measurement,
    "TMP": _Message.temperature,
    "DGS": _Message.dangerous_goods,
    "DIM": _Message.dimensions,
    "TDT": _Message.transport,
    "NAD": _Message.party,
    "RFF": _Message.reference,
    "LOC": _Message.location,
}
