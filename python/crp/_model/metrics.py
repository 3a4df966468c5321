"""The measures of how untidy a bay is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Metrics:
    """`nob`, `pob` and `hob` look at each pair in one stack whose lower container leaves first."""

    nbc: int
    """The containers that lie above a more urgent one."""
    nob: int
    """The number of such pairs."""
    pob: int
    """The sum of their priority differences. A staying container counts as the last plus one."""
    hob: int
    """The sum of their tier differences."""
    lwb: int
    """`nbc`, plus 1 if no top has a good destination once all possible retrievals are done."""
    expected_rehandles: float
    """The mean number of containers above a container."""
