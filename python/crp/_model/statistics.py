"""What the intervals of a mean share."""

from collections.abc import Sequence
from math import fsum, nan, sqrt

# Student's t at 97.5%, from one degree of freedom to where the series below is close enough.
_SMALL_T = (12.706, 4.303, 3.182, 2.776, 2.571)


def students_t(freedom: int) -> float:
    """The standard errors on each side of a 95% interval."""
    if freedom <= len(_SMALL_T):
        return _SMALL_T[freedom - 1]
    return 1.96 + 2.372 / freedom + 3.2 / freedom**2


def margin_of_mean(values: Sequence[float]) -> float:
    """Half the width of the 95% interval."""
    count = len(values)
    if count == 1:
        return nan
    mean = fsum(values) / count
    squares = fsum((value - mean) ** 2 for value in values)
    return students_t(count - 1) * sqrt(squares / (count - 1) / count)
