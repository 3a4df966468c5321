from dataclasses import FrozenInstanceError
from itertools import repeat

import crp
import numpy as np
import pytest
from crp import Bay

BAY = Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)


@pytest.mark.parametrize(
    ("stacks", "keywords", "message"),
    [
        ([[1, 2, 3], []], {"max_height": 2}, "stack 0 holds 3 containers, over .* 2"),
        ([[1], [2, 2.0]], {}, "stack 1, tier 2: .* float 2.0"),
        ([["1"]], {}, "str '1'"),
        ([[True]], {}, "bool True"),
        ([[np.True_]], {}, "stack 0, tier 1"),
        ([], {}, "at least one stack"),
        ([1, 2], {}, r"stacks\[0\] must be a list"),
        ("12", {}, "stacks must be a list"),
        ([{1, 2}], {}, "must be a list"),
        ([[1]], {"max_height": 0}, "max_height"),
        ([[1]], {"max_height": 2.0}, "max_height"),
        ([[]] * 1001, {}, "1,000 stacks"),
        ([[1] * 25_001] * 2, {}, "50,000 containers"),
        ([repeat(1)], {}, "50,000 containers"),
        ([[1, 2]], {"ids": [["A"]]}, "2 containers but 1 ids"),
        ([[1, 2]], {"ids": [["A", "A"]]}, "'A' is used twice"),
        ([[1]], {"name": 3}, "name"),
    ],
)
def test_invalid_bays(stacks, keywords, message):
    with pytest.raises(crp.InvalidBay, match=message):
        Bay(stacks, **keywords)


def test_bay_is_immutable_and_hashable():
    assert len({BAY, Bay(BAY.stacks, 5), Bay(BAY.stacks, 6)}) == 2
    with pytest.raises(FrozenInstanceError):
        BAY.max_height = 9
