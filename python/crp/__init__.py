"""Crane plans with the fewest relocations, for the Container Relocation Problem.

>>> import crp
>>> bay = crp.Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)
>>> crp.solve(bay).relocations
6
"""

import sys as _sys
from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from crp._jobs.backtest import backtest
from crp._model import above as _above
from crp._model.batch import Batch
from crp._model.bay import Bay
from crp._model.errors import CrpError, FormatError, InfeasibleBay, InvalidBay, InvalidPlan
from crp._model.metrics import Metrics
from crp._model.online import Simulation
from crp._model.options import GlahOptions, GreedyOptions
from crp._model.plan import Move, Plan
from crp._model.yard.backtest import Backtest, PolicyResult
from crp._model.yard.container import Container, Slot
from crp._model.yard.crane import Crane
from crp._model.yard.moves import YardMove
from crp._model.yard.plan import YardPlan, YardSimulation
from crp._model.yard.yard import Yard
from crp._read import read, read_yard
from crp._solving.generate import generate
from crp._solving.many import solve_many
from crp._solving.online import dig, place, simulate
from crp._solving.premarshal import premarshal, premarshal_many
from crp._solving.retrieval import lower_bound, metrics, solve, verify

__version__ = "0.2.0"

__all__ = [
    "Backtest",
    "Batch",
    "Bay",
    "Container",
    "Crane",
    "CrpError",
    "FormatError",
    "GlahOptions",
    "GreedyOptions",
    "InfeasibleBay",
    "InvalidBay",
    "InvalidPlan",
    "Metrics",
    "Move",
    "Plan",
    "PolicyResult",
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
    "read_yard",
    "simulate",
    "solve",
    "solve_many",
    "verify",
]

# Pickles and tracebacks then name `crp.Bay`, which stays put when private modules move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__

# Released pickles name these modules.
for _name in ("batch", "bay", "bay_array", "request"):
    _sys.modules[f"crp._{_name}"] = _import_module(f"crp._model.{_name}")


def _find(name: str) -> object:
    module, _, member = name.rpartition(".")
    return getattr(_import_module(f"crp.{module}"), member)


_above.find = _find

if not TYPE_CHECKING:  # type checkers would take any misspelt name for an attribute

    def __getattr__(name: str) -> object:
        if name == "reference":
            return _import_module("crp.reference")
        raise AttributeError(f"module 'crp' has no attribute {name!r}")
