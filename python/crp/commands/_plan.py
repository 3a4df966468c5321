"""`crp plan`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from crp._api.yard import machines_of
from crp._model.aliases import File
from crp._model.errors import CrpError
from crp._model.spelling import spelled, subject
from crp._model.yards.container import Departure
from crp._model.yards.crane import Crane
from crp._model.yards.options import checked_departure, checked_plan_options, parsed_night_budget
from crp._model.yards.windows import Window
from crp._read.values.departures import on_its_day, one_departure
from crp._runs.jobs.blocks import BlockJob
from crp._runs.runner import run_job
from crp._write.yards.formats import FORMATS
from crp.commands._inputs import (
    Files,
    History,
    crane_of,
    cranes_file,
    options_of,
    paths_of,
)
from crp.commands._output import output_of, running


def plan(
    paths: Files,
    *,
    until: Departure | str | None = None,
    housekeeping: int | str | None = None,
    window: str | float | None = None,
    history: File | None = None,
    history_option: Sequence[str] | None = None,
    crane: Crane | str | None = None,
    cranes: File | None = None,
    between_bays: str = "needed",
    restricted: bool = False,
    time_limit: float | None = None,
    effort: float | None = None,
    threads: int | None = None,
    output: File | None = None,
    format: str | None = None,
    html: File | None = None,
    resume: bool = False,
    parts: int | None = None,
    scheduler: str | None = None,
    **reading: object,
) -> int:
    """Plans a whole yard in crane seconds, under its rules."""
    files = paths_of(paths)
    written = output_of(output, format, FORMATS, page=html, resume=resume, parts=parts)
    wanted = checked_plan_options(crane_of(crane), between_bays, time_limit, effort, threads)
    if housekeeping is not None and until is not None:
        raise CrpError(
            f"{subject('housekeeping')} retrieves nothing, so it cannot be given with "
            f"{spelled('until')}",
            option="housekeeping",
        )
    if housekeeping is None and history is not None:
        raise CrpError(
            f"{subject('history')} is for {spelled('housekeeping')}: a day's plan needs the order "
            "of departure, and crp advise serves trucks that come in any order",
            option="history",
        )
    if cranes is not None and resume:
        raise CrpError(
            f"{subject('resume')} cannot be given with {spelled('cranes')}, since a fleet's work "
            "is shared out over all the blocks at once",
            option="resume",
        )
    with running(*written.files) as notes:
        machines = machines_of(cranes_file(cranes, written.files), wanted.crane)
        wanted = wanted._replace(window=Window.parse(window), cranes=machines)
        # For housekeeping the job asks for departures itself, since a history may do instead.
        options = options_of(reading, written.files).for_a_yard()
        options = replace(options, needs_order=housekeeping is None)
        if housekeeping is not None:
            log = History(history, history_option).read(files, options, written.files)
            wanted = wanted._replace(
                night=parsed_night_budget(str(housekeeping)),
                history=None if log is None else log._log,
            )
        wanted.check_window_is_used()
        if until is not None:
            last = one_departure(until, options.date_order) if isinstance(until, str) else until
            wanted = wanted._replace(until=on_its_day(checked_departure(last), options.day_start))
        return run_job(
            BlockJob(wanted.under_rule(restricted)), files, options, written, scheduler, notes
        )
