"""The results of solving many bays."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any

from crp._model.bays.bay_array import BayArray, Bays
from crp._model.bays.core_forms import Fault, error_for
from crp._model.bays.flat import MoveArrays, Solved, move_arrays
from crp._model.bays.plan import Plan, new_plan, pairs_of
from crp._model.bays.request import Request
from crp._model.errors import CrpError, InfeasibleBay, status_of
from crp._stored.pickles import State, plain, stamped, upgraded

if TYPE_CHECKING:
    import numpy as np
    import pyarrow as pa
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Columns:
    """The core's results for a run of bays, with no Python object for a solved one."""

    relocations: NDArray[np.int64]
    lower_bounds: NDArray[np.int64]
    seconds: NDArray[np.float64]
    step_ends: NDArray[np.uintp]
    steps: NDArray[np.uint16]
    """Sources and targets in turn."""
    failures: dict[int, Fault]

    @staticmethod
    def joined(parts: Sequence[Columns]) -> Columns:
        import numpy as np

        ends = []
        failures = {}
        bays = 0
        steps = 0
        for part in parts:
            ends.append(part.step_ends + np.uintp(steps))
            failures.update({bays + index: failure for index, failure in part.failures.items()})
            bays += len(part.relocations)
            steps += len(part.steps) // 2
        return Columns(
            np.concatenate([part.relocations for part in parts]),
            np.concatenate([part.lower_bounds for part in parts]),
            np.concatenate([part.seconds for part in parts]),
            np.concatenate(ends),
            np.concatenate([part.steps for part in parts]),
            failures,
        )


@dataclass(frozen=True, eq=False)
class LazyOutcomes:
    """Makes a bay's plan, or its error, when asked for it."""

    bays: Bays
    request: Request
    columns: Columns

    def __getitem__(self, index: int) -> Plan | CrpError:
        columns = self.columns
        request = self.request
        if failure := columns.failures.get(index):
            return error_for(failure, self.bays[index] if failure.means_infeasible else None)
        start = int(columns.step_ends[index - 1]) if index else 0
        end = int(columns.step_ends[index])
        return new_plan(
            self.bays[index],
            request.method,
            columns.steps[2 * start : 2 * end].astype("<u2").tobytes(),
            relocations=int(columns.relocations[index]),
            lower_bound=int(columns.lower_bounds[index]),
            elapsed=float(columns.seconds[index]),
            restricted=request.restricted,
            goal="sorted" if request.sorts else None,
        )


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """The results of `solve_many` or `premarshal_many`, with an entry for each bay in order.

    `batch[i]` is that bay's `Plan`, or raises its error. `len(batch)` and iteration work too.

    Attributes:
        relocations: Each plan's relocations, or -1 for a bay with no plan.
        lower_bound: Each bay's lower bound, or -1 for a bay with no plan.
    """

    relocations: NDArray[np.int64]
    lower_bound: NDArray[np.int64]
    _infeasible: list[int]
    _outcomes: LazyOutcomes | list[Plan | CrpError]

    def __post_init__(self) -> None:
        # Plans made later read these arrays.
        self.relocations.flags.writeable = False
        self.lower_bound.flags.writeable = False

    @cached_property
    def optimal(self) -> NDArray[np.bool_]:
        """True where the plan is proven optimal."""
        proven: NDArray[np.bool_] = self.relocations == self.lower_bound
        if isinstance(self._outcomes, list):
            proven[
                [i for i, o in enumerate(self._outcomes) if isinstance(o, Plan) and not o.optimal]
            ] = False
        return proven & (self.relocations >= 0)

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """For each bay, `"optimal"`, `"feasible"`, `"infeasible"`, `"unsolved"` or `"invalid"`."""
        import numpy as np

        codes = (self.relocations >= 0).astype(np.uint8) + self.optimal
        codes[self._infeasible] = 3
        words: NDArray[np.str_] = np.array(["invalid", "feasible", "optimal", "infeasible"])[codes]
        for index, outcome in enumerate(self._outcomes if isinstance(self._outcomes, list) else ()):
            if isinstance(outcome, CrpError):
                words[index] = status_of(outcome)
        return words

    def move_arrays(self) -> MoveArrays:
        """Gives every move of the batch, retrievals too, as flat NumPy arrays.

        Returns:
            A named tuple of `offsets`, `source`, `target` and `priority`. The moves of bay `i`
                run from `offsets[i]` to `offsets[i + 1]`. A retrieval's target is -1, and the
                priority of a container that stays is the largest `int64`.

        Raises:
            CrpError: Some priority does not fit 64 bits.

        Examples:
            >>> import crp
            >>> moves = crp.solve_many([crp.Bay([[1, 2], []]), crp.Bay([[5]])]).move_arrays()
            >>> moves.offsets.tolist(), moves.source.tolist(), moves.target.tolist()
            ([0, 3, 4], [0, 0, 1, 0], [1, -1, -1, -1])
        """
        return move_arrays(self._solved())[0]

    def to_arrow(self) -> pa.Table:
        """Gives the batch to pandas, polars or DuckDB.

        Returns:
            A `pyarrow.Table` with a row for each bay. Its columns are `status`, `name`,
                `relocations`, `lower_bound`, `elapsed`, `error` and `moves`.

        Raises:
            CrpError: pyarrow is not installed.
        """
        from crp._model.arrow import batch_table

        outcomes = self._outcomes
        unsolved = (self.relocations < 0).nonzero()[0].tolist()
        if isinstance(outcomes, list):
            names = [o.bay.name if isinstance(o, Plan) else None for o in outcomes]
            seconds: Any = [o.elapsed if isinstance(o, Plan) else 0.0 for o in outcomes]
        else:
            names = [bay.name for bay in outcomes.bays] if isinstance(outcomes.bays, list) else []
            seconds = outcomes.columns.seconds
        errors = {index: str(outcomes[index]) for index in unsolved}
        counts = {"relocations": self.relocations, "lower_bound": self.lower_bound}
        return batch_table(self._solved(), self.status, names, counts, seconds, errors)

    def _solved(self) -> Solved:
        import numpy as np

        outcomes = self._outcomes
        has_plan = self.relocations >= 0
        if isinstance(outcomes, list):
            plans = [outcome for outcome in outcomes if isinstance(outcome, Plan)]
            pairs = [(s, 0xFFFF if t is None else t) for plan in plans for s, t in pairs_of(plan)]
            steps = np.array(pairs, np.uint16).ravel()
            counts = [plan.total_moves for plan in plans]
            return Solved(has_plan, [plan.bay for plan in plans], counts, steps, False)
        bays = outcomes.bays
        columns = outcomes.columns
        bays = list(compress(bays, has_plan)) if isinstance(bays, list) else bays.taking(has_plan)
        counts = np.diff(columns.step_ends.astype(np.int64), prepend=0)[has_plan].tolist()
        return Solved(has_plan, bays, counts, columns.steps, not outcomes.request.sorts)

    def __len__(self) -> int:
        return len(self.relocations)

    def __getitem__(self, index: int) -> Plan:
        position = operator.index(index)
        if not -len(self) <= position < len(self):
            raise IndexError(f"bay {position} is outside this batch of {len(self)}")
        outcome = self._outcomes[position % len(self)]
        if isinstance(outcome, CrpError):
            raise outcome
        return outcome

    def __iter__(self) -> Iterator[Plan]:
        return map(self.__getitem__, range(len(self)))

    def __getstate__(self) -> State:
        counts = {"relocations": self.relocations, "lower_bound": self.lower_bound}
        return stamped(
            {**counts, "infeasible": self._infeasible, "outcomes": plain(self._outcomes)}
        )

    def __setstate__(self, state: State) -> None:
        state = upgraded("Batch", state)
        infeasible = state.pop("infeasible")
        outcomes = state.pop("outcomes")
        if isinstance(outcomes, dict):
            outcomes = _lazy_outcomes_from(outcomes)
        vars(self).update(state, _infeasible=infeasible, _outcomes=outcomes)
        self.__post_init__()

    def __repr__(self) -> str:
        solved = self.relocations[self.relocations >= 0]
        mean = f", mean {solved.mean():.2f} relocations" if len(solved) else ""
        return (
            f"<Batch of {len(self)} bays: {len(solved)} solved, {self.optimal.sum()} optimal{mean}>"
        )


def _lazy_outcomes_from(state: State) -> LazyOutcomes:
    bays = state["bays"]
    failures = {index: Fault(*row) for index, row in state["columns"]["failures"].items()}
    return LazyOutcomes(
        BayArray(**bays) if isinstance(bays, dict) else bays,
        Request(*state["request"]),
        Columns(**state["columns"] | {"failures": failures}),
    )


def batch_of_columns(bays: Bays, request: Request, columns: Columns) -> Batch:
    stuck = [index for index, failure in columns.failures.items() if failure.means_infeasible]
    outcomes = LazyOutcomes(bays, request, columns)
    return Batch(columns.relocations, columns.lower_bounds, stuck, outcomes)


def batch_of_outcomes(outcomes: list[Plan | CrpError]) -> Batch:
    import numpy as np

    return Batch(
        np.array([o.relocations if isinstance(o, Plan) else -1 for o in outcomes], np.int64),
        np.array([o.lower_bound if isinstance(o, Plan) else -1 for o in outcomes], np.int64),
        [index for index, o in enumerate(outcomes) if isinstance(o, InfeasibleBay)],
        outcomes,
    )
