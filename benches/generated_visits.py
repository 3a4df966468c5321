"""Made-up logs of several kinds. Each is a list of rows, and the first row is the header."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from itertools import accumulate
from math import ceil, pi, sin
from random import Random
from typing import TypeAlias

Rows: TypeAlias = list[list[str]]
_START = datetime(2027, 3, 1)


def _moment(day: float) -> str:
    return str(_START + timedelta(minutes=round(1440 * day)))


def _log(header: list[str], visits: Iterable[list[str]]) -> Rows:
    """Numbers the visits. The first cell of each is its arrival."""
    rows = [[f"CRPU{number:07}", *cells] for number, cells in enumerate(visits)]
    return [["container", "arrival", "departure", *header], *sorted(rows, key=lambda row: row[1])]


def _busy_days(random: Random, weeks: int) -> Iterator[float]:
    """Random moments, in days. More fall by day than by night, and some weeks are busier."""
    period = random.uniform(15, 40)
    phase = random.uniform(0, 2 * pi)
    while True:
        day = random.uniform(0, 7 * weeks)
        trade = (1 + 0.3 * sin(phase + 2 * pi * day / period)) * (1 + 0.7 * sin(2 * pi * day))
        if 2.21 * random.random() < trade:
            yield day


def _lots(random: Random, count: int, weeks: int, mean: float) -> Iterator[tuple[float, int]]:
    """The day and the size of each lot, until they hold `count` containers."""
    days = _busy_days(random, weeks)
    while count:
        size = min(count, 1 + int(random.expovariate(1 / (mean - 0.5))))
        count -= size
        yield next(days), size


def seaport(count: int, weeks: int, seed: int, services: int = 3) -> Rows:
    """Weekly vessels, and trucks that bring and fetch their boxes. A stay is about five days."""
    random = Random(seed)
    first_calls = [random.randrange(168) / 24 for _ in range(services)]

    def visit() -> list[str]:
        service = random.randrange(services)
        call = first_calls[service] + 7 * random.randrange(weeks)
        stay = (2 + 2 * (service % 3)) * random.lognormvariate(0, 0.6)
        vessel = f"service {service + 1}"
        if random.random() < 0.5:
            return [_moment(call), _moment(call + stay), "", vessel, "truck"]
        return [_moment(call - stay), _moment(call), _moment(call), "truck", vessel]

    return _log(["expected", "arrives_by", "leaves_by"], (visit() for _ in range(count)))


def hub(count: int, weeks: int, seed: int) -> Rows:
    """As `seaport`, but most boxes change vessels, and a vessel is up to half a day late."""
    random = Random(seed)
    first_calls = [random.randrange(168) / 24 for _ in range(6)]
    due = [[first + 7 * week for week in range(weeks + 3)] for first in first_calls]
    late = {call: random.uniform(0, 0.5) for calls in due for call in calls}

    def visit() -> list[str]:
        call = random.choice(due)[random.randrange(weeks)]
        arrival = call + late[call] if random.random() < 0.7 else call + random.uniform(0, 7)
        ready = arrival + 3 * random.lognormvariate(0, 0.7)
        service = random.randrange(6)
        onward = [day for day in due[service] if day > ready]
        if random.random() < 0.3 or not onward:
            return [_moment(arrival), _moment(ready), "", "truck"]
        sails = onward[0] + late[onward[0]]
        return [_moment(arrival), _moment(sails), _moment(onward[0]), f"service {service + 1}"]

    return _log(["expected", "leaves_by"], (visit() for _ in range(count)))


def depot(count: int, weeks: int, seed: int) -> Rows:
    """Bookings of a few boxes, most of which leave together. Nothing is known ahead."""
    random = Random(seed)

    def visits() -> Iterator[list[str]]:
        for lot, (day, size) in enumerate(_lots(random, count, weeks, 3)):
            kind, usual = random.choice([("by train", 4), ("by truck", 3), ("empty", 1)])
            shared = usual * random.lognormvariate(0, 0.8)
            for box in range(size):
                arrival = day + box * random.expovariate(300)
                stay = shared if random.random() < 0.7 else usual * random.lognormvariate(0, 0.8)
                leaves = ceil(arrival + stay) if kind == "by train" else arrival + stay
                departure = leaves + random.expovariate(40)
                yield [_moment(arrival), _moment(departure), kind, f"L{lot}"]

    return _log(["kind", "booking"], visits())


def inland(count: int, weeks: int, seed: int) -> Rows:
    """As `depot`, with kinds of trade that stay from hours to a week, and many single boxes."""
    random = Random(seed)
    usual_stays = [0.2 * 35 ** random.random() for _ in range(random.randrange(3, 8))]
    together = random.uniform(0.4, 0.9)

    def visits() -> Iterator[list[str]]:
        for lot, (day, size) in enumerate(_lots(random, count, weeks, 2.2)):
            kind = int(len(usual_stays) * random.random() ** 2)
            shared = random.lognormvariate(0, 0.9)
            for box in range(size):
                arrival = day + box * random.expovariate(1_000)
                stay = shared if random.random() < together else random.lognormvariate(0, 0.9)
                departure = arrival + usual_stays[kind] * stay + random.expovariate(50)
                yield [_moment(arrival), _moment(departure), f"kind {kind}", f"L{lot}"]

    return _log(["kind", "booking"], visits())


def _by_truck(count: int, weeks: int, seed: int, stay: Callable[[Random, int], float]) -> Rows:
    """Boxes that come and go one by one. `stay` gives the days for a box of some line."""
    random = Random(seed)
    days = _busy_days(random, weeks)

    def visit() -> list[str]:
        day = next(days)
        line = int(8 * random.random() ** 2)
        leaves = day + stay(random, line)
        departure = _moment(leaves) if leaves < 7 * weeks else ""
        return [_moment(day), departure, f"line {line}", f"customer {random.randrange(60)}"]

    return _log(["line", "customer"], (visit() for _ in range(count)))


def storage(count: int, weeks: int, seed: int) -> Rows:
    """Long stays that vary widely, of which a box's line tells a little."""
    return _by_truck(count, weeks, seed, lambda r, line: (5 + line) * r.lognormvariate(0, 1.1))


def lottery(count: int, weeks: int, seed: int) -> Rows:
    """Every box is as likely as any other to leave next, so there is nothing to learn."""
    return _by_truck(count, weeks, seed, lambda random, _: random.expovariate(1 / 12))


def queue(count: int, weeks: int, seed: int) -> Rows:
    """Stays of about the same length, so that the oldest boxes tend to leave first."""
    return _by_truck(count, weeks, seed, lambda random, _: random.gammavariate(4, 2))


def newest_first(count: int, weeks: int, seed: int, lines: int = 4) -> Rows:
    """Empties of a few lines. A truck takes the newest box of its line, if there is one."""
    random = Random(seed)
    days = _busy_days(random, weeks)
    stocks: list[list[list[str]]] = [[] for _ in range(lines)]
    usual = count / weeks / len(stocks)
    visits = []
    for day in sorted(next(days) for _ in range(2 * count)):
        line = random.randrange(len(stocks))
        if random.random() < len(stocks[line]) / (len(stocks[line]) + usual):
            stocks[line].pop()[1] = _moment(day)
        else:
            visits.append([_moment(day), "", f"line {line}"])
            stocks[line].append(visits[-1])
    return _log(["line"], visits)


def releases(count: int, weeks: int, seed: int) -> Rows:
    """Empties come one by one. Now and then a line releases up to half of its own, newest first."""
    random = Random(seed)
    days = _busy_days(random, weeks)
    stocks: list[list[list[str]]] = [[] for _ in range(random.randrange(3, 10))]
    visits = []
    for day in sorted(next(days) for _ in range(count)):
        line = random.randrange(len(stocks))
        visits.append([_moment(day), "", f"line {line}"])
        stocks[line].append(visits[-1])
        if random.random() < 0.06:
            stock = random.choice(stocks)
            for turn in range(int(len(stock) * random.uniform(0.1, 0.5))):
                stock.pop()[1] = _moment(day + (turn + 1) / 600)
    return _log(["line"], visits)


def oldest_first(count: int, weeks: int, seed: int) -> Rows:
    """Boxes leave in the order in which they came, after about four days."""
    return _by_truck(count, weeks, seed, lambda random, _: 4 + random.random() / 50)


def trains(count: int, weeks: int, seed: int) -> Rows:
    """Boxes wait for their destination's train, which is not announced. A few miss it."""
    random = Random(seed)
    days = _busy_days(random, weeks)
    destinations = random.randrange(4, 16)
    missing = random.choice([0, 0.05, 0.2])
    timetables = []
    for _ in range(destinations):
        usual = random.uniform(4, 14)
        gaps = (usual * random.uniform(0.4, 1.6) for _ in range(5 * weeks + 50))
        timetables.append(list(accumulate(gaps)))

    def visit() -> list[str]:
        day = next(days)
        destination = int(destinations * random.random() ** 1.5)
        train = bisect(timetables[destination], day) + (random.random() < missing)
        leaves = timetables[destination][train]
        client = f"client {random.randrange(12)}"
        return [_moment(day), _moment(leaves), f"town {destination}", client]

    return _log(["destination", "client"], (visit() for _ in range(count)))


def seasons(count: int, weeks: int, seed: int) -> Rows:
    """Boxes that leave one by one, and then a season of trains. An odd seed has trains first."""
    kinds = (trains, queue) if seed % 2 else (queue, trains)
    visits = []
    for half, kind in enumerate(kinds):
        later = timedelta(weeks=half * (weeks // 2))
        for _, *times, first, second in kind(count // 2, weeks // 2, seed)[1:]:
            arrival = datetime.fromisoformat(times[0])
            departure = datetime.fromisoformat(times[1]) if times[1] else arrival + timedelta(8)
            visits.append([str(arrival + later), str(departure + later), first, second])
    return _log(["destination", "client"], visits)


def with_cargo(rows: Rows, seed: int) -> Rows:
    """The log with both lengths, and some reefers, dangerous goods and empties."""
    random = Random(seed)

    shares = [70, random.uniform(4, 18), random.uniform(2, 12), random.uniform(5, 20)]

    def cargo() -> list[str]:
        kind = random.choices(["dry", "reefer", "dangerous", "empty"], shares)[0]
        flags = ("NY"[kind == name] for name in ("reefer", "dangerous"))
        return [random.choice(["20", "40"]), *flags, "FE"[kind == "empty"]]

    header = [*rows[0], "size", "reefer", "dangerous", "full"]
    return [header, *([*row, *cargo()] for row in rows[1:])]


def plain_layout(bays: int, rows: int = 6, height: int = 5, blocks: int = 1) -> list[list[object]]:
    ground = ([f"B{number}", f"1-{bays}", f"1-{rows}", height] for number in range(blocks))
    return [["block", "bay", "row", "max_height"], *map(list[object], ground)]


def layout_with_rules(pairs: int, rows: int = 6, height: int = 5) -> list[list[object]]:
    """Pairs of short bays. A quarter of the ground has plugs, and a fifth takes dangerous goods."""
    last = 4 * pairs - 1
    return [
        ["block", "bay", "row", "max_height", "plugs", "dangerous"],
        ["A", f"1-{last}", f"1-{rows}", height, 0, "no"],
        ["A", f"1-{4 * ceil(pairs / 4) - 1}", "", "", height, ""],
        ["A", f"{last + 2 - 4 * ceil(pairs / 5)}-{last}", "", "", "", "yes"],
    ]
