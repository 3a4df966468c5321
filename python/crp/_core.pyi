"""The Rust extension. `make lint` checks this file against it with `stubtest`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum
from typing import Any, Protocol, TypeAlias, final, overload

import numpy as np
from numpy.typing import NDArray

from crp._model.core_forms import CoreBay
from crp._model.request import Request
from crp._model.yard import moves
from crp._model.yard.block import Placement
from crp._model.yard.crane import Crane
from crp._model.yard.ground import GroundBay
from crp._model.yard.options import NightBudget, PlanOptions
from crp._model.yard.rules import Cargo, Limits
from crp._model.yard.visits import VisitInfo
from crp._model.yard.windows import Span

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
    """Its one argument is a `Fault`."""

@final
class Cancel:
    """Stops the calls that were given it, on any thread."""

    def __new__(cls) -> Cancel: ...
    def set(self) -> None: ...
    def is_set(self) -> bool: ...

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
def generate(
    stacks: int, max_height: int, containers: int, duplicates: bool, seed: int, index: int
) -> list[list[int]]: ...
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

def premarshal(
    bay: CoreBay, goal: CoreBay | None, settings: Settings, cancel: Cancel | None
) -> Solution: ...
def curve(bay: CoreBay, budget: int, settings: Settings, cancel: Cancel | None) -> Curve: ...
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

def simulate(
    bay: CoreBay, policy: str, runs: int, seed: int, backend: _Backend, cancel: Cancel | None
) -> Simulation: ...
def place(
    bay: CoreBay, priority: int | None, to_come: int, mix: dict[int | None, float], windows: bool
) -> int: ...

# Many bays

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

def solve_bays(
    bays: Iterable[CoreBay], settings: Settings, progress: _Progress, cancel: Cancel | None
) -> Results: ...
def solve_array(
    array: NDArray[Any],
    empty: int,
    max_height: int | None,
    settings: Settings,
    progress: _Progress,
    cancel: Cancel | None,
) -> Results:
    """The array must be C-contiguous and in the machine's byte order."""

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
    def texts(self) -> Sequence[str]: ...
    @property
    def ignored_keys(self) -> list[str]: ...

@final
class Leftover:
    """A line that is left to Python: its index, and where in the text its output belongs."""

    index: int
    offset: int

@final
class Written:
    text: bytes
    leftovers: list[Leftover]
    optimal: int
    assumed_height: bool

@final
class Finished:
    fingerprint: str
    status: str
    relocations: int

def answer_lines(
    bays: _BayLines, settings: Settings, method: str, fingerprinted: str, cancel: Cancel | None
) -> Written: ...
def check_lines(
    bays: _BayLines, plans: Sequence[str], restricted: bool, goal: str | None
) -> Written: ...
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
    def __new__(
        cls, ground: Ground, placements: Sequence[Placement], turns: Sequence[int | None]
    ) -> Block: ...
    def replay(
        self, crane: Crane, crane_at: moves.CraneStop | None, moves: Sequence[moves.StackMove]
    ) -> Replay: ...
    def refusals(self, cargo: Cargo) -> list[Breach]:
        """For each stack that has room and bars this cargo, the first rule that does."""

    def retrieve(self, options: PlanOptions, until: int | None, cancel: Cancel | None) -> BlockPlan:
        """The moves up to the last retrieval of the turn `until`."""

    def search_all_moves(
        self, options: PlanOptions, restricted: bool, cancel: Cancel | None
    ) -> Feasibility:
        """Any plan that serves every departure, or a proof that there is none, if it is small."""

    def housekeep(
        self,
        day: Sequence[moves.StackMove],
        options: PlanOptions,
        budget: NightBudget,
        cancel: Cancel | None,
    ) -> list[NightPlan]:
        """Nights within the budget, each longer and estimated to save more against `day`."""

    def breaches(self) -> dict[int, Breach]:
        """The containers that could not be put down where they are."""

class _Forecast(Protocol):
    @property
    def span(self) -> Span | None: ...
    @property
    def info(self) -> VisitInfo | None: ...

class _Setting(Protocol):
    @property
    def crane(self) -> Crane: ...
    @property
    def cranes(self) -> int: ...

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
class Memory:
    def __new__(
        cls, visits: Iterable[_PastVisit], end: float, stock: Sequence[VisitInfo]
    ) -> Memory: ...
    def to_bytes(self) -> bytes: ...
    @staticmethod
    def from_bytes(bytes: bytes) -> Memory: ...

@final
class Forecaster:
    def __new__(cls, memory: Memory, setting: _Setting, announced: float) -> Forecaster: ...

@final
class ScoredStack:
    stack: int
    score: float

@final
class SimulatedRun:
    relocations: int
    seconds: float
    unserved: list[int]

@final
class Adviser:
    def __new__(
        cls,
        block: Block,
        crane: Crane,
        between_bays: str,
        crane_at: moves.CraneStop | None,
        is_ordered: bool,
    ) -> Adviser: ...
    def with_history(
        self, forecaster: Forecaster, now: float, visits: Sequence[VisitInfo]
    ) -> Adviser: ...
    def place(self, cargo: Cargo, forecast: _Forecast) -> ScoredStack | None: ...
    def dig(self, container: int, policy: str) -> list[StackMove] | None: ...
    def housekeep(
        self, budget: NightBudget, time_limit: float | None, cancel: Cancel | None
    ) -> list[NightPlan]:
        """As `Block.housekeep`, for the departures that it foresees."""

    def simulate_after(
        self, night: Sequence[moves.StackMove], seeds: Sequence[int], cancel: Cancel | None
    ) -> list[SimulatedRun]:
        """The day after these moves, for an order drawn from the forecast with each seed."""

    def simulate(
        self, policy: str, seeds: Sequence[int], cancel: Cancel | None
    ) -> list[SimulatedRun]: ...

class _Resident(Protocol):
    @property
    def visit(self) -> int: ...
    @property
    def info(self) -> VisitInfo: ...
    @property
    def cargo(self) -> Cargo: ...
    @property
    def place(self) -> moves.YardSlot: ...

class _CraneState(Protocol):
    @property
    def at(self) -> moves.CraneStop | None: ...
    @property
    def free_at(self) -> float: ...

@final
class LiveCrane:
    stack: int | None
    is_at_truck: bool
    free_at: float

@final
class LiveMove:
    visit: int
    block: int
    source: int | None
    from_tier: int
    target: int | None
    to_tier: int
    seconds: float
    approach: float

@final
class Served:
    moves: list[LiveMove]
    stuck: list[int]

@final
class Correction:
    refusal: str | None
    free_tier: int | None
    sinking: list[int]
    breach: Breach | None

@final
class LiveYard:
    """Containers go by the numbers of their visits. `cargoes` has an item for each block, which is
    `None` for one that the container must keep out of.
    """

    def __new__(
        cls,
        grounds: list[Ground],
        stock: Sequence[_Resident],
        cranes: Sequence[_CraneState],
        memory: Memory,
        setting: _Setting,
        between_bays: str,
        seed: int,
    ) -> LiveYard: ...
    def store(
        self, visit: int, info: VisitInfo, cargoes: Sequence[Cargo | None]
    ) -> LiveMove | None: ...
    def store_on(self, resident: _Resident) -> LiveMove | None: ...
    def refusals(self, cargoes: Sequence[Cargo | None]) -> list[Breach]: ...
    def retrieve(self, visits: Sequence[int], now: float) -> Served: ...
    def retrieve_by(
        self, moves: Sequence[tuple[int, int | None]], now: float
    ) -> list[LiveMove] | None:
        """Each move is a visit, and its new stack unless it leaves."""

    def check(self, resident: _Resident) -> Correction:
        """What `correct` would do."""

    def correct(self, resident: _Resident) -> None: ...
    def expect(self, visit: int, expected: float | None, window: float) -> None: ...
    def cranes(self) -> list[LiveCrane]: ...
    def memory(self) -> Memory: ...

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
    turned_away: list[int]

@final
class Totals:
    departures: int
    relocations: int
    seconds: float
    busiest: float
    mean_wait: float
    long_wait: float
    longest_wait: float
    def __new__(cls, packed: bytes) -> Totals: ...

@final
class Backtest:
    def __new__(
        cls,
        grounds: list[Ground],
        visits: Iterable[_Visit],
        own_slots: Sequence[moves.YardSlot | None],
        crane: Crane,
        between_bays: str,
    ) -> Backtest: ...
    def opening(self) -> list[OpeningSlot | None]: ...
    def run(self, trial: _Trial, seed: int, cancel: Cancel | None) -> PolicyRun: ...
    def timed(self, moves: Sequence[_ActualMove]) -> PolicyRun: ...
