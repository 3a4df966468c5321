"""`Yard` and `YardPlan`.

They hold the model's data, and call the layers below for each job. Those layers are imported inside
the methods, which keeps `import crp` quick.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any

from crp._api.keywords import Options
from crp._api.log import plain_log
from crp._model.bay import Bay
from crp._model.checks import flag
from crp._model.entry import Rejected
from crp._model.errors import CrpError
from crp._model.labels import counted
from crp._model.pickling import PickledByFields
from crp._model.yard.block import block_of, listed_bays
from crp._model.yard.container import Container, Departure
from crp._model.yard.crane import DEFAULT_CRANE, Crane, checked_crane
from crp._model.yard.inventory import Inventory
from crp._model.yard.moves import YardMove
from crp._model.yard.options import (
    AdviceOptions,
    PlanOptions,
    checked_advice_options,
    checked_departure,
    checked_night_budget,
    checked_plan_options,
)
from crp._model.yard.plan import BlockWork, YardSimulation
from crp._model.yard.replay import replayed
from crp._model.yard.visits import Log
from crp._model.yard.windows import Window

if TYPE_CHECKING:
    from crp._write.yard.report import PlanReport

NO_APPROACH = "the crane's place is not known, so its approach is not counted (see --crane-at)"


@dataclass(frozen=True, repr=False)
class Yard(PickledByFields):
    """Blocks of containers, with their ground and stacking rules. Each block has one crane.

    Get one from `read_yard`, `Yard.from_layout` or `Yard.from_stacks`. A yard never changes: a
    plan's `after` is a new one. `yard[id]` is a `Container`, and raises a `KeyError` that is also a
    `CrpError` for an unknown id. `len(yard)`, `id in yard` and iteration work too.

    Examples:
        >>> yard = Yard.from_stacks([[[1, 3], [2]], [[4], []]], max_height=3)
        >>> yard["1-1-2"][:3]
        ('1-1-2', Slot(block='', bay='1', row='1', tier=2), 3)
    """

    _inventory: Inventory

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
        layout: str | os.PathLike[str] | Iterable[Any],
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
        keywords = dict(locals())
        from crp._read.keywords import reading
        from crp._read.yard.empty import empty_yard

        if layout is None:
            raise CrpError("the layout must be a file, a frame or rows, not None")
        with reading(keywords, []) as checked:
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
        _, container = self._inventory.locate(id_)
        return container

    def __contains__(self, id_: object) -> bool:
        return bool(self._inventory.alike(id_))

    def __iter__(self) -> Iterator[Container]:
        return iter(self.containers)

    def __len__(self) -> int:
        return len(self.containers)

    def __hash__(self) -> int:
        return hash(tuple((box.id, box.slot) for box in self.containers))

    def __repr__(self) -> str:
        blocks = counted(len(self._inventory.blocks), "block")
        return f"<Yard of {counted(len(self), 'container')} in {blocks}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from f137c88 holds the inventory's fields directly.
        if "_blocks" in state:
            names = ("_blocks", "_strays", "_rules", "_notes", "_date_order")
            state = {"_inventory": Inventory(*(state[name] for name in names))}
        vars(self).update(state)

    def bays(self) -> list[Bay]:
        """Splits the yard into bays, for `solve`, `premarshal` and the other functions on one bay.

        Returns:
            Each bay that holds a container. One that cannot stand alone is left out, with a
                warning. In a yard without departures, all containers get the same priority.
        """
        entries = list(self._inventory.entries())
        for entry in entries:
            if isinstance(entry, Rejected):
                warnings.warn(f"{entry.name} is left out: {entry.error}", stacklevel=2)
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
        executor: Any = None,
        progress: bool = False,
    ) -> YardPlan:
        """Plans each block's departures, in order, in as few crane seconds as it can find.

        Args:
            until: The last departure to serve. The later ones still decide where containers go.
            crane: The crane's times.
            between_bays: When a container may leave its bay: `"never"`, `"needed"` or `"freely"`.
            time_limit: Seconds for the whole call. Without it, the plan depends only on the yard
                and the arguments.
            effort: Scales the work on each block. The default is 1.
            threads: How many threads to use. `None` uses every core.
            executor: A `concurrent.futures.Executor` or a Dask client to plan the blocks on.
            progress: Whether to show a progress bar on stderr.

        Returns:
            The plan. A container that is faulty, is due and has no slot, or cannot be dug out is in
                its `unplanned`.

        Raises:
            FormatError: It depends on the order of day and month which departures `until` takes.
            CrpError: The yard has no departures, or an argument is wrong.
        """
        from crp._read.yard.arguments import departure_in

        options = checked_plan_options(crane, between_bays, time_limit, effort, threads)
        options = options._replace(until=departure_in(self._inventory, until))
        return self._plan(options, executor, progress)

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
        executor: Any = None,
        progress: bool = False,
        history: Any = None,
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

        Returns:
            A plan of relocations alone, which has none unless they save time. Its `saved` is by
                how much `retrieve` is quicker on its `after`, with the same arguments. Where the
                history must tell of some departures, it is the saving to expect.

        Raises:
            CrpError: The yard has no departures and no history, or an argument is wrong.
        """
        options = checked_plan_options(crane, between_bays, time_limit, effort, threads)
        night = checked_night_budget(budget, seconds)
        log = _history_of(history, self._inventory)
        options = options._replace(night=night, window=Window.parse(window), history=log)
        return self._plan(options, executor, progress)

    def _holding(self, inventory: Inventory) -> Yard:
        return self if inventory is self._inventory else Yard(inventory)

    def _dated(self, known: Sequence[object]) -> Yard:
        """The yard for work that needs true dates. `known` are the call's other dates."""
        return self._holding(self._inventory.with_true_dates(known))

    def _plan(self, options: PlanOptions, executor: Any, progress: bool) -> YardPlan:
        from crp._solving.yard.planning import plan_blocks

        work = plan_blocks(options.blocks_of(self._inventory), options, executor, progress)
        return YardPlan(self, options.crane, dict(enumerate(work)), options)

    def dig(
        self,
        id: str | int | Sequence[str | int],
        *,
        window: str | float | timedelta | None = None,
        policy: str = "auto",
        crane: Crane = DEFAULT_CRANE,
        between_bays: str = "needed",
        history: Any = None,
        crane_at: str | Sequence[str] | None = None,
    ) -> YardPlan:
        """Advises on a truck that has come: where should the containers above the wanted one go?

        Args:
            id: The container that the truck has come for, or a list for several trucks. Those
                are served from the highest down.
            window: A span such as `"4h"`. The trucks of one window may come in any order.
                Without it, only those with equal departures may.
            policy: `"auto"`, `"exact"`, `"em"`, `"eri"` or `"leveling"`.
            crane: As for `retrieve`.
            between_bays: As for `retrieve`.
            history: A log, as for `backtest`. It tells how long a container with no departure
                is likely to stay.
            crane_at: The bay where each crane is, as in `"A-12"`. A plan's `after` knows that of
                each crane that has moved. Where it is not known, the approach is not counted.

        Returns:
            For each container its relocations, and then its retrieval.

        Raises:
            InfeasibleBay: There is no room to dig the container out.
            InvalidBay: Its stack is faulty in the export.
            CrpError: The yard has no such container, or an argument is wrong.
        """
        from crp._solving.yard.advice import dig

        options = checked_advice_options(policy, window, crane, between_bays)
        options = with_history(options, history, self._inventory)
        yard = self._dated(options.known_dates()) if options.needs_true_dates else self
        yard = yard._holding(yard._inventory.with_cranes(crane_at))
        work = dig(yard._inventory, id if isinstance(id, list | tuple) else [id], options)
        if doubt := yard._inventory.unknown_places():
            warnings.warn(doubt, stacklevel=2)
        return _advice(yard, crane, work)

    def place(
        self,
        container: Container,
        *,
        window: str | float | timedelta | None = None,
        crane: Crane = DEFAULT_CRANE,
        between_bays: str = "needed",
        history: Any = None,
        crane_at: str | Sequence[str] | None = None,
    ) -> YardPlan:
        """Advises on an arrival: which legal slot should cost the fewest crane seconds?

        Args:
            container: The arrival, with its departure if that is known. It needs its `size` if
                the yard knows any lengths, and its `weight` under a weight step.
            window: As for `dig`.
            crane: As for `retrieve`.
            between_bays: As for `retrieve`.
            history: As for `dig`.
            crane_at: As for `dig`.

        Returns:
            A plan of one move.

        Raises:
            InfeasibleBay: No slot is legal. The message names the rule.
            CrpError: The container is in the yard already, it is a reefer or dangerous and nothing
                tells the ground for that, or an argument is wrong.
        """
        from crp._read.yard.arguments import (
            check_no_cargo_in_groups,
            checked_container,
            departure_in,
        )
        from crp._solving.yard.advice import place

        options = checked_advice_options("auto", window, crane, between_bays)
        options, box = with_history(options, history, self._inventory), checked_container(container)
        check_no_cargo_in_groups(box)
        departure = departure_in(self._inventory, box.departure)
        box = box._replace(departure=departure, arrival=checked_departure(box.arrival))
        yard = self
        if options.needs_true_dates or departure is not None:
            yard = self._dated([departure, box.arrival, *options.known_dates()])
        yard, doubts = yard._holding(yard._inventory.with_cranes(crane_at)), list[str]()
        work = place(yard._inventory, box, options, doubts.append)
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=2)
        return _advice(yard, crane, work)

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
    ) -> YardSimulation:
        """Empties the yard by `dig` many times, with each window's trucks in a random order.

        Args:
            policy: As for `dig`.
            window: As for `dig`.
            runs: How many orders to try. By default, enough to bring the mean within 1%.
            seed: The same seed gives the same orders, whatever the policy.
            crane: As for `retrieve`.
            between_bays: As for `retrieve`.
            threads: As for `retrieve`.

        Returns:
            The relocations and the crane seconds to expect.

        Raises:
            CrpError: An argument is wrong.
        """
        from crp._solving.yard.simulation import simulate

        options = checked_advice_options(policy, window, crane, between_bays)
        yard = self._dated([]) if options.needs_true_dates else self
        return simulate(yard._inventory, options, runs, seed, threads)

    def verify(self, moves: Any, *, crane: Crane = DEFAULT_CRANE, in_order: bool = True) -> float:
        """Replays anyone's moves under every rule. They need not serve every departure.

        Args:
            moves: A `YardPlan`, or a list of `YardMove` or of `(container, source, target)`.
            crane: The crane's times.
            in_order: Whether each block must serve its earlier departures first.

        Returns:
            The crane seconds that the moves take.

        Raises:
            InvalidPlan: A move is impossible or breaks a rule. The message names the step.
        """
        crane, in_order = checked_crane(crane), flag("in_order", in_order)
        by_block = replayed(self._inventory.blocks, moves, crane, in_order)
        return sum((move.seconds for made in by_block.values() for move in made), 0.0)

    def to_html(self) -> str:
        """Draws the yard.

        Returns:
            A page with each block from above. It needs no other file and no network.
        """
        from crp._write.yard.page import yard_page

        return yard_page(self._inventory)


@dataclass(frozen=True, repr=False)
class YardPlan(PickledByFields):
    """Each crane's moves. Made by a `Yard`'s `retrieve`, `premarshal`, `dig` and `place`.

    Attributes:
        yard: The yard before the moves.
        crane: The crane that the moves are timed with.

    Examples:
        >>> plan = Yard.from_stacks([[[1, 2], []]], max_height=2).retrieve()
        >>> plan.relocations, round(plan.seconds, 1), len(plan.after)
        (1, 98.4, 0)
    """

    yard: Yard
    crane: Crane
    # Keyed by the block's index in the yard. Advice has only one block.
    _work: Mapping[int, BlockWork]
    # Advice has none, and nor has a plan from a pickle of f137c88.
    _options: PlanOptions | None = field(default=None, compare=False)
    # Whether it is advice for a crane whose place was not known.
    _lacks_approach: bool = field(default=False, compare=False)

    @cached_property
    def moves(self) -> tuple[YardMove, ...]:
        """Every move, block by block, in each crane's order."""
        return tuple(move for work in self._work.values() for move in work.moves)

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
        from crp._write.yard.report import caveats

        return tuple(caveats(list(self._work.values()), self._options))

    @cached_property
    def after(self) -> Yard:
        """The yard once the moves are made."""
        inventory = inventory_of(self.yard)
        blocks = list(inventory.blocks)
        for index, work in self._work.items():
            blocks[index] = blocks[index].after(work.moves)
        return Yard(replace(inventory, blocks=tuple(blocks)))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the plan as `crp plan --output` would.

        Args:
            path: Its suffix chooses the format. `.csv`, `.xlsx` and `.parquet` give the work list,
                `.json` and `.jsonl` a record for each block, `.html` a page and `.txt` a summary.

        Raises:
            CrpError: The suffix is none of those, or the file cannot be written.
        """
        from crp._write.files import save
        from crp._write.yard.formats import FORMATS

        save(self._report(), FORMATS, path)

    def to_arrow(self) -> Any:
        """Gives the work list to pandas, polars or DuckDB.

        Returns:
            A `pyarrow.Table` with a row for each move.

        Raises:
            CrpError: pyarrow is not installed.
        """
        from crp._write.yard.work_list import arrow_table

        return arrow_table(self._report())

    def to_html(self) -> str:
        """Draws the plan.

        Returns:
            A page that replays the moves. It needs no other file and no network.
        """
        from crp._write.yard.page import plan_report_page

        return plan_report_page(self._report())

    def _report(self) -> PlanReport:
        from crp._write.yard.report import PlanReport

        inventory, results = inventory_of(self.yard), list(self._work.values())
        notes = [*inventory.notes, *[NO_APPROACH] * self._lacks_approach]
        return PlanReport(results, self.crane, self._options, inventory.rules, notes, warnings.warn)

    def _repr_html_(self) -> str:
        from crp._write.pictures.notebook import framed

        return framed(self.to_html(), runs_scripts=True)

    def __repr__(self) -> str:
        counts = f"{counted(len(self.moves), 'move')}, {counted(self.relocations, 'relocation')}"
        left = f", {len(self.unplanned):,} unplanned" if self.unplanned else ""
        if any(work.is_cut_short for work in self._work.values()):
            left += ", cut short by the time limit"
        left += ", the approach not counted" * self._lacks_approach
        return f"<YardPlan {counts}, {self.seconds:,.0f} s{left}>"


def _advice(yard: Yard, crane: Crane, work: Mapping[int, BlockWork]) -> YardPlan:
    lacks_approach = any(part.block.lacks_crane for part in work.values())
    if lacks_approach:
        from logging import getLogger

        getLogger("crp").info(NO_APPROACH)
    return YardPlan(yard, crane, work, None, lacks_approach)


def with_history(options: AdviceOptions, history: Any, inventory: Inventory) -> AdviceOptions:
    """The options, with all that departures are to be forecast from."""
    if history is None and not any(block.has_surprises for block in inventory.blocks):
        return options
    return options.going_by_times(_history_of(history, inventory), inventory)


def _history_of(history: Any, inventory: Inventory) -> Log | None:
    if history is None:
        return None
    from crp._read.log.files import history_of

    return history_of(plain_log(history), inventory.date_order)


def inventory_of(yard: Yard) -> Inventory:
    return yard._inventory


def work_of(plan: YardPlan) -> list[BlockWork]:
    """Each crane's part of the plan."""
    return list(plan._work.values())
