"""Crane plans with the fewest relocations, for the Container Relocation Problem.

>>> import crp
>>> bay = crp.Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)
>>> crp.solve(bay).relocations
6
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from crp._batch import Batch
from crp._bay import Bay
from crp._errors import CrpError, FormatError, InfeasibleBay, InvalidBay, InvalidPlan
from crp._files import read
from crp._generate import generate
from crp._metrics import Metrics
from crp._options import GlahOptions, GreedyOptions
from crp._plan import Move, Plan
from crp._solve import lower_bound, metrics, solve, verify
from crp._solve_many import solve_many

__version__ = "0.1.0"

__all__ = [
    "Batch",
    "Bay",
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
    "generate",
    "lower_bound",
    "metrics",
    "read",
    "solve",
    "solve_many",
    "verify",
]

# Pickles and tracebacks then name `crp.Bay`, which stays put when private modules move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__


if not TYPE_CHECKING:  # type checkers would take any misspelt name for an attribute

    def __getattr__(name: str) -> object:
        if name == "reference":
            return _import_module("crp.reference")
        raise AttributeError(f"module 'crp' has no attribute {name!r}")
