"""Stacking policies on a terminal's log."""

import tempfile
from itertools import accumulate
from pathlib import Path

import crp
from crp._api.backtest import replayed_log_of
from crp._model.yard.rules import LONG
from crp.reference import _ground as plain
from crp.reference._rules import Breach

from benches import generated_visits
from benches.generated_yards import saved
from benches.measure import command_line, header, row
from benches.setting import Setting

_ROWS, _HEIGHT = 6, 5
_LAYOUT = ["block", "bay", "row", "max_height", "plugs", "dangerous"]


def _replayed(result: crp.Backtest, crane: crp.Crane) -> crp.Backtest:
    """Replays every policy's moves on the reference's ground."""
    replayed = replayed_log_of(result)
    [ground], visits = replayed.grounds, replayed.log.visits
    for name, run in replayed.runs.items():
        boxes: plain.Boxes = frozenset()
        at, seconds = None, 0.0
        for move in run.moves():
            box = plain.top(boxes, move.source) if move.from_tier else None
            if box is None:
                cargo = ground.cargo(visits[move.visit].cargo, 0)
                box, start = (
                    plain.Box(0, 0, move.visit, cargo),
                    plain.truck(ground, crane, move.target),
                )
            elif plain.can_lift(ground, boxes, box) and box.number == move.visit:
                boxes, start = boxes - {box}, plain.point(ground, move.source)
            else:
                raise AssertionError(f"{name} cannot lift {move}")
            end = plain.truck(ground, crane, box.stack)
            if move.to_tier:
                if isinstance(landed := plain.landed(ground, boxes, box, move.target), Breach):
                    raise AssertionError(f"{name}: {landed}")
                boxes, end = boxes | {landed}, plain.point(ground, move.target)
            seconds += plain.leg(crane, at, start) + plain.leg(crane, start, end) + crane.handling
            at = end
        if abs(seconds - result[name].seconds) > 0.1:
            raise AssertionError(f"{name} miscounts its seconds")
    return result


def _plain_log(visits: Path, layout: Path) -> None:
    still, usual = crp.Crane(0, 0, 0), crp.Crane()
    header("a box", "random", "leveling", "category", "auto", "hindsight")
    default = _replayed(crp.backtest(visits, layout), usual)
    row("crane seconds", *(f"{result.seconds / _stored(result):.1f}" for result in default))
    for title, results in (
        ("relocations", default),
        ("with travel times of 0", _replayed(crp.backtest(visits, layout, crane=still), still)),
        (
            "and --window 4h",
            _replayed(crp.backtest(visits, layout, crane=still, window="4h"), still),
        ),
    ):
        row(title, *(f"{result.relocations / _stored(result):.3f}" for result in results))


def _stored(result: crp.PolicyResult) -> int:
    return result.arrivals - result.turned_away


def _for_a_box(result: crp.PolicyResult) -> str:
    boxes = _stored(result)
    return f"{result.seconds / boxes:.1f} ({result.relocations / boxes:.3f})"


def _real_logs(folder: Path) -> None:
    """Backtests the real depots' logs, with as many bays as give a peak fill of 45, 65 and 85%."""
    policies = ("leveling", "category", "auto")
    header("seconds a box (relocations)", *policies)
    for log, bay_counts in (("depot-20.csv", (75, 52, 40)), ("depot-40.csv", (37, 26, 20))):
        for bays in bay_counts:
            layout = [_LAYOUT[:4], ["A", f"1-{bays}", f"1-{_ROWS}", _HEIGHT]]
            cells = map(_for_a_box, crp.backtest(folder / log, layout, policies=policies))
            row(f"{log}, {bays} bays", *cells)


def _layout(pairs: int) -> list[list[object]]:
    """A layout in which a quarter of the ground has plugs, and a fifth is for dangerous goods."""
    last = 4 * pairs - 1
    return [
        [*_LAYOUT],
        ["A", f"1-{last}", f"1-{_ROWS}", _HEIGHT, 0, "no"],
        ["A", f"1-{4 * -(-pairs // 4) - 1}", "", "", _HEIGHT, ""],
        ["A", f"{last + 2 - 4 * -(-pairs // 5)}-{last}", "", "", "", "yes"],
    ]


def _with_rules(folder: Path) -> None:
    changes = []
    for visit in replayed_log_of(crp.backtest(folder, _layout(1), policies="leveling")).log.visits:
        slots = 2 if (visit.cargo.size or 0) >= LONG else 1
        changes += [(visit.arrival, slots), (visit.departure or 0, -slots)]
    peak, a_pair = max(accumulate(slots for _, slots in sorted(changes))), 2 * _ROWS * _HEIGHT
    header("seconds a box (turned away)", "random", "leveling", "category", "auto", "hindsight")
    for fill in (0.6, 0.75, 0.9):
        pairs = round(peak / fill / a_pair)
        result = _replayed(crp.backtest(folder, _layout(pairs)), crp.Crane())
        cells = (
            f"{r.seconds / (r.arrivals - r.turned_away):.1f} ({r.turned_away})" for r in result
        )
        row(f"peak fill {peak / pairs / a_pair:.0%}", *cells)


def _a_year(folder: Path) -> None:
    rows = generated_visits.seaport(500_000, 52, seed=0, services=30)
    visits = saved(rows, folder / "year.csv")
    blocks = [[f"B{number}", "1-16", f"1-{_ROWS}", _HEIGHT] for number in range(20)]
    layout = saved([_LAYOUT[:4], *blocks], folder / "layout.csv")
    run = command_line("backtest", visits, "--layout", layout, "--policy", "auto")
    print(f"\n{run.printed}\n\n500,000 visits take {run.seconds:.0f} s and {run.megabytes:.0f} MB.")


def run(setting: Setting) -> None:
    if setting.data:
        _real_logs(setting.data / "flows")
        _plain_log(setting.data / "flows/visits.csv", setting.data / "flows/layout.csv")
        _with_rules(setting.data / "flows/conflowgen")
    else:
        examples = Path(__file__).parent.parent / "examples"
        _plain_log(examples / "visits.csv", examples / "visits-layout.csv")
    with tempfile.TemporaryDirectory() as folder:
        _a_year(Path(folder))
