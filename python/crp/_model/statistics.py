"""What the intervals of a mean share."""

# Student's t at 97.5%, from one degree of freedom to where the series below is close enough.
_SMALL_T = (12.706, 4.303, 3.182, 2.776, 2.571)


def students_t(freedom: int) -> float:
    """The standard errors on each side of a 95% interval."""
    if freedom <= len(_SMALL_T):
        return _SMALL_T[freedom - 1]
    return 1.96 + 2.372 / freedom + 3.2 / freedom**2
