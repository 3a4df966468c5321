import crp
import pytest


def test_generate_is_repeatable_and_feasible_even_when_full():
    assert crp.generate(3, 3, 6, seed=1)[0].stacks == ((3, 5, 2), (), (4, 1, 6))
    assert crp.generate(4, 4, 9, count=5)[:2] == crp.generate(4, 4, 9, count=2)
    for duplicates in (False, True):
        full = crp.generate(5, 6, 30, count=50, duplicates=duplicates)
        assert crp.solve_many(full, "greedy").relocations.min() >= 0
        assert len({bay.stacks for bay in full}) == 50
    with pytest.raises(crp.InvalidBay, match="do not fit"):
        crp.generate(2, 2, 5)
