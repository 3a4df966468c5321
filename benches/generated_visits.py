"""A made-up log: weekly vessels, and trucks that bring and fetch their boxes."""

from __future__ import annotations

from datetime import datetime, timedelta
from random import Random

HEADER = ["container", "arrival", "departure", "expected", "arrives_by", "leaves_by"]
_START, _DAY = datetime(2027, 3, 1), timedelta(days=1)


def visits(count: int, weeks: int, seed: int, services: int = 3) -> list[list[str]]:
    """The rows of the log, under `HEADER`. A container stays about five days."""
    random = Random(seed)
    first_calls = [_START + timedelta(hours=random.randrange(168)) for _ in range(services)]
    rows = []
    for number in range(count):
        service = random.randrange(services)
        call = first_calls[service] + 7 * _DAY * random.randrange(weeks)
        usual_days = 2 + 2 * (service % 3)
        stay = timedelta(minutes=round(1440 * usual_days * random.lognormvariate(0, 0.6)))
        vessel = f"service {service + 1}"
        if random.random() < 0.5:
            cells = [call, call + stay, "", vessel, "truck"]
        else:
            cells = [call - stay, call, call, "truck", vessel]
        rows.append([f"CRPU{number:07}", *map(str, cells)])
    return sorted(rows, key=lambda row: row[1])
