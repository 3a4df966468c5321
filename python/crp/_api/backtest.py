"""`backtest`, and its result."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from crp._api.keywords import Options, Values, Where
from crp._api.log import Log, plain_log
from crp._api.yard import machines_of
from crp._model.aliases import TableSource
from crp._model.checks import one_of
from crp._model.errors import CrpError
from crp._model.yards.backtest import PolicyResult, ReplayedLog
from crp._model.yards.backtest_options import BacktestOptions, checked_backtest_options
from crp._model.yards.container import Departure
from crp._model.yards.crane import DEFAULT_CRANE, Crane
from crp._model.yards.from_plain import replayed_log_from
from crp._model.yards.moves import YardMove
from crp._model.yards.options import AdviceOptions, checked_advice_options
from crp._model.yards.own_policy import OwnPolicy
from crp._model.yards.verdict import Verdict, verdict_of
from crp._stored.pickles import State, plain, stamped, upgraded


@dataclass(frozen=True, repr=False, eq=False)
class Backtest:
    """What each stacking policy would have done with a log. Made by `backtest`.

    `result["auto"]` is a policy's `PolicyResult`, and raises `CrpError` for one that was not run.
    Iteration gives all of them, and printing the object shows them as a table.
    """

    _replayed: ReplayedLog

    def __getitem__(self, policy: str) -> PolicyResult:
        results = self._replayed.by_name
        return results[one_of("policy", policy, results)]

    def __iter__(self) -> Iterator[PolicyResult]:
        return iter(self._replayed.results)

    def __len__(self) -> int:
        return len(self._replayed.runs)

    def __getstate__(self) -> State:
        return stamped({"replayed": plain(self._replayed)})

    def __setstate__(self, state: State) -> None:
        vars(self)["_replayed"] = replayed_log_from(upgraded("Backtest", state)["replayed"])

    @property
    def faults(self) -> tuple[str, ...]:
        """What is wrong with each row of the log that was left out."""
        return self._replayed.log.faults

    @property
    def verdict(self) -> Verdict | None:
        """What `auto` saves against the best simple rule, or `None` unless both were run."""
        return verdict_of(self._replayed)

    def moves(self, policy: str) -> Iterator[tuple[Departure, YardMove]]:
        """Lists what one policy did.

        Args:
            policy: The policy's name.

        Returns:
            Each move, after the time of the arrival or departure that caused it. Those before
                `from_` are there too.

        Raises:
            CrpError: That policy was not run, or it is `"actual"` and the log lacks the slots.
        """
        if self[policy].seconds is None:
            raise CrpError("the log or the layout lacks some slots of the terminal's own moves")
        return self._replayed.moves(self[policy].policy)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the result as `crp backtest --output` would.

        Args:
            path: Its suffix chooses the format. `.txt`, `.csv`, `.json` and `.jsonl` give the
                table, `.html` a page, and `.png`, `.svg` and `.pdf` a plot of the weeks.

        Raises:
            CrpError: The suffix is none of those, the file cannot be written, or a plot is asked
                for and matplotlib is not installed.
        """
        from crp._write.backtest.formats import FORMATS
        from crp._write.files import save

        save(self._replayed, FORMATS, path)

    def write_moves(self, path: str | os.PathLike[str]) -> None:
        """Writes every policy's moves as one work list.

        Args:
            path: `.xlsx` gives a workbook, `.parquet` a table, and `.csv` CSV.

        Raises:
            CrpError: The suffix is another format's, or the file cannot be written.
        """
        from crp._write.backtest.formats import moves_format
        from crp._write.files import write_report

        write_report(self._replayed, moves_format(path), path)

    def to_html(self) -> str:
        """Draws the result.

        Returns:
            A page with the table and the weeks. It needs no other file and no network.
        """
        from crp._write.backtest.page import page

        return page(self._replayed)

    def _repr_html_(self) -> str:
        from crp._write.pictures.notebook import framed

        return framed(self.to_html(), runs_scripts=False)

    def __repr__(self) -> str:
        from crp._write.backtest.table import as_text

        return as_text(self._replayed).rstrip()


def backtest(
    visits: TableSource | Log,
    layout: TableSource | None,
    *,
    policies: str | Sequence[str] | Mapping[str, str | OwnPolicy] | None = None,
    window: str | float | timedelta | None = None,
    crane: Crane = DEFAULT_CRANE,
    between_bays: str = "needed",
    seed: int = 0,
    max_height: int | Mapping[str, int] | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    bay_numbering: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    weight_step: float | None = None,
    progress: bool = False,
    events: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    position: str | Sequence[str] | None = None,
    category: str | Sequence[str] | None = None,
    punctual: float = 1.0,
    cost: str | Mapping[str, float] | None = None,
    from_: Departure | date | str | None = None,
    options: Options | None = None,
    values: Values | None = None,
    where: Where | None = None,
    cranes: TableSource | None = None,
) -> Backtest:
    """Replays a terminal's log on its layout, under each stacking policy.

    Args:
        visits: The log: what `read_log` takes, or gives.
        layout: The table that states the ground: a file, a frame or rows. With `None`, the error
            suggests one that fits the log's peak.
        policies: Some of `"random"`, `"leveling"`, `"category"`, `"later"`, `"auto"` and
            `"hindsight"`. By default all are run. If the log records the terminal's own
            relocations, `"actual"` stands for what it really did. To try a policy of your own,
            give a mapping such as `{"mine": function, "leveling": "leveling"}`. The function takes
            a `Container`, a list of `LegalSlot` and the time, and returns one of those slots.
        window: A span such as `"4h"`, for a terminal with truck appointments. Every policy then
            knows each departure that was not `expected` to within its window.
        crane: The machine that each block has.
        between_bays: When a container may leave its bay: `"never"`, `"needed"` or `"freely"`.
        seed: The same seed gives the same result on any machine.
        max_height: As for `read`.
        columns: As for `read_log`.
        bay_numbering: As for `read`.
        date_order: As for `read`.
        encoding: As for `read`.
        weight_step: As for `read`.
        progress: Whether to show a progress bar on stderr.
        events: As for `read_log`.
        sheet: As for `read`. It is the log's.
        position: As for `read`.
        category: The headers of the columns by which the rules `category` and `later` group the
            containers. `"expected"` stands for the day of the expected departure.
        punctual: The share of the trucks that keep their `window`. The others were booked for the
            one before or after.
        cost: The prices of a crane's hour and of a lift, as `{"hour": 90, "lift": 4}` or
            `"hour=90,lift=4"`. `auto` then minimises money, and the policies are compared by it.
        from_: Only what happens from this time on is counted. The whole log is still replayed, so
            the policies have learned from what came before.
        options: As for `read`.
        values: As for `read`.
        where: As for `read`.
        cranes: As for `Yard.retrieve`. Each job goes to the machine that can finish it soonest.

    Returns:
        Each policy's totals and moves. A faulty visit is left out with a warning, and is in
            `faults`.

    Raises:
        FormatError: The log or the layout cannot be read.
        CrpError: An argument is wrong.

    Examples:
        >>> result = backtest("examples/visits.csv", "examples/visits-layout.csv")
        >>> result["auto"].seconds < result["leveling"].seconds
        True
    """
    advice_options = checked_advice_options("auto", window, crane, between_bays, cost=cost)
    advice_options = advice_options._replace(cranes=machines_of(cranes, crane))
    chosen = checked_backtest_options(
        policies, seed, category, punctual, from_, advice_options.window
    )
    keywords = {
        "layout": layout,
        "max_height": max_height,
        "columns": columns,
        "bay_numbering": bay_numbering,
        "date_order": date_order,
        "encoding": encoding,
        "weight_step": weight_step,
        "events": events,
        "sheet": sheet,
        "position": position,
        "options": options,
        "values": values,
        "where": where,
    }
    return read_and_replay(visits, keywords, advice_options, chosen, progress)


def read_and_replay(
    visits: TableSource | Log,
    keywords: Mapping[str, object],
    advice_options: AdviceOptions,
    chosen: BacktestOptions,
    progress: bool,
) -> Backtest:
    from crp._read.keywords import reading
    from crp._read.log.files import files_of, read_log
    from crp._read.log.grounds import empty_grounds
    from crp._read.log.since import counted_since
    from crp._solving.yards.backtest import replay

    with reading(keywords) as checked:
        log = read_log(plain_log(visits), checked)
        grounds = empty_grounds(log, checked)
    since = counted_since(chosen.from_, log, checked.date_order)
    replayed = replay(log, grounds, advice_options, chosen, since, progress)
    layout_files = files_of(checked.layout.tables) if checked.layout else ()
    return Backtest(replace(replayed, layout_files=layout_files))
