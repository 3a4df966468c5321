"""The same API in plain Python: slow, easy to read, and the truth for differential tests.

It shares no algorithm with the Rust core and runs without it. Only its arrays need NumPy. Each
function has the arguments, the result and the errors of its namesake in `crp`, and the classes
are `crp`'s own. `docs/own-method.md` tells which fields of two plans must agree.

>>> from crp import reference
>>> bay = reference.Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)
>>> reference.solve(bay, "glah").relocations
6
"""

from crp._model.bays.batch import Batch
from crp._model.bays.bay import Bay
from crp._model.bays.metrics import MetricArrays, Metrics
from crp._model.bays.online import Simulation
from crp._model.bays.options import GlahOptions, GreedyOptions
from crp._model.bays.plan import Move, Plan
from crp._model.errors import (
    CrpError,
    FormatError,
    InfeasibleBay,
    InvalidBay,
    InvalidPlan,
    NoPlanFound,
    UnknownContainer,
)
from crp._model.notices import CrpWarning
from crp._model.yards.crane import Crane
from crp.reference._api import lower_bound, metrics, solve, solve_many, verify
from crp.reference._online import dig, place, simulate
from crp.reference._premarshal import premarshal, premarshal_many
from crp.reference._yard import least_seconds, verify_yard

__all__ = [
    "Batch",
    "Bay",
    "Crane",
    "CrpError",
    "CrpWarning",
    "FormatError",
    "GlahOptions",
    "GreedyOptions",
    "InfeasibleBay",
    "InvalidBay",
    "InvalidPlan",
    "MetricArrays",
    "Metrics",
    "Move",
    "NoPlanFound",
    "Plan",
    "Simulation",
    "UnknownContainer",
    "dig",
    "least_seconds",
    "lower_bound",
    "metrics",
    "place",
    "premarshal",
    "premarshal_many",
    "simulate",
    "solve",
    "solve_many",
    "verify",
    "verify_yard",
]
