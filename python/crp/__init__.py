"""Crane plans with the fewest relocations, for the Container Relocation Problem.

>>> import crp
>>> bay = crp.Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)
>>> crp.solve(bay).relocations
6
"""

from importlib import import_module
from typing import TYPE_CHECKING

from crp._api.backtest import Backtest, backtest
from crp._api.batches import premarshal_many, solve_many
from crp._api.comparison import Comparison, best_known, compare
from crp._api.generate import generate
from crp._api.learning import ActionValues, Env, action_values
from crp._api.live import LiveYard
from crp._api.log import Log, read_log
from crp._api.online import dig, place, simulate
from crp._api.premarshal import premarshal
from crp._api.reading import read, read_yard
from crp._api.retrieval import improve, lower_bound, metrics, solve, verify
from crp._api.yard import Yard, YardPlan
from crp._model.bays.batch import Batch
from crp._model.bays.bay import Bay
from crp._model.bays.best_known import BestKnown
from crp._model.bays.comparison import ComparisonRow
from crp._model.bays.metrics import MetricArrays, Metrics
from crp._model.bays.online import Simulation
from crp._model.bays.options import BeamOptions, GlahOptions, GreedyOptions
from crp._model.bays.plan import Move, Plan
from crp._model.cancel import Cancel
from crp._model.errors import (
    Cancelled,
    CrpError,
    FormatError,
    InfeasibleBay,
    InternalError,
    InvalidBay,
    InvalidPlan,
    NoPlanFound,
    UnknownContainer,
)
from crp._model.notices import CrpWarning, Notice, listening
from crp._model.questions import Answer, InDoubt, Question
from crp._model.yards.backtest import CraneLoad, PolicyResult
from crp._model.yards.container import Container, Slot
from crp._model.yards.crane import Crane
from crp._model.yards.moves import YardMove
from crp._model.yards.own_policy import LegalSlot
from crp._model.yards.plan import YardSimulation
from crp._model.yards.verdict import Verdict
from crp._stored import old_names as _old_names

__version__ = "0.4.0"

__all__ = [
    "ActionValues",
    "Answer",
    "Backtest",
    "Batch",
    "Bay",
    "BeamOptions",
    "BestKnown",
    "Cancel",
    "Cancelled",
    "Comparison",
    "ComparisonRow",
    "Container",
    "Crane",
    "CraneLoad",
    "CrpError",
    "CrpWarning",
    "Env",
    "FormatError",
    "GlahOptions",
    "GreedyOptions",
    "InDoubt",
    "InfeasibleBay",
    "InternalError",
    "InvalidBay",
    "InvalidPlan",
    "LegalSlot",
    "LiveYard",
    "Log",
    "MetricArrays",
    "Metrics",
    "Move",
    "NoPlanFound",
    "Notice",
    "Plan",
    "PolicyResult",
    "Question",
    "Simulation",
    "Slot",
    "UnknownContainer",
    "Verdict",
    "Yard",
    "YardMove",
    "YardPlan",
    "YardSimulation",
    "action_values",
    "backtest",
    "best_known",
    "compare",
    "dig",
    "generate",
    "improve",
    "listening",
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
_old_names.register()

if not TYPE_CHECKING:  # type checkers would take any misspelt name for an attribute

    def __getattr__(name: str) -> object:
        if name in ("commands", "gym", "reference"):
            return import_module(f"crp.{name}")
        raise AttributeError(f"module 'crp' has no attribute {name!r}")
