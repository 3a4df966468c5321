"""A live yard: the time for an event, and the memory over a year."""

from __future__ import annotations

import json
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from heapq import heappop, heappush
from pathlib import Path
from random import Random
from statistics import median, quantiles
from subprocess import PIPE, Popen
from time import perf_counter
from typing import Any

import crp

from benches.generated_yards import HEADER, layout, saved, terminal
from benches.measure import header, row
from benches.setting import Setting

_TIMED_EVENTS, _EVENTS_IN_A_YEAR = 30_000, 1_000_000
_Event = dict[str, Any]


def _events(yard: crp.Yard, count: int) -> Iterator[_Event]:
    """Trucks and arrivals by turns. The yard's priorities serve as times."""
    random = Random(0)
    due = sorted((random.uniform(0, 1_000), str(box.id), box.size or 40) for box in yard.containers)
    for number in range(count // 2):
        now, id_, size = heappop(due)
        yield {"event": "retrieve", "at": now, "container": id_}
        kind = random.randrange(4)
        leaves = now + random.expovariate(1 / (200 + 200 * kind))
        heappush(due, (leaves, f"N{number}", size))
        yield {
            "event": "store",
            "at": now,
            "container": f"N{number}",
            "size": size,
            "departure": round(leaves) if kind == 0 else None,
            "groups": {"kind": kind, "lot": number // 3},
        }


def _in_python(live: crp.LiveYard, event: _Event) -> None:
    if event["event"] == "retrieve":
        live.retrieve(event["container"], at=event["at"])
    else:
        told = {name: event[name] for name in ("size", "departure", "groups")}
        live.store(crp.Container(event["container"], **told), at=event["at"])


def _dispatch(*arguments: object) -> Popen[str]:
    command = [sys.executable, "-m", "crp", "dispatch", *map(str, arguments)]
    return Popen(command, stdin=PIPE, stdout=PIPE, text=True)


def _sent(child: Popen[str], event: _Event) -> None:
    assert child.stdin
    assert child.stdout
    print(json.dumps({"key": f"{event['event']} {event['container']}", **event}), file=child.stdin)
    child.stdin.flush()
    if "moves" not in (answer := json.loads(child.stdout.readline())):
        raise AssertionError(answer)


def _timed(title: str, serve: Callable[[_Event], None], yard: crp.Yard) -> None:
    """The first event is left out, since it waits for the program to start."""
    events, times = _events(yard, _TIMED_EVENTS), []
    serve(next(events))
    for event in events:
        started = perf_counter()
        serve(event)
        times.append(1000 * (perf_counter() - started))
    row(title, median(times), quantiles(times, n=100)[98], max(times))


def _a_year(yard: crp.Yard, files: list[object]) -> None:
    header("events", "MB of `crp dispatch`")
    with _dispatch(*files) as child:
        for number, event in enumerate(_events(yard, _EVENTS_IN_A_YEAR), 1):
            _sent(child, event)
            if number % (_EVENTS_IN_A_YEAR // 5) == 0:
                status = Path(f"/proc/{child.pid}/status").read_text()
                row(f"{number:,}", int(status.split("VmRSS:")[1].split()[0]) // 1024)


def _restart(files: list[object], journal: Path) -> None:
    started = perf_counter()
    with _dispatch(*files, "--journal", journal) as child:
        child.communicate()
    seconds, size = perf_counter() - started, journal.stat().st_size / 1e6
    print(f"\n{_TIMED_EVENTS:,} events fill {size:.0f} MB, and a restart takes {seconds:.0f} s.")


def run(_: Setting) -> None:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export = saved([HEADER, *terminal(50, 0, pairs=32)], folder / "yard.csv")
        ground = saved(layout(50, pairs=32), folder / "layout.csv")
        yard, files = crp.read_yard(export, layout=ground), [export, "--layout", ground]
        header(f"ms for an event, with {len(yard):,} containers", "median", "99th", "longest")
        _timed("`LiveYard`", partial(_in_python, crp.LiveYard(yard)), yard)
        with _dispatch(*files, "--journal", folder / "journal.jsonl") as child:
            _timed("`crp dispatch --journal`", partial(_sent, child), yard)
        _restart(list(files), folder / "journal.jsonl")
        _a_year(yard, list(files))
