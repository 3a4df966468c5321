import math

import crp
import pytest
from crp import Bay, reference

BAY = Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "best"}, "'best'.*auto, greedy, glah, glah-prime"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": math.nan}, "time_limit"),
        ({"time_limit": "1"}, "time_limit"),
        ({"effort": 0}, "effort"),
        ({"effort": math.inf}, "effort"),
        ({"threads": 0}, "threads"),
        ({"restricted": "no"}, "restricted"),
        ({"options": crp.GlahOptions()}, "takes no options"),
        ({"method": "glah", "options": {"depth": 2}}, "GlahOptions"),
    ],
)
@pytest.mark.parametrize("solve", [crp.solve, reference.solve])
def test_invalid_arguments(solve, keywords, message):
    with pytest.raises(crp.CrpError, match=message):
        solve(BAY, **keywords)


@pytest.mark.parametrize(
    "switch", [{"depth": 0}, {"branch_limits": (1, 2)}, {"gap_filling": True}, {"leaf_use": "x"}]
)
def test_invalid_options(switch):
    with pytest.raises(crp.CrpError, match=next(iter(switch))):
        crp.GlahOptions(**switch)


def test_options_leave_the_methods_own_switches():
    bay = crp.generate(6, 8, 38)[0]
    prime = crp.solve(bay, "glah-prime").moves
    assert crp.solve(bay, "glah-prime", options=crp.GlahOptions(depth=3)).moves == prime
    assert crp.solve(bay, "glah").moves != prime
