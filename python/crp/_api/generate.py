"""`generate`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from crp._model.bays.bay import Bay
from crp._model.checks import flag
from crp._solving.generate import checked_recipe, generated, generated_array

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@overload
def generate(
    stacks: int,
    max_height: int | None,
    containers: int,
    *,
    count: int = ...,
    seed: int = ...,
    duplicates: bool = ...,
    level: bool = ...,
    array: Literal[False] = ...,
) -> list[Bay]: ...
@overload
def generate(
    stacks: int,
    max_height: int | None,
    containers: int,
    *,
    count: int = ...,
    seed: int = ...,
    duplicates: bool = ...,
    level: bool = ...,
    array: Literal[True],
) -> NDArray[np.int32]: ...
def generate(
    stacks: int,
    max_height: int | None,
    containers: int,
    *,
    count: int = 1,
    seed: int = 0,
    duplicates: bool = False,
    level: bool = False,
    array: bool = False,
) -> list[Bay] | NDArray[np.int32]:
    """Makes random bays that have a plan. Each container goes on a random stack with room.

    Args:
        stacks: The stacks in a bay.
        max_height: The height limit, or `None` for no limit.
        containers: The containers in a bay. Their priorities are 1 to this number, shuffled.
        count: How many bays to make.
        seed: The same seed gives the same bays on every platform.
        duplicates: Whether each priority is drawn independently, so that some are equal.
        level: Whether the stacks have one height instead, as in Caserta's bays. The first stacks
            take any containers that are left over.
        array: Whether to return the same bays as an array (bay, stack, tier), padded with zeros.

    Returns:
        The bays, named `bay-1`, `bay-2` and so on, or their array.

    Raises:
        InvalidBay: The containers do not fit, or a size is past the limits.
        CrpError: Another argument is wrong.

    Examples:
        >>> [sum(map(len, bay.stacks)) for bay in generate(3, 4, 9, count=2, seed=7)]
        [9, 9]
    """
    recipe = checked_recipe(stacks, max_height, containers, seed, duplicates, level)
    return (
        generated_array(recipe, count) if flag("array", array) else list(generated(recipe, count))
    )
