"""A live yard: what going by the order saves, the time for an event, and a year's memory."""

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
from statistics import fmean, median, quantiles
from subprocess import PIPE, Popen
from time import perf_counter
from typing import Any

import crp

from benches.generated_yards import HEADER, layout, saved, terminal
from benches.measure import header, row
from benches.setting import Setting

_TIMED_EVENTS = 30_000
_EVENTS_IN_A_YEAR = 1_000_000
_BLOCKS = 100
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
    events = _events(yard, _TIMED_EVENTS)
    times = []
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
    seconds = perf_counter() - started
    size = journal.stat().st_size / 1e6
    print(f"\n{_TIMED_EVENTS:,} events fill {size:.0f} MB, and a restart takes {seconds:.0f} s.")


def _emptied(yard: crp.Yard, window: int, seed: int, by_times: bool) -> tuple[int, float]:
    """The relocations and the seconds of serving every truck, in any order within a window."""
    live = crp.LiveYard(yard, window=window, crane_at="1")
    random = Random(seed)
    due = {box.id: int(str(box.departure)) for box in yard}
    if by_times:
        # A booking ends the order, though this one changes nothing else.
        first = min(due, key=due.__getitem__)
        live.expect(first, due[first])
    moves = []
    for id_ in sorted(due, key=lambda id_: ((due[id_] - 1) // window, random.random())):
        moves += live.retrieve(id_, at=(due[id_] - 1) // window * window + 1)
    return len(moves) - len(due), sum(move.seconds for move in moves)


def _order_against_times() -> None:
    header("window", "relocations by order", "by times", "seconds by order", "by times")
    yards = [_block(seed) for seed in range(_BLOCKS)]
    for window in (1, 20, 60):
        by_order, by_times = (
            [_emptied(yard, window, seed, by_times) for seed, yard in enumerate(yards)]
            for by_times in (False, True)
        )
        means = (fmean(run[at] for run in runs) for at in (0, 1) for runs in (by_order, by_times))
        row(window, *means)


def _block(seed: int) -> crp.Yard:
    """Ten bays of 6 rows and 5 tiers, each with 21 containers."""
    bays = crp.generate(6, 5, 21, count=10, seed=seed)
    stacks = [
        [[10 * (priority or 0) - at for priority in stack] for stack in bay.stacks]
        for at, bay in enumerate(bays)
    ]
    return crp.Yard.from_stacks(stacks, 5)


def _while_tuning(folder: Path) -> None:
    """A large yard turns over too slowly to tune within the timed events, so this one is small."""
    export = saved([HEADER, *terminal(1, 0, pairs=32)], folder / "small.csv")
    yard = crp.read_yard(export, layout=layout(1, pairs=32))
    title = f"`LiveYard`, with {len(yard):,} containers"
    _timed(title, partial(_in_python, crp.LiveYard(yard)), yard)


def run(_: Setting) -> None:
    warnings.simplefilter("ignore")
    _order_against_times()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export = saved([HEADER, *terminal(50, 0, pairs=32)], folder / "yard.csv")
        ground = saved(layout(50, pairs=32), folder / "layout.csv")
        yard = crp.read_yard(export, layout=ground)
        files = [export, "--layout", ground]
        header(f"ms for an event, with {len(yard):,} containers", "median", "99th", "longest")
        _timed("`LiveYard`", partial(_in_python, crp.LiveYard(yard)), yard)
        with _dispatch(*files, "--journal", folder / "journal.jsonl") as child:
            _timed("`crp dispatch --journal`", partial(_sent, child), yard)
        _while_tuning(folder)
        _restart(list(files), folder / "journal.jsonl")
        _a_year(yard, list(files))
