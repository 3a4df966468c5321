"""The same API in plain Python: slow, easy to read, and the truth for differential tests.

It shares no algorithm with the Rust core and runs without it. Only its batches need NumPy. Each
function has the arguments, the result and the errors of its namesake in `crp`. `greedy`, `glah`,
`glah-prime` and `pr1` to `pr4` give the same moves as the core, and `exact` the same count.

>>> from crp import Bay, reference
>>> reference.solve(Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5), "glah").relocations
6
"""

from crp.reference._api import lower_bound, metrics, solve, solve_many, verify
from crp.reference._online import dig, place, simulate
from crp.reference._premarshal import premarshal, premarshal_many
from crp.reference._yard import least_seconds, verify_yard

__all__ = [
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
