"""What a backtest was given, so that a reader of its page can repeat it."""

from __future__ import annotations

from crp._model.checks import printable
from crp._model.labels import counted, listed
from crp._model.yards.backtest import ReplayedLog
from crp._model.yards.crane import Crane, settings_of
from crp._model.yards.departures import shown_departure
from crp._model.yards.ground import Ground
from crp._model.yards.rules import LONG
from crp._write.backtest.answer import window_length

_NAMED_CRANES = {Crane(): "the default crane", Crane.rtg(): "rtg"}
_BLOCKS_NAMED = 8


def inputs(result: ReplayedLog) -> dict[str, str]:
    """Each line by its title. A result that an earlier release stored knows only some of them."""
    log = result.log
    first, last = (shown_departure(log.moment(time)) for time in (log.start, log.end))
    told = {
        "Log": _named(log.files, f"{counted(len(log.visits), 'visit')}, from {first} to {last}"),
        "Rows left out": f"{len(log.faults):,}" if log.faults else "none",
        "Layout": _named(result.layout_files, _layout(result)),
    }
    if result.crane:
        told["Crane"] = f"{_crane(result.crane)}. Each block has one."
        told["Between bays"] = result.between_bays
        told["Seed"] = str(result.seed)
    if result.window:
        kept = f", of which {result.punctual:.0%} are kept" if result.punctual < 1 else ""
        told["Appointments"] = f"windows of {window_length(result.window)}{kept}"
    return told


def slots_of(ground: Ground) -> int:
    """Ground that two lengths share is counted in short slots."""
    short = [at for at, bay in enumerate(ground.bays) if not (bay.overlaps and bay.feet >= LONG)]
    return sum(ground.limits(bay, row).height for bay in short for row in range(len(ground.rows)))


def _named(files: tuple[str, ...], description: str) -> str:
    return f"{listed(list(map(printable, files)))}: {description}" if files else description


def _layout(result: ReplayedLog) -> str:
    blocks = [
        f"{printable(ground.block) or 'one'} of {counted(len(ground.bays), 'bay')}, "
        f"{counted(len(ground.rows), 'row')} and {counted(ground.height_limit, 'tier')}"
        for ground in result.grounds[:_BLOCKS_NAMED]
    ]
    if others := len(result.grounds) - len(blocks):
        blocks.append(f"and {others:,} more")
    slots = counted(sum(map(slots_of, result.grounds)), "slot")
    return f"{slots} in {counted(len(result.grounds), 'block')} ({'; '.join(blocks)})"


def _crane(crane: Crane) -> str:
    given = settings_of(crane).items()
    settings = ", ".join(f"{it}={v if it == 'lane' else f'{float(v):g}'}" for it, v in given)
    return f"{_NAMED_CRANES[crane]} ({settings})" if crane in _NAMED_CRANES else settings
