import crp
import numpy as np
import pytest


def batches():
    listed = [
        crp.Bay([[1, 4, None], [2, 2], []], 3, ids=[["A", 5, None], ["C", "D"], []], name="first"),
        crp.Bay([[1, 2]]),
        *crp.generate(4, 4, 9, count=5, duplicates=True),
    ]
    array = np.array([[[1, 3], [2, 0], [0, 0]], [[0, 1], [2, 0], [0, 0]], [[7, 0], [8, 9], [0, 0]]])
    for bays in (listed, array, []):
        yield crp.solve_many(bays, restricted=True)
        yield crp.premarshal_many(bays)
        yield crp.premarshal_many(bays, budget=2)
        yield crp.reference.solve_many(bays, "greedy")


def moves_of(batch):
    return [batch[i].moves if batch.relocations[i] >= 0 else None for i in range(len(batch))]


def test_move_arrays_are_the_plans_moves():
    for batch in batches():
        offsets, *columns = batch.move_arrays()
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        assert len(offsets) == len(batch) + 1
        for index, moves in enumerate(moves_of(batch)):
            assert rows[offsets[index] : offsets[index + 1]] == [
                (
                    m.source,
                    -1 if m.target is None else m.target,
                    2**63 - 1 if m.priority is None else m.priority,
                )
                for m in moves or ()
            ]
    with pytest.raises(crp.CrpError, match="too large"):
        crp.solve_many([crp.Bay([[2**70]])]).move_arrays()


def test_an_arrow_table_is_the_batch():
    pytest.importorskip("pyarrow")
    for batch in batches():
        table = batch.to_arrow()
        table.validate(full=True)
        assert table["status"].to_pylist() == batch.status.tolist()
        for row, moves in zip(table.to_pylist(), moves_of(batch), strict=True):
            assert (row["error"] is None) == (moves is not None) == (row["relocations"] is not None)
            named = [m._replace(container=m.container and str(m.container)) for m in moves or ()]
            assert (row["moves"] or []) == [move._asdict() for move in named]
