"""Crane plans with the fewest relocations, for the Container Relocation Problem.

>>> import crp
>>> bay = crp.Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)
>>> crp.solve(bay).relocations
6
"""

from typing import TYPE_CHECKING

from crp import _pickles
from crp._api.backtest import Backtest, backtest
from crp._api.batches import premarshal_many, solve_many
from crp._api.generate import generate
from crp._api.live import LiveYard
from crp._api.log import Log, read_log
from crp._api.online import dig, place, simulate
from crp._api.premarshal import premarshal
from crp._api.reading import read, read_yard
from crp._api.retrieval import lower_bound, metrics, solve, verify
from crp._api.yard import Yard, YardPlan
from crp._model.batch import Batch
from crp._model.bay import Bay
from crp._model.errors import (
    CrpError,
    FormatError,
    InfeasibleBay,
    InternalError,
    InvalidBay,
    InvalidPlan,
    NoPlanFound,
)
from crp._model.metrics import Metrics
from crp._model.online import Simulation
from crp._model.options import GlahOptions, GreedyOptions
from crp._model.plan import Move, Plan
from crp._model.questions import Answer, InDoubt, Question
from crp._model.yard.backtest import PolicyResult
from crp._model.yard.container import Container, Slot
from crp._model.yard.crane import Crane
from crp._model.yard.moves import YardMove
from crp._model.yard.plan import YardSimulation

__version__ = "0.4.0"

__all__ = [
    "Answer",
    "Backtest",
    "Batch",
    "Bay",
    "Container",
    "Crane",
    "CrpError",
    "FormatError",
    "GlahOptions",
    "GreedyOptions",
    "InDoubt",
    "InfeasibleBay",
    "InternalError",
    "InvalidBay",
    "InvalidPlan",
    "LiveYard",
    "Log",
    "Metrics",
    "Move",
    "NoPlanFound",
    "Plan",
    "PolicyResult",
    "Question",
    "Simulation",
    "Slot",
    "Yard",
    "YardMove",
    "YardPlan",
    "YardSimulation",
    "backtest",
    "dig",
    "generate",
    "lower_bound",
    "metrics",
    "place",
    "premarshal",
    "premarshal_many",
    "read",
    "read_log",
    "read_yard",
    "simulate",
    "solve",
    "solve_many",
    "verify",
]

# Pickles and tracebacks then name `crp.Bay`, which stays put when private modules move.
for _name in __all__:
    globals()[_name].__module__ = __name__
_pickles.restore_former_names()

if not TYPE_CHECKING:  # type checkers would take any misspelt name for an attribute

    def __getattr__(name: str) -> object:
        if name == "reference":
            import crp.reference

            return crp.reference
        raise AttributeError(f"module 'crp' has no attribute {name!r}")
