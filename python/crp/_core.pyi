from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, final, overload

import numpy as np
from numpy.typing import NDArray

_Bay: TypeAlias = tuple[Sequence[Sequence[int | None]], int | None]  # stacks, height limit
_Pairs: TypeAlias = list[tuple[int, int | None]]  # source, target
_FailureArgs: TypeAlias = tuple[str, str, int, int, int | None]
_Progress: TypeAlias = Callable[[int], object] | None  # called with the bays finished

VERSION: str

class Failure(Exception):
    args: _FailureArgs  # kind, message, stack, tier, needed height

@final
class Settings:
    def __new__(cls, request: object, force_portable: bool, force_wide: bool) -> Settings: ...

@final
class TextRun(Sequence[str]):
    def __new__(cls, begun: str, text: str) -> TextRun: ...
    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, index: int, /) -> str: ...
    @overload
    def __getitem__(self, index: slice, /) -> TextRun: ...
    def characters(self) -> int: ...
    def may_have_blanks(self) -> bool: ...

@final
class Cancel:
    def __new__(cls) -> Cancel: ...
    def set(self) -> None: ...
    def is_set(self) -> bool: ...

@final
class Results:
    def failures(self) -> list[tuple[int, _FailureArgs]]: ...
    # Steps, relocations, lower bound and seconds of each bay.
    def rows(self) -> list[tuple[bytes, int, int, float]]: ...
    # Relocations, lower bounds, seconds, where each bay's steps end, and the steps.
    def take_arrays(
        self,
    ) -> tuple[
        NDArray[np.int64],
        NDArray[np.int64],
        NDArray[np.float64],
        NDArray[np.uintp],
        NDArray[np.uint16],
    ]: ...

def methods() -> list[str]: ...

# Steps, relocations and lower bound.
def solve(bay: _Bay, settings: Settings) -> tuple[bytes, int, int]: ...
def solve_bays(
    bays: Iterable[_Bay], settings: Settings, progress: _Progress, cancel: Cancel | None
) -> Results: ...

# The array must be C-contiguous and in the machine's byte order.
def solve_array(
    array: NDArray[Any],
    empty: int,
    max_height: int | None,
    settings: Settings,
    progress: _Progress,
    cancel: Cancel | None,
) -> Results: ...
def crane_moves(bay: _Bay, steps: bytes) -> _Pairs: ...
def verify(bay: _Bay, moves: Sequence[tuple[int | None, int | None]], restricted: bool) -> int: ...

# The goal is a bay, or whether the plan must end sorted.
def verify_goal(
    bay: _Bay, moves: list[tuple[int | None, int | None]], goal: _Bay | bool
) -> int: ...

# Steps and lower bound.
def premarshal(
    bay: _Bay, goal: _Bay | None, settings: Settings, cancel: Cancel | None
) -> tuple[bytes, int]: ...

# Plans, and the fields of `crp._solving.budget.Offer` for each number of blockers removed.
def curve(
    bay: _Bay, budget: int, settings: Settings, cancel: Cancel | None
) -> tuple[list[bytes], list[tuple[int, int, int, int | None]]]: ...
def share_budget(curves: list[list[int]], budget: int) -> list[int]: ...

# Tiers count from 1. `paths` forces the portable one and the wide one. Returns the targets.
def dig(bay: _Bay, stack: int, tier: int, policy: str, paths: tuple[bool, bool]) -> list[int]: ...

# Mean, error and lower bound.
def simulate(
    bay: _Bay, policy: str, runs: int, seed: int, paths: tuple[bool, bool], cancel: Cancel | None
) -> tuple[float, float, float]: ...
def place(
    bay: _Bay,
    priority: int | None,
    to_come: int,
    mix: list[tuple[int | None, float]],
    windows: bool,
) -> int: ...

# The name for bays without one, the height rule, each line's number and text, and the keys
# to ignore.
_BayLines: TypeAlias = tuple[
    str, tuple[int, int | None] | None, int | Sequence[int], Sequence[str], list[str]
]
# The text; each line left to Python, with its place in the text; the optimal plans; and whether
# some bay got the usual height limit.
_Written: TypeAlias = tuple[bytes, list[tuple[int, int]], int, bool]

def answer_lines(
    bays: _BayLines, settings: Settings, method: str, spelled: str, cancel: Cancel | None
) -> _Written: ...
def check_lines(
    bays: _BayLines, plans: Sequence[str], restricted: bool, goal: str | None
) -> _Written: ...
def fingerprints(bays: _BayLines, spelled: str) -> list[str | None]: ...

# A record's fingerprint, status and relocations.
def finished(line: bytes) -> tuple[str, str, int] | None: ...
def record_line(head: Mapping[str, object], ending: str | Mapping[str, object]) -> bytes: ...

# Each bay's number of moves, and each move's source, target and place in `priorities`.
def flat_moves(
    stack_counts: list[int],
    heights: NDArray[np.uintp],
    priorities: NDArray[np.int64],
    step_counts: list[int],
    steps: NDArray[np.uint16],
    empties: bool,
) -> tuple[NDArray[np.int64], NDArray[np.int16], NDArray[np.int16], NDArray[np.int64]]: ...
def lower_bound(bay: _Bay, settings: Settings) -> int: ...
def metrics(bay: _Bay) -> tuple[int, int, int, int, int, float]: ...

# The shape is stacks, height limit, containers.
def generate(
    shape: tuple[int, int, int], duplicates: bool, seed: int, index: int
) -> list[list[int]]: ...
def estimate(bay: _Bay, settings: Settings) -> int | None: ...
def backend(bay: _Bay, settings: Settings) -> str: ...

_Limits: TypeAlias = tuple[int, int, bool, int]  # as `crp._model.yard.rules` has these two
_Cargo: TypeAlias = tuple[int, bool, bool, bool, bool | None, int | None]
_Crane: TypeAlias = tuple[float, float, float, float, str]
_Lift: TypeAlias = tuple[int | None, int | None, Any]  # source, target, an arrival's cargo
# The crane, when boxes may leave their bay, the time limit, the effort and the threads.
_Planning: TypeAlias = tuple[_Crane, str, float | None, float | None, int]
_Made: TypeAlias = tuple[int, int, int, float, float]  # as `crp._model.yard.moves` has it

@final
class Site:
    # Each bay's place and the bays that it overlaps, each row's place, and each stack's limits.
    def __new__(
        cls,
        bays: Sequence[tuple[float, Sequence[int]]],
        rows: Sequence[float],
        limits: Sequence[_Limits],
        weight_step: int | None,
    ) -> Site: ...

@final
class Block:
    # Each box's stack, tier, cargo and turn.
    def __new__(cls, site: Site, boxes: Sequence[tuple[int, int, _Cargo, int | None]]) -> Block: ...
    # The moves that could be made, and the rule that the next one breaks.
    def replay(self, crane: _Crane, lifts: Sequence[_Lift]) -> tuple[list[_Made], str | None]: ...
    # The moves up to the turn `until`, and the boxes that are due and not served.
    def retrieve(
        self, planning: _Planning, until: int | None, cancel: Cancel | None
    ) -> tuple[list[_Lift], list[int]]: ...
    # Ever longer nights, each with the seconds that it saves and what it is worth in all.
    def housekeep(
        self, planning: _Planning, moves: int | None, seconds: float | None, cancel: Cancel | None
    ) -> list[tuple[list[_Lift], float, float]]: ...
    # The boxes that could not be put down where they are.
    def breaches(self) -> list[tuple[int, str]]: ...

_Ticket: TypeAlias = tuple[float, float | None, Sequence[int]]
_Outlook: TypeAlias = tuple[tuple[float, float] | None, _Ticket | None]
# The cargo, the ticket, the category, a booked window and the departure.
_Visit: TypeAlias = tuple[_Cargo, _Ticket, int, tuple[float, float] | None, float | None]

class Stays:
    def __new__(cls, visits: Sequence[tuple[_Ticket, float | None]], now: float) -> Stays: ...

class Backtest:
    def __new__(
        cls, sites: list[Site], visits: Iterable[_Visit], crane: _Crane, between_bays: str
    ) -> Backtest: ...
    # The packed moves, and the visits that were turned away.
    def run(self, policy: str, seed: int, cancel: Cancel | None) -> tuple[bytes, list[int]]: ...

class Adviser:
    def __new__(cls, block: Block, crane: _Crane, between_bays: str) -> Adviser: ...
    # The stack and its price. A window is on the scale of the turns, or counts from now.
    def place(self, cargo: _Cargo, outlook: _Outlook) -> tuple[int, float] | None: ...
    def with_history(self, stays: Stays, now: float, outlooks: list[_Outlook]) -> Adviser: ...
    def dig(self, container: int, policy: str) -> list[_Lift] | None: ...
    # For each seed: relocations, seconds, and the boxes that could not be dug out.
    def simulate(
        self, policy: str, seeds: Sequence[int], cancel: Cancel | None
    ) -> list[tuple[int, float, list[int]]]: ...
