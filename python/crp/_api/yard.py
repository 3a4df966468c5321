"""`Yard` and `YardPlan`.

They hold the model's data, and call the layers below for each job. Those layers are imported inside
the methods, which keeps `import crp` quick.
"""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING

from crp._api.keywords import Options
from crp._api.log import Log, plain_log
from crp._model.aliases import Executor, TableSource
from crp._model.bays.bay import Bay
from crp._model.bays.entry import Rejected
from crp._model.checks import flag
from crp._model.errors import CrpError
from crp._model.labels import counted
from crp._model.notices import note, warn
from crp._model.spelling import spelled
from crp._model.yards.block import block_of, listed_bays
from crp._model.yards.container import Container, Departure
from crp._model.yards.crane import DEFAULT_CRANE, Crane, checked_crane
from crp._model.yards.departures import UNKNOWN
from crp._model.yards.finding import Finder
from crp._model.yards.fleet import Machine, needs_weights
from crp._model.yards.from_plain import (
    frozen_from,
    inventory_from,
    machines_from,
    plan_options_from,
)
from crp._model.yards.inventory import Inventory, in_working_order
from crp._model.yards.moves import YardMove
from crp._model.yards.options import (
    PlanOptions,
    checked_advice_options,
    checked_departure,
    checked_night_budget,
    checked_plan_options,
    known_dates,
)
from crp._model.yards.plan import BlockWork, YardSimulation
from crp._model.yards.replay import replayed
from crp._model.yards.visits import VisitLog
from crp._model.yards.windows import Window
from crp._stored.pickles import State, plain, stamped, upgraded

if TYPE_CHECKING:
    import pyarrow as pa

    from crp._solving.yards.engine import BlockMove, Engine
    from crp._solving.yards.starting import Engines
    from crp._write.yards.report import PlanReport

_MOST_ENGINES = 4


@dataclass(frozen=True, repr=False)
class Yard:
    """Blocks of containers, with their ground and their stacking rules.

    Get one from `read_yard`, `Yard.from_layout` or `Yard.from_stacks`. A yard never changes: a
    plan's `after` is a new one. `yard[id]` is a `Container`, and raises `UnknownContainer` for an
    unknown id. `len(yard)`, `id in yard` and iteration work too.

    Examples:
        >>> yard = Yard.from_stacks([[[1, 3], [2]], [[4], []]], max_height=3)
        >>> yard["1-1-2"][:3]
        ('1-1-2', Slot(block='', bay='1', row='1', tier=2), 3)
    """

    _inventory: Inventory
    _engines: Engines = field(default_factory=dict, compare=False)

    @staticmethod
    def from_stacks(
        bays: Iterable[Iterable[Iterable[int | None]]], max_height: int | None = None
    ) -> Yard:
        """Makes a yard of one block from lists of priorities.

        Args:
            bays: For each bay its rows, and for each row the priorities from the bottom up.
            max_height: The height limit, or `None` for no limit.

        Returns:
            The yard. Bays, rows and tiers count from 1, and a container is named after its slot.

        Raises:
            InvalidBay: Some bay is malformed.
        """
        return Yard(Inventory((block_of(listed_bays(bays, max_height), ""),)))

    @staticmethod
    def from_layout(
        layout: TableSource,
        *,
        max_height: int | Mapping[str, int] | None = None,
        bay_numbering: str | None = None,
        weight_step: float | None = None,
        encoding: str | None = None,
        options: Options | None = None,
    ) -> Yard:
        """Makes an empty yard.

        Args:
            layout: The table that states the ground: a file, a frame or rows.
            max_height: As for `read`.
            bay_numbering: `"odd-even"` or `"separate"`. Give it if the containers have sizes.
            weight_step: As for `read`.
            encoding: As for `read`.
            options: As for `read`.

        Returns:
            The yard. It keeps every rule for which the layout has a column.

        Raises:
            FormatError: The layout cannot be read, or lacks the heights.
            CrpError: An option is wrong.
        """
        from crp._read.keywords import reading
        from crp._read.yards.empty import empty_yard

        if layout is None:
            raise CrpError("the layout must be a file, a frame or rows, not None")
        keywords = {
            "layout": layout,
            "max_height": max_height,
            "bay_numbering": bay_numbering,
            "weight_step": weight_step,
            "encoding": encoding,
            "options": options,
        }
        with reading(keywords) as checked:
            return Yard(empty_yard(checked))

    @cached_property
    def containers(self) -> tuple[Container, ...]:
        """Every container, block by block. Those in faulty stacks are included."""
        return tuple(self._inventory.containers())

    @property
    def faults(self) -> tuple[str, ...]:
        """What is wrong with the export's rows. The stacks that they touch are not planned."""
        return self._inventory.faults()

    def __getitem__(self, id_: str | int) -> Container:
        return Finder.for_lookup(self._inventory).container(id_)

    def __contains__(self, id_: object) -> bool:
        return bool(Finder.for_lookup(self._inventory).alike(id_))

    def __iter__(self) -> Iterator[Container]:
        return iter(self.containers)

    def __len__(self) -> int:
        return len(self.containers)

    def __hash__(self) -> int:
        return hash(tuple((box.id, box.slot) for box in self.containers))

    def __repr__(self) -> str:
        blocks = counted(len(self._inventory.blocks), "block")
        return f"<Yard of {counted(len(self), 'container')} in {blocks}>"

    def __getstate__(self) -> State:
        return stamped({"inventory": plain(self._inventory)})

    def __setstate__(self, state: State) -> None:
        inventory = inventory_from(upgraded("Yard", state)["inventory"])
        vars(self).update(_inventory=inventory, _engines={})

    def bays(self) -> list[Bay]:
        """Splits the yard into bays, for `solve`, `premarshal` and the other functions on one bay.

        Returns:
            Each bay that holds a container. One that cannot stand alone is left out, with a
                warning. In a yard without departures, all containers get the same priority.
        """
        entries = list(self._inventory.entries())
        for entry in entries:
            if isinstance(entry, Rejected):
                warn("left_out", f"{entry.name} is left out: {entry.error}")
        return [entry for entry in entries if isinstance(entry, Bay)]

    def retrieve(
        self,
        *,
        until: Departure | str | None = None,
        crane: Crane = DEFAULT_CRANE,
        between_bays: str = "needed",
        time_limit: float | None = None,
        effort: float | None = None,
        threads: int | None = None,
        executor: Executor | None = None,
        progress: bool = False,
        cranes: TableSource | None = None,
        window: str | float | timedelta | None = None,
        restricted: bool = False,
    ) -> YardPlan:
        """Plans each block's departures, in order, in as few crane seconds as it can find.

        Args:
            until: The last departure to serve. The later ones still decide where containers go.
            crane: The machine that each block has.
            between_bays: When a container may leave its bay: `"never"`, `"needed"` or `"freely"`.
            time_limit: Seconds for the whole call. Without it, the plan depends only on the yard
                and the arguments.
            effort: Scales the work on each block. The default is 1.
            threads: How many threads to use. `None` uses every core.
            executor: A `concurrent.futures.Executor` or a Dask client to plan the blocks on.
            progress: Whether to show a progress bar on stderr.
            cranes: A table with a row for each machine: its `name`, its `kind`, the `blocks` that
                it serves, the seconds of a `transfer` between them, and any setting of `Crane`.
                It is a file, a frame or rows.
            window: With `cranes`, a span such as `"2h"`. A machine serves one window's departures
                in all its blocks before the next's. By default that is a day.
            restricted: Whether a gantry may relocate only the containers that lie on the next one
                to leave. Much of the literature has that rule.

        Returns:
            The plan. A container that is faulty, is due and has no slot, or cannot be dug out is in
                its `unplanned`.

        Raises:
            FormatError: It depends on the order of day and month which departures `until` takes.
            CrpError: The yard has no departures, or an argument is wrong.
        """
        from crp._read.yards.arguments import departure_in

        options = checked_plan_options(crane, between_bays, time_limit, effort, threads)
        options = options._replace(until=departure_in(self._inventory, until))
        options = options._replace(window=Window.parse(window), cranes=machines_of(cranes, crane))
        options.check_window_is_used()
        return self._plan(options.under_rule(restricted), executor, progress)

    def premarshal(
        self,
        *,
        budget: int | None = None,
        seconds: float | None = None,
        window: str | float | timedelta | None = None,
        crane: Crane = DEFAULT_CRANE,
        between_bays: str = "needed",
        time_limit: float | None = None,
        effort: float | None = None,
        threads: int | None = None,
        executor: Executor | None = None,
        progress: bool = False,
        history: TableSource | Log | None = None,
        cranes: TableSource | None = None,
    ) -> YardPlan:
        """Plans housekeeping: the relocations now that save the most crane seconds later.

        Args:
            budget: The most moves, for all the cranes together.
            seconds: The most time for each crane.
            window: A span such as `"4h"`. No move is spent on the order within one window.
            crane: As for `retrieve`.
            between_bays: As for `retrieve`.
            time_limit: As for `retrieve`.
            effort: As for `retrieve`.
            threads: As for `retrieve`.
            executor: As for `retrieve`.
            progress: As for `retrieve`.
            history: As for `dig`. With it, the yard needs no departures.
            cranes: As for `retrieve`.

        Returns:
            A plan of relocations alone, which has none unless they save time. Its `saved` is by
                how much `retrieve` is quicker on its `after`, with the same arguments. Where the
                history must tell of some departures, it is the saving to expect.

        Raises:
            CrpError: The yard has no departures and no history, or an argument is wrong.
        """
        options = checked_plan_options(crane, between_bays, time_limit, effort, threads)
        night = checked_night_budget(budget, seconds)
        log = history_of(history, self._inventory)
        options = options._replace(night=night, window=Window.parse(window), history=log)
        return self._plan(options._replace(cranes=machines_of(cranes, crane)), executor, progress)

    def _holding(self, inventory: Inventory) -> Yard:
        return self if inventory is self._inventory else Yard(inventory, self._engines)

    def _advised(self, engine: Engine, moves: Sequence[BlockMove]) -> YardPlan:
        """The plan of the one event that an engine has answered for this yard."""
        if len(self._engines) >= _MOST_ENGINES:
            self._engines.clear()
        self._engines[engine.options] = engine.core
        yard = self._inventory
        work = {
            index: BlockWork(
                yard.blocks[index],
                tuple(made.move for made in in_block),
                lead=engine.fleet.lead(index),
            )
            for index, in_block in groupby(moves, attrgetter("block"))
        }
        firsts = {made.move.crane: made.block for made in reversed(moves)}
        lacks_approach = any(yard.lacks_place(engine.fleet, at, it) for it, at in firsts.items())
        if lacks_approach:
            note("approach_not_counted", _no_approach(), "crane_at")
        return YardPlan(
            self, engine.options.crane, work, None, lacks_approach, engine.options.cranes
        )

    def _plan(self, options: PlanOptions, executor: Executor | None, progress: bool) -> YardPlan:
        yard = self._holding(self._inventory.weighed(needs_weights(options.crane, options.cranes)))
        work = plan_each_block(yard, options, executor, progress)
        return YardPlan(yard, options.crane, dict(enumerate(work)), options, False, options.cranes)

    def dig(
        self,
        id: str | int | Sequence[str | int],
        *,
        window: str | float | timedelta | None = None,
        policy: str = "auto",
        crane: Crane = DEFAULT_CRANE,
        between_bays: str = "needed",
        history: TableSource | Log | None = None,
        crane_at: str | Sequence[str] | None = None,
        cranes: TableSource | None = None,
    ) -> YardPlan:
        """Advises on a truck that has come: where should the containers above the wanted one go?

        The moves are those of `LiveYard.retrieve`, in a live yard that starts from this one.

        Args:
            id: The container that the truck has come for, or a list for several trucks. Those
                are served in whatever order suits the cranes.
            window: A span such as `"4h"`. The trucks of one window may come in any order.
                Without it, only those with equal departures may.
            policy: `"auto"`, `"exact"`, `"em"`, `"eri"`, `"leveling"`, `"random"`, `"category"` or
                `"later"`. Only `auto` uses the history.
            crane: As for `retrieve`.
            between_bays: As for `retrieve`.
            history: A log, as for `backtest`. It tells how long a container with no departure
                is likely to stay.
            crane_at: The bay where each crane is, as in `"A-12"`, or `"RS1=A-12"` where several
                serve the block. A plan's `after` knows that of each crane that has moved. Where it
                is not known, the approach is not counted.
            cranes: As for `retrieve`.

        Returns:
            For each container its relocations, and then its retrieval.

        Raises:
            InfeasibleBay: There is no room to dig the container out.
            InvalidBay: Its stack is faulty in the export.
            CrpError: The yard has no such container, or an argument is wrong.
        """
        from crp._solving.yards.starting import for_one_event

        options = checked_advice_options(policy, window, crane, between_bays)
        options = options._replace(cranes=machines_of(cranes, crane))
        log = history_of(history, self._inventory)
        start = options.served(self._inventory, crane_at)
        if log or options.window:
            start = start.with_true_dates(known_dates(log))
        ids = id if isinstance(id, list | tuple) else [id]
        blocks = {resident.block for resident in map(Finder.of(start).movable, ids)}
        engine = for_one_event(start, options, log, self._engines, blocks)
        moves = engine.retrieve(ids, None)
        start.warn_of_unknown_places()
        return self._holding(start)._advised(engine, moves)

    def place(
        self,
        container: Container,
        *,
        window: str | float | timedelta | None = None,
        crane: Crane = DEFAULT_CRANE,
        between_bays: str = "needed",
        history: TableSource | Log | None = None,
        crane_at: str | Sequence[str] | None = None,
        cranes: TableSource | None = None,
    ) -> YardPlan:
        """Advises on an arrival: which legal slot should cost the fewest crane seconds?

        The move is that of `LiveYard.store`, in a live yard that starts from this one.

        Args:
            container: The arrival, with its departure if that is known. It needs its `size` if
                the yard knows any lengths, and its `weight` under a weight step.
            window: As for `dig`.
            crane: As for `retrieve`.
            between_bays: As for `retrieve`.
            history: As for `dig`.
            crane_at: As for `dig`.
            cranes: As for `retrieve`.

        Returns:
            A plan of one move.

        Raises:
            InfeasibleBay: No slot is legal. The message names the rule.
            CrpError: The container is in the yard already, it is a reefer or dangerous and nothing
                tells the ground for that, or an argument is wrong.
        """
        from crp._read.yards.arguments import (
            check_no_cargo_in_groups,
            checked_container,
            departure_in,
        )
        from crp._solving.yards.starting import for_one_event

        options = checked_advice_options("auto", window, crane, between_bays)
        options = options._replace(cranes=machines_of(cranes, crane))
        log = history_of(history, self._inventory)
        box = checked_container(container)
        check_no_cargo_in_groups(box)
        departure = departure_in(self._inventory, box.departure)
        box = box._replace(departure=departure, arrival=checked_departure(box.arrival))
        start = options.served(self._inventory, crane_at)
        if log or options.window or departure is not None:
            start = start.with_true_dates([departure, box.arrival, *known_dates(log)])
        engine = for_one_event(start, options, log, self._engines)
        goes_by_order = engine.core.goes_by_order()
        made = engine.store(box, None)
        if goes_by_order and departure is not None and start.blocks[made.block].kind == UNKNOWN:
            unused = "the yard has no departures, so this one's is not used"
            warn("not_used", f"{unused}; give {spelled('history')} to use it", "history")
        return self._holding(start)._advised(engine, [made])

    def simulate(
        self,
        policy: str = "auto",
        *,
        window: str | float | timedelta | None = None,
        runs: int | None = None,
        seed: int = 0,
        crane: Crane = DEFAULT_CRANE,
        between_bays: str = "needed",
        threads: int | None = None,
        progress: bool = False,
    ) -> YardSimulation:
        """Empties the yard many times as a live one would, with each window's trucks shuffled.

        Args:
            policy: As for `dig`.
            window: As for `dig`.
            runs: How many orders to try. By default, enough to bring the mean within 1%.
            seed: The same seed gives the same orders, whatever the policy.
            crane: As for `retrieve`.
            between_bays: As for `retrieve`.
            threads: As for `retrieve`.
            progress: As for `retrieve`.

        Returns:
            The relocations and the crane seconds to expect.

        Raises:
            CrpError: An argument is wrong.
        """
        from crp._solving.yards.simulation import simulate

        options = checked_advice_options(policy, window, crane, between_bays, seed)
        yard = self._inventory.with_true_dates([]) if options.window else self._inventory
        return simulate(options.served(yard), options, runs, threads, progress)

    def verify(
        self,
        moves: YardPlan | Iterable[object],
        *,
        crane: Crane = DEFAULT_CRANE,
        in_order: bool = True,
        cranes: TableSource | None = None,
        restricted: bool = False,
    ) -> float:
        """Replays anyone's moves under every rule. They need not serve every departure.

        Args:
            moves: A `YardPlan`, or a list of `YardMove` or of `(container, source, target)`.
            crane: As for `retrieve`.
            in_order: Whether each block must serve its earlier departures first.
            cranes: As for `retrieve`. Where several serve a block, its moves must name their
                `crane`. If all have a `start`, no machine or bay may have two moves at once.
            restricted: Whether the moves must keep to the restricted rule, as for `retrieve`.

        Returns:
            The crane seconds that the moves take.

        Raises:
            InvalidPlan: A move is impossible or breaks a rule. The message names the step.
        """
        crane = checked_crane(crane)
        in_order = flag("in_order", in_order)
        machines = machines_of(cranes, crane)
        by_block = replayed(
            self._inventory,
            moves,
            crane,
            machines,
            in_order,
            restricted=flag("restricted", restricted),
        )
        return sum((move.seconds for made in by_block.values() for move in made), 0.0)

    def to_html(self) -> str:
        """Draws the yard.

        Returns:
            A page with each block from above. It needs no other file and no network.
        """
        from crp._write.yards.page import yard_page

        return yard_page(self._inventory)


@dataclass(frozen=True, repr=False)
class YardPlan:
    """Each crane's moves. Made by a `Yard`'s `retrieve`, `premarshal`, `dig` and `place`.

    Attributes:
        yard: The yard before the moves.
        crane: The crane that the moves are timed with, unless `cranes` were given.

    Examples:
        >>> plan = Yard.from_stacks([[[1, 2], []]], max_height=2).retrieve()
        >>> plan.relocations, round(plan.seconds, 1), len(plan.after)
        (1, 98.4, 0)
    """

    yard: Yard
    crane: Crane
    # Keyed by the block's index in the yard. Advice has only the blocks that it touches.
    _work: Mapping[int, BlockWork]
    # Advice has none, and nor may a plan from an old pickle.
    _options: PlanOptions | None = field(default=None, compare=False)
    # Whether it is advice for a crane whose place was not known.
    _lacks_approach: bool = field(default=False, compare=False)
    _cranes: tuple[Machine, ...] = field(default=(), compare=False)

    @cached_property
    def moves(self) -> tuple[YardMove, ...]:
        """Every move, block by block. With `cranes`, they are in the order of their starts."""
        moves = {index: work.moves for index, work in self._work.items()}
        return tuple(move for _, move in in_working_order(moves, bool(self._cranes)))

    @property
    def relocations(self) -> int:
        """The number of moves from one stack to another."""
        return sum(work.relocations for work in self._work.values())

    @property
    def seconds(self) -> float:
        """The time of all the cranes together."""
        return sum((work.seconds for work in self._work.values()), 0.0)

    @property
    def unplanned(self) -> dict[str | int, str]:
        """For each container that is faulty, or is due and is not retrieved, the reason."""
        return {id_: why for work in self._work.values() for id_, why in work.unplanned.items()}

    @property
    def saved(self) -> float | None:
        """The crane seconds that housekeeping saves later, or `None` for any other plan."""
        savings = [work.saved for work in self._work.values() if work.saved is not None]
        return sum(savings) if savings else None

    @property
    def notes(self) -> tuple[str, ...]:
        """What the figures rest on: equal departures, or a time limit that ended housekeeping."""
        from crp._write.yards.report import caveats

        return tuple(caveats(list(self._work.values()), self._options))

    @cached_property
    def after(self) -> Yard:
        """The yard once the moves are made."""
        moves = {index: work.moves for index, work in self._work.items()}
        yard = self.yard._inventory
        return self.yard._holding(yard.after(moves, yard.fleet(self.crane, self._cranes)))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the plan as `crp plan --output` would.

        Args:
            path: Its suffix chooses the format. `.csv`, `.xlsx` and `.parquet` give the work list,
                `.json` and `.jsonl` a record for each block, `.html` a page and `.txt` a summary.

        Raises:
            CrpError: The suffix is none of those, or the file cannot be written.
        """
        from crp._write.files import save
        from crp._write.yards.formats import FORMATS

        save(self._report(), FORMATS, path)

    def to_arrow(self) -> pa.Table:
        """Gives the work list to pandas, polars or DuckDB.

        Returns:
            A `pyarrow.Table` with a row for each move.

        Raises:
            CrpError: pyarrow is not installed.
        """
        from crp._write.yards.work_list import arrow_table

        return arrow_table(self._report())

    def to_html(self) -> str:
        """Draws the plan.

        Returns:
            A page that replays the moves. It needs no other file and no network.
        """
        from crp._write.yards.page import plan_report_page

        return plan_report_page(self._report())

    def _report(self) -> PlanReport:
        from crp._write.yards.report import PlanReport

        yard = self.yard._inventory
        notes = [*yard.notes, _no_approach()] if self._lacks_approach else list(yard.notes)
        works = list(self._work.values())
        return PlanReport(works, self.crane, self._cranes, self._options, yard.rules, notes)

    def __getstate__(self) -> State:
        # The yard has each block, apart from the rows that a plan adds to those frozen.
        work = {index: (part.block.frozen, *part[1:]) for index, part in self._work.items()}
        state = {"yard": self.yard, "crane": self.crane, "lacks_approach": self._lacks_approach}
        return stamped(
            state | plain({"work": work, "options": self._options, "cranes": self._cranes})
        )

    def __setstate__(self, state: State) -> None:
        state = upgraded("YardPlan", state)
        blocks = state["yard"]._inventory.blocks
        vars(self).update(
            yard=state["yard"],
            crane=state["crane"],
            _work={
                index: BlockWork(replace(blocks[index], frozen=frozen_from(frozen)), *rest)
                for index, (frozen, *rest) in state["work"].items()
            },
            _options=state["options"] and plan_options_from(state["options"]),
            _lacks_approach=state["lacks_approach"],
            _cranes=machines_from(state.get("cranes", ())),
        )

    def _repr_html_(self) -> str:
        from crp._write.pictures.notebook import framed

        return framed(self.to_html(), runs_scripts=True)

    def __repr__(self) -> str:
        counts = f"{counted(len(self.moves), 'move')}, {counted(self.relocations, 'relocation')}"
        left = f", {len(self.unplanned):,} unplanned" if self.unplanned else ""
        if any(work.is_cut_short for work in self._work.values()):
            left += ", cut short by the time limit"
        if self._lacks_approach:
            left += ", the approach not counted"
        return f"<YardPlan {counts}, {self.seconds:,.0f} s{left}>"


def _no_approach() -> str:
    return (
        "the crane's place is not known, so its approach is not counted (see "
        f"{spelled('crane_at')})"
    )


def machines_of(cranes: TableSource | None, crane: Crane) -> tuple[Machine, ...]:
    if cranes is None:
        return ()
    from crp._read.cranes import read_machines

    return read_machines(cranes, crane)


def history_of(history: TableSource | Log | None, inventory: Inventory) -> VisitLog | None:
    if history is None:
        return None
    from crp._read.log.files import history_log

    return history_log(plain_log(history), inventory.date_order)


def plan_each_block(
    yard: Yard, options: PlanOptions, executor: Executor | None = None, progress: bool = False
) -> Generator[BlockWork, None, None]:
    """Every plan for a yard is made here. Each block's comes as soon as it is finished."""
    from crp._solving.yards.planning import plan_blocks

    return plan_blocks(options.blocks_of(yard._inventory), options, executor, progress)
