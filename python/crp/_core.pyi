"""The Rust extension. `make lint` checks this file against it with `stubtest`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum
from typing import Protocol, TypeAlias, final, overload

import numpy as np
from numpy.typing import NDArray

from crp._model.bays.bay_array import BayArray
from crp._model.bays.core_forms import CoreBay
from crp._model.bays.request import Request
from crp._model.yards import moves
from crp._model.yards.block import Placement
from crp._model.yards.container import Container
from crp._model.yards.fleet import Member
from crp._model.yards.ground import GroundBay
from crp._model.yards.options import AdviceOptions, NightBudget, PlanOptions
from crp._model.yards.rules import Cargo, Limits
from crp._model.yards.visits import VisitInfo
from crp._model.yards.windows import Span
from crp._solving.generate import Recipe
from crp._solving.yards import knowledge
from crp._solving.yards.shifts import PlannedJob

VERSION: str

# Errors and stopping

@final
class Fault:
    kind: str
    message: str
    stack: int
    tier: int
    needed_height: int | None

class Failure(Exception):
    """Its argument is a `Fault`. If one of many bays has it, that bay's index follows."""

@final
class StopFlag:
    """Once it is set, the core raises `crp.Cancelled` on each thread that watches it."""

    def __new__(cls) -> StopFlag: ...
    def set(self) -> None: ...
    def is_set(self) -> bool: ...
    def watch(self, is_task: bool) -> None:
        """A task watches nothing else, so it never waits for the GIL."""

    def unwatch(self) -> None: ...

def must_stop() -> bool:
    """Whether some flag that this thread watches is set."""

# One bay. `steps` are packed relocations: a source and a target, each of 16 bits, little-endian.

_Pair: TypeAlias = tuple[int | None, int | None]

class _Backend(Protocol):
    @property
    def force_portable(self) -> bool: ...
    @property
    def force_wide(self) -> bool: ...

@final
class Settings:
    def __new__(cls, request: Request, backend: _Backend) -> Settings: ...

@final
class Solution:
    steps: bytes
    relocations: int
    lower_bound: int

@final
class Metrics:
    nbc: int
    nob: int
    pob: int
    hob: int
    lwb: int
    expected_rehandles: float

def methods() -> list[str]: ...
def solve(bay: CoreBay, settings: Settings) -> Solution: ...
def crane_moves(bay: CoreBay, steps: bytes) -> list[tuple[int, int | None]]:
    """The source and the target of every move, with the retrievals filled in."""

def verify(bay: CoreBay, moves: Sequence[_Pair], restricted: bool) -> int: ...
def lower_bound(bay: CoreBay, settings: Settings) -> int: ...
def metrics(bay: CoreBay) -> Metrics: ...
def improve(bay: CoreBay, moves: Sequence[_Pair], settings: Settings) -> Solution:
    """The moves must be a valid plan. Under restricted rules the bay must have no ties."""

def generate(recipe: Recipe, index: int) -> list[list[int]]: ...
def generate_into(recipe: Recipe, array: NDArray[np.int32]) -> None:
    """Fills an array of zeros with the first bays."""

def estimate(bay: CoreBay, settings: Settings) -> int | None: ...
def backend(bay: CoreBay, settings: Settings) -> str:
    """Which storage and instructions serve this bay, such as `packed-vector`."""

# Pre-marshalling

@final
class Offer:
    plan: int
    moves: int
    lower_bound: int
    bound_for_more: int | None

@final
class Curve:
    plans: list[bytes]
    offers: list[Offer]

def premarshal(bay: CoreBay, goal: CoreBay | None, settings: Settings) -> Solution: ...
def curve(bay: CoreBay, budget: int, settings: Settings) -> Curve: ...
def share_budget(curves: list[list[int]], budget: int) -> list[int]: ...
def verify_goal(bay: CoreBay, moves: Sequence[_Pair], goal: CoreBay | bool) -> int:
    """The goal is a bay, or else whether the plan must end sorted."""

# Trucks in an unknown order

@final
class Simulation:
    mean: float
    error: float
    lower_bound: float

def dig(bay: CoreBay, stack: int, tier: int, policy: str, backend: _Backend) -> list[int]:
    """The target of each relocation. Tiers count from 1."""

def simulate(bay: CoreBay, policy: str, runs: int, seed: int, backend: _Backend) -> Simulation: ...
def place(
    bay: CoreBay, priority: int | None, to_come: int, mix: dict[int | None, float], windows: bool
) -> int: ...

# Learning

@final
class Env:
    def __new__(cls, bays: _Bays, stacks: int, tiers: int, restricted: bool) -> Env: ...
    def reset(self) -> None: ...
    def state(self) -> NDArray[np.int32]: ...
    def done(self) -> NDArray[np.bool_]: ...
    def relocations(self) -> NDArray[np.int64]: ...
    def digs(self) -> list[int | None]: ...
    def restore(
        self, state: NDArray[np.int32], relocations: list[int], digs: list[int | None]
    ) -> None: ...
    def fill_mask(self, mask: NDArray[np.bool_]) -> None:
        """The mask must be all false."""

    def step(self, sources: NDArray[np.int64], targets: NDArray[np.int64]) -> int | None:
        """Returns the first bay whose move is illegal, if any is. Then no move is made."""

def fill_action_values(
    bays: _Bays, settings: Settings, values: NDArray[np.float64], proven: NDArray[np.bool_]
) -> None:
    """Writes only the cells of legal moves."""

def scored_beam(
    bay: CoreBay,
    settings: Settings,
    tiers: int,
    width: int,
    score: Callable[[NDArray[np.int32]], NDArray[np.float64]] | None,
) -> Solution: ...

# Many bays

_Bays: TypeAlias = BayArray | Iterable[CoreBay]
"""An array's cells must be C-contiguous and in the machine's byte order."""
_Progress: TypeAlias = Callable[[int], object] | None

@final
class ResultArrays:
    relocations: NDArray[np.int64]
    lower_bounds: NDArray[np.int64]
    seconds: NDArray[np.float64]
    step_ends: NDArray[np.uintp]
    steps: NDArray[np.uint16]

@final
class Results:
    def faults(self) -> dict[int, Fault]: ...
    def solutions(self) -> list[Solution | None]: ...
    def seconds(self) -> list[float]: ...
    def take_arrays(self) -> ResultArrays:
        """Hands the results over without a copy, and leaves this object empty."""

@final
class FlatMoves:
    counts: NDArray[np.int64]
    sources: NDArray[np.int16]
    targets: NDArray[np.int16]
    lifted: NDArray[np.int64]

@final
class MetricArrays:
    nbc: NDArray[np.int64]
    nob: NDArray[np.int64]
    pob: NDArray[np.int64]
    """-1 where it does not fit."""
    hob: NDArray[np.int64]
    lwb: NDArray[np.int64]
    expected_rehandles: NDArray[np.float64]

def solve_bays(bays: _Bays, settings: Settings, progress: _Progress) -> Results: ...
def lower_bounds(bays: _Bays, restricted: bool) -> NDArray[np.int64]: ...
def metric_arrays(bays: _Bays) -> MetricArrays: ...
def verify_each(
    bays: _Bays,
    offsets: NDArray[np.uintp],
    sources: NDArray[np.int64],
    targets: NDArray[np.int64],
    restricted: bool,
    ends_sorted: bool | None,
) -> NDArray[np.int64]:
    """`ends_sorted` is `None` for plans that empty their bays."""

def flat_moves(
    stack_counts: list[int],
    heights: NDArray[np.uintp],
    priorities: NDArray[np.int64],
    step_counts: list[int],
    steps: NDArray[np.uint16],
    empties: bool,
) -> FlatMoves:
    """`counts` has each bay's number of moves, and `lifted` each move's index in `priorities`."""

# JSON Lines

@final
class TextRun(Sequence[str]):
    """Lines of ASCII text, held without a Python string for each."""

    def __new__(cls, begun: str, text: str) -> TextRun: ...
    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, index: int, /) -> str: ...
    @overload
    def __getitem__(self, index: slice, /) -> TextRun: ...
    def characters(self) -> int: ...
    def may_have_blanks(self) -> bool: ...

def detect_encoding(sample: bytes) -> str:
    """The encoding that a browser would take, by its name in the WHATWG's standard."""

@final
class Workbook:
    """An xlsx file. It raises `ValueError` where it is damaged."""

    def __new__(cls, content: bytes) -> Workbook: ...
    def sheets(self) -> list[tuple[str, bool]]:
        """Each worksheet's name, and whether it is visible."""
    def counts_from_1904(self) -> bool: ...
    def cells(self, sheet: str, is_uncalculated: bool) -> SheetCells:
        """An error, and a formula with no value, become a text that starts with `#`."""

@final
class SheetCells:
    """The filled cells of a sheet. Rows and columns count from 0, and blank ones are left out."""

    @property
    def rows(self) -> list[int]: ...
    @property
    def columns(self) -> list[int]: ...
    @property
    def merges(self) -> list[tuple[tuple[int, int], tuple[int, int]]]:
        """The row and the column of each merge's first cell, and of its last."""
    def grid(self) -> list[list[object]]: ...

class _BayLines(Protocol):
    """`crp._read.bays.json_bays.BayLines` explains the fields."""

    @property
    def name(self) -> str: ...
    @property
    def height(self) -> object: ...
    @property
    def numbers(self) -> int | Sequence[int]: ...
    @property
    def rows(self) -> object: ...
    @property
    def ignored_keys(self) -> list[str]: ...

@final
class Leftover:
    """A line that is left to Python: its index, and the byte or row where its output belongs."""

    index: int
    offset: int

@final
class Summary:
    leftovers: list[Leftover]
    optimal: int
    assumed_height: bool
    """Whether some bay had no height limit, and got the usual one."""

@final
class PlanColumns:
    """`rust/crp-lines/src/plan_columns.rs` explains the arrays."""

    name_ends: NDArray[np.int32]
    names: NDArray[np.uint8]
    max_heights: NDArray[np.int64]
    relocations: NDArray[np.int64]
    lower_bounds: NDArray[np.int64]
    seconds: NDArray[np.float64]
    fingerprints: NDArray[np.uint8]
    blockers: NDArray[np.int64]
    move_ends: NDArray[np.int32]
    sources: NDArray[np.int16]
    targets: NDArray[np.int16]
    priorities: NDArray[np.int64]
    stays: NDArray[np.bool_]
    has_id: NDArray[np.bool_]
    id_ends: NDArray[np.int32]
    ids: NDArray[np.uint8]

@final
class Finished:
    fingerprint: str
    status: str
    relocations: int

def answer_in_lines(
    bays: _BayLines, settings: Settings, method: str, fingerprinted: str
) -> tuple[bytes, Summary]: ...
def answer_in_columns(
    bays: _BayLines, settings: Settings, fingerprinted: str
) -> tuple[PlanColumns, Summary]: ...
def check_lines(
    bays: _BayLines, plans: Sequence[str], restricted: bool, goal: str | None
) -> tuple[bytes, Summary]: ...
def fingerprints(bays: _BayLines, fingerprinted: str) -> list[str | None]: ...
def finished(line: bytes) -> Finished | None: ...
def record_line(head: Mapping[str, object], ending: str | Mapping[str, object]) -> bytes: ...

# A yard. Containers and stacks are given by their indices.

class Breach(Enum):
    """Why a move cannot be made. A member's value is the message.

    Each line of the table in `yard/rules/mod.rs` adds a member to these.
    """

    NOTHING = ...
    BURIED = ...
    SAME_STACK = ...
    GROUND_TAKEN = ...

@final
class Ground:
    def __new__(
        cls,
        bays: Sequence[GroundBay],
        nearby: Sequence[Sequence[int]],
        rows: Sequence[float],
        limits: Sequence[Limits],
        height_limit: int,
        weight_step: int | None,
        faulty: Sequence[int],
    ) -> Ground: ...

@final
class StackMove:
    source: int | None
    target: int | None

@final
class TimedMove:
    container: int
    from_tier: int | None
    to_tier: int | None
    seconds: float
    approach: float

@final
class Replay:
    moves: list[TimedMove]
    breach: Breach | None

@final
class BlockPlan:
    moves: list[StackMove]
    unserved: list[int]

@final
class Feasibility:
    moves: list[StackMove] | None
    is_impossible: bool

@final
class NightPlan:
    moves: list[StackMove]
    saved: float

@final
class Block:
    """A block with its order of departure. Containers go by their places in its list."""

    def replay(
        self,
        stints: Sequence[moves.Stint],
        moves: Sequence[moves.StackMove],
        stint_of_each: Sequence[int],
    ) -> Replay: ...
    def retrieve(self, options: PlanOptions, until: int | None) -> BlockPlan:
        """The moves up to the last retrieval of the turn `until`."""

    def search_all_moves(self, options: PlanOptions) -> Feasibility:
        """Any plan that serves every departure, or a proof that there is none, if it is small."""

    def housekeep(
        self,
        day: Sequence[moves.StackMove],
        options: PlanOptions,
        budget: NightBudget,
    ) -> list[NightPlan]:
        """Nights within the budget, each longer and estimated to save more against `day`."""

    def breaches(self) -> dict[int, Breach]:
        """The containers that could not be put down where they are."""

class _PastVisit(Protocol):
    @property
    def visit(self) -> int: ...
    @property
    def info(self) -> VisitInfo: ...
    @property
    def until(self) -> float: ...
    @property
    def has_left(self) -> bool: ...

@final
class Tuner:
    def to_plain(self) -> dict[str, object]: ...
    @staticmethod
    def from_plain(state: dict[str, object]) -> Tuner: ...

@final
class Memory:
    def __new__(cls, visits: Iterable[_PastVisit], end: float) -> Memory: ...
    def to_bytes(self) -> bytes: ...
    @staticmethod
    def from_bytes(bytes: bytes) -> Memory: ...

@final
class BlockState:
    def __new__(
        cls,
        ground: Ground,
        placements: Sequence[Placement],
        containers: Sequence[Container],
        ids: Sequence[str],
    ) -> BlockState: ...
    def is_same(self, other: BlockState) -> bool: ...
    def listing(self) -> tuple[list[Container], list[tuple[int, int, int]]]:
        """The containers as they were told, and the index, stack and tier of each that moved."""

    def with_turns(self, turns: Sequence[int | None]) -> Block: ...

@final
class Resident:
    """A container as the yard holds it now. It is good only until the yard changes."""

    block: int
    number: int
    stack: int
    tier: int
    container: Container
    """As it was told, so its own slot may be out of date."""
    cargo: Cargo

@final
class CraneState:
    block: int | None
    stack: int | None
    is_at_truck: bool
    is_far: bool
    asked_at: float
    free_at: float

@final
class Yard:
    def __new__(
        cls,
        blocks: Sequence[BlockState],
        crews: Sequence[Sequence[Member]],
        places: Sequence[tuple[int, moves.CraneStop] | None],
        queues: Sequence[tuple[float, float]] = ...,
        zones: Sequence[tuple[int, bool, int, float, float]] = ...,
    ) -> Yard: ...
    def blocks(self) -> list[BlockState]: ...
    def cranes(self) -> list[CraneState]: ...
    def zones(self) -> list[tuple[int, bool, int, float, float]]: ...
    def share_out(self, jobs: Sequence[Sequence[PlannedJob]]) -> list[list[tuple[int, float]]]:
        """For each move of each block, its machine's number and its start."""

    def find(self, id: str) -> list[Resident]: ...
    def residents(self, block: int) -> list[Resident]: ...
    def after(
        self, moves: Sequence[tuple[int, int, moves.StackMove, moves.Newcomer | None]]
    ) -> Yard:
        """A fork on which each move is made in its block, by its seat. No rule is checked."""

@final
class KnownVisit:
    number: int
    arrival: float
    expected: float | None
    groups: list[int]
    window: float
    moved_at: float
    booked_at: float
    turn: int | None

@final
class Knowledge:
    def __new__(
        cls,
        block: BlockState,
        visits: Sequence[knowledge.KnownVisit] | None,
        order: knowledge.Order | None,
    ) -> Knowledge: ...
    def is_of(self, block: BlockState) -> bool: ...
    def updated(
        self, block: BlockState, visit_of: Callable[[Container], knowledge.KnownVisit]
    ) -> Knowledge:
        """The visits of a later state of its block. `visit_of` is asked only of new containers."""

@final
class LiveMove:
    container: Container
    block: int
    source: int | None
    from_tier: int
    target: int | None
    to_tier: int
    seconds: float
    approach: float
    crane: int
    start: float

@final
class Served:
    moves: list[LiveMove]
    stuck: int | None
    """The index of the first of those wanted that cannot be dug out. None is then served."""

@final
class Correction:
    refusal: str | None
    free_tier: int | None
    sinking: list[Container]
    breach: Breach | None

@final
class SimulatedRun:
    relocations: int
    seconds: float
    unserved: list[Container]

@final
class LiveYard:
    """`cargoes` has an item for each block, which is `None` for one to keep out of."""

    def __new__(
        cls,
        yard: Yard,
        knowledge: Sequence[Knowledge],
        memory: Memory,
        tuner: Tuner | None,
        options: AdviceOptions,
        cranes: int,
        earlier: LiveYard | None,
    ) -> LiveYard: ...
    def __len__(self) -> int: ...
    def fork(self) -> LiveYard: ...
    def tuner(self) -> Tuner: ...
    def yard(self) -> Yard: ...
    def find(self, id: str) -> list[Resident]: ...
    def goes_by_order(self) -> bool: ...
    def median_turn(self, block: int) -> float | None: ...
    def visit(self, resident: Resident) -> KnownVisit: ...
    def memory(self) -> Memory: ...
    def choose_stack(
        self,
        visit: knowledge.KnownVisit,
        cargoes: Sequence[Cargo | None],
        spans: Sequence[Span | None] | None,
    ) -> tuple[int, int] | None:
        """The block and the stack. With `spans`, it goes by each block's order."""

    def refusals(self, cargoes: Sequence[Cargo | None]) -> list[Breach]: ...
    def store(
        self,
        arrival: moves.Newcomer,
        visit: knowledge.KnownVisit,
        block: int,
        stack: int,
        is_fact: bool,
    ) -> LiveMove | None: ...
    def retrieve(self, wanted: Sequence[Resident], now: float) -> Served: ...
    def repeat(
        self, containers: Sequence[Resident], targets: Sequence[int | None], now: float
    ) -> list[LiveMove] | None:
        """Each container goes to its target, or leaves if it has none."""

    def check(self, resident: Resident, place: moves.YardSlot, cargo: Cargo) -> Correction:
        """What `correct` would do."""

    def correct(
        self, resident: Resident, place: moves.YardSlot, told: moves.Newcomer, now: float
    ) -> None: ...
    def expect(
        self, resident: Resident, told: moves.Newcomer, visit: knowledge.KnownVisit
    ) -> None: ...
    def housekeep(
        self, block: int, budget: NightBudget, time_limit: float | None
    ) -> list[NightPlan]:
        """As `Block.housekeep`, for the departures that it foresees."""

    def simulate(
        self, block: int, night: Sequence[moves.StackMove], seeds: Sequence[int]
    ) -> list[SimulatedRun]:
        """The day after the night's moves, for an order that is drawn with each seed."""

class _Visit(Protocol):
    @property
    def cargo(self) -> Cargo: ...
    @property
    def info(self) -> VisitInfo: ...
    @property
    def departure(self) -> float | None: ...

class _Categories(Protocol):
    @property
    def columns(self) -> Sequence[int]: ...
    @property
    def day(self) -> float | None: ...
    @property
    def midnight(self) -> float: ...

class _Trial(Protocol):
    @property
    def policy(self) -> str: ...
    @property
    def categories(self) -> _Categories: ...
    @property
    def weights(self) -> Mapping[str, float] | None: ...
    @property
    def visits(self) -> int | None: ...
    @property
    def has_hindsight(self) -> bool: ...

class _ActualMove(Protocol):
    @property
    def time(self) -> float: ...
    @property
    def visit(self) -> int: ...
    @property
    def source(self) -> moves.YardSlot | None: ...
    @property
    def target(self) -> moves.YardSlot | None: ...

@final
class OpeningSlot:
    block: int
    stack: int
    tier: int

@final
class PolicyRun:
    packed: bytes
    schedule: bytes
    turned_away: list[int]
    changes: list[tuple[float, str, list[int]]]

@final
class Totals:
    moves: int
    transfers: int
    departures: int
    relocations: int
    seconds: float
    busiest: float
    mean_wait: float
    long_wait: float
    longest_wait: float
    def __new__(cls, packed: bytes, schedule: bytes, since: float) -> Totals: ...
    @staticmethod
    def by_crane(packed: bytes, schedule: bytes, since: float) -> dict[int, Totals]: ...

_Slot: TypeAlias = tuple[int, int, int]
"""A block, a stack and a tier."""
_Chooser: TypeAlias = Callable[
    [int, _Slot | None, float, list[tuple[_Slot, float, tuple[int, ...], int]]], int
]
"""It takes a visit, its slot, the time, and for each legal slot its travel, the visits that it
buries and the slots that it strands."""

@final
class Backtest:
    def __new__(
        cls,
        grounds: list[Ground],
        visits: Iterable[_Visit],
        own_slots: Sequence[moves.YardSlot | None],
        crews: Sequence[Sequence[Member]],
        between_bays: str,
    ) -> Backtest: ...
    def opening(self) -> list[OpeningSlot | None]: ...
    def run(self, trial: _Trial, seed: int, lift: float) -> PolicyRun: ...
    def run_by(self, choose: _Chooser) -> PolicyRun:
        """Replays it as under a simple rule, but `choose` gives the place of each slot."""

    def progress(self) -> int: ...
    def tuned(self, history: Memory, seed: int, lift: float) -> Tuner: ...
    def timed(self, moves: Sequence[_ActualMove]) -> PolicyRun: ...
