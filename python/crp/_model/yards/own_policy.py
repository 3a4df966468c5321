"""What a caller's own stacking policy is shown."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from crp._model.yards.container import Container, Departure, Slot


class LegalSlot(NamedTuple):
    """A slot that every rule allows for a container, as a policy of your own is shown it.

    Attributes:
        slot: Where it is.
        travel: The seconds of travel by which the simple rules tell which slot is the nearest. For
            an arrival they run from where the crane is, by way of the truck.
        buries: The containers that it would be in the way of. Under a gantry they are those
            below it, from the top down. Their `slot` is `None`.
        strands: The free slots that a machine that roams could then no longer reach.
    """

    slot: Slot
    travel: float
    buries: tuple[Container, ...]
    strands: int


OwnPolicy: TypeAlias = Callable[[Container, Sequence[LegalSlot], Departure], LegalSlot | Slot]
"""It takes a container, the legal slots and the time, and returns one of the slots."""
