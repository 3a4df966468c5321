"""Random bays."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from crp._model.bays.bay import MAX_CONTAINERS, Bay, check_size
from crp._model.bays.bay_array import new_array
from crp._model.checks import checked_seed, flag, whole_number
from crp._model.errors import InvalidBay

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Recipe(NamedTuple):
    stacks: int
    max_height: int
    """The limit as the core takes it."""
    containers: int
    duplicates: bool
    level: bool
    seed: int
    given_height: int | None


def checked_recipe(
    stacks: int, max_height: int | None, containers: int, seed: int, duplicates: bool, level: bool
) -> Recipe:
    stacks = whole_number("stacks", stacks, 1, error=InvalidBay)
    containers = whole_number("containers", containers, 0, error=InvalidBay)
    check_size(stacks, containers)
    if max_height is not None:
        max_height = whole_number("max_height", max_height, 1, error=InvalidBay)
    height = min(max_height or MAX_CONTAINERS, MAX_CONTAINERS)
    if containers > stacks * height:
        raise InvalidBay(
            f"{containers} containers do not fit in {stacks} stacks of height {height}"
        )
    switches = flag("duplicates", duplicates), flag("level", level)
    return Recipe(stacks, height, containers, *switches, checked_seed(seed), max_height)


def generated(recipe: Recipe, count: int) -> Iterator[Bay]:
    """Checks the count at once, then makes the bays one at a time."""
    from crp import _core

    return (
        Bay(_core.generate(recipe, index), recipe.given_height, name=f"bay-{index + 1}")
        for index in range(whole_number("count", count, 0))
    )


def generated_array(recipe: Recipe, count: int) -> NDArray[np.int32]:
    """The same bays. With no height limit, a stack has a tier for every container."""
    from crp import _core

    tiers = recipe.max_height if recipe.given_height else max(recipe.containers, 1)
    array = new_array((whole_number("count", count, 0), recipe.stacks, tiers), "int32")
    _core.generate_into(recipe, array)
    return array
