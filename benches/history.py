"""Stacking policies on a terminal's log."""

import tempfile
from itertools import accumulate
from pathlib import Path

import crp
from crp._model.yard.rules import LONG
from crp.reference import _ground as plain

from benches import generated_visits
from benches.generated_yards import saved
from benches.measure import command_line, header, row
from benches.setting import Setting

_ROWS, _HEIGHT = 6, 5
_LAYOUT = ["block", "bay", "row", "max_height", "plugs", "dangerous"]


def _replayed(result: crp.Backtest, crane: crp.Crane) -> crp.Backtest:
    """On the reference's ground."""
    [ground], visits = result._grounds, result._log.visits
    for name, run in result._runs.items():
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
                if isinstance(landed := plain.landed(ground, boxes, box, move.target), str):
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
    for title, crane, window in (
        ("relocations, travel times 0", still, None),
        ("the same with a window of 4h", still, "4h"),
        ("crane seconds", usual, None),
    ):
        result = _replayed(crp.backtest(visits, layout, crane=crane, window=window), crane)
        totals = ((own.seconds if crane == usual else own.relocations, own) for own in result)
        row(title, *(f"{total / (own.arrivals - own.turned_away):.4g}" for total, own in totals))


def _layout(pairs: int) -> list[list[object]]:
    """A quarter of it has plugs, and a fifth is for dangerous goods."""
    last = 4 * pairs - 1
    return [
        [*_LAYOUT],
        ["A", f"1-{last}", f"1-{_ROWS}", _HEIGHT, 0, "no"],
        ["A", f"1-{4 * -(-pairs // 4) - 1}", "", "", _HEIGHT, ""],
        ["A", f"{last + 2 - 4 * -(-pairs // 5)}-{last}", "", "", "", "yes"],
    ]


def _with_rules(folder: Path) -> None:
    changes = []
    for visit in crp.backtest(folder, _layout(1), policies="leveling")._log.visits:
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
    rows = generated_visits.visits(500_000, 52, seed=0, services=30)
    visits = saved([generated_visits.HEADER, *rows], folder / "year.csv")
    blocks = [[f"B{number}", "1-16", f"1-{_ROWS}", _HEIGHT] for number in range(20)]
    layout = saved([_LAYOUT[:4], *blocks], folder / "layout.csv")
    run = command_line("backtest", visits, "--layout", layout, "--policy", "auto")
    print(f"\n{run.printed}\n\n500,000 visits take {run.seconds:.0f} s and {run.megabytes:.0f} MB.")


def run(setting: Setting) -> None:
    if setting.data:
        _plain_log(setting.data / "flows/visits.csv", setting.data / "flows/layout.csv")
        _with_rules(setting.data / "flows/conflowgen")
    else:
        examples = Path(__file__).parent.parent / "examples"
        _plain_log(examples / "visits.csv", examples / "visits-layout.csv")
    with tempfile.TemporaryDirectory() as folder:
        _a_year(Path(folder))
