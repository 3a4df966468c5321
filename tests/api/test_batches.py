import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import crp
import numpy as np
import pytest
from crp import reference

BAYS = [crp.Bay(bay.stacks, 5) for bay in crp.generate(5, 5, 17, count=300, duplicates=True)]


PLANS = [crp.solve(bay) for bay in BAYS]


ARRAY = np.array([[[*stack, *[0] * (5 - len(stack))] for stack in bay.stacks] for bay in BAYS])


MIXED = np.array([[[1, 2], [0, 0]], [[0, 2], [1, 0]], [[1, 2], [3, 4]], [[0, 0], [0, 0]]])


def relocations(array):
    return crp.solve_many(array, threads=2).relocations.tolist()


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_results_are_those_of_solve(threads):
    assert list(crp.solve_many(iter(BAYS), threads=threads)) == PLANS
    assert list(crp.solve_many(ARRAY, threads=threads)) == PLANS


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "u1", "u2", "u4", "u8", ">i4", np.longlong])
def test_any_integer_dtype_and_strides(dtype):
    array = np.asfortranarray(ARRAY.astype(dtype))[::-2]
    assert list(crp.solve_many(array)) == PLANS[::-2]


def test_padding_and_height():
    assert crp.solve_many(np.array([[[0, 5], [-1, -1]]]), empty=-1)[0].bay.stacks == ((0, 5), ())
    assert crp.solve_many(MIXED[2:3], max_height=4).status.tolist() == ["optimal"]
    assert crp.solve_many(MIXED[:1], max_height=1).status.tolist() == ["invalid"]
    largest = np.array([[[2**63, 2**64 - 1], [5, 0]]], np.uint64)
    assert crp.solve_many(largest)[0] == crp.solve(crp.Bay([[2**63, 2**64 - 1], [5]], 2))


@pytest.mark.parametrize("solve_many", [crp.solve_many, reference.solve_many])
def test_a_bad_bay_costs_only_itself(solve_many):
    batch = pickle.loads(pickle.dumps(solve_many(MIXED)))
    assert batch.relocations.tolist() == batch.lower_bound.tolist() == [1, -1, -1, 0]
    assert batch.status.tolist() == ["optimal", "invalid", "infeasible", "optimal"]
    assert batch.optimal.tolist() == [True, False, False, True]
    with pytest.raises(crp.InvalidBay, match="stack 0, tier 2 floats"):
        batch[1]
    with pytest.raises(crp.InfeasibleBay, match="priority 1"):
        batch[-2]
    with pytest.raises(IndexError):
        batch[4]


def test_plans_outlive_changes_to_the_array():
    array = ARRAY.copy()
    batch = crp.solve_many(array)
    array[:] = 0
    assert batch[7] == PLANS[7]


@pytest.mark.parametrize("bays", [ARRAY * 1.0, ARRAY[0], ARRAY > 0, BAYS[0], [[[1]]], 3])
def test_what_is_not_bays_is_refused(bays):
    with pytest.raises(crp.InvalidBay):
        crp.solve_many(bays)


def test_no_bays():
    with ThreadPoolExecutor(1) as pool:
        for batch in (crp.solve_many([]), crp.solve_many(ARRAY[:0], executor=pool)):
            assert (len(batch), batch.status.tolist()) == (0, [])


def test_progress_goes_to_stderr(capsys):
    crp.solve_many(BAYS, progress=True)
    printed = capsys.readouterr()
    assert "300/300" in printed.err
    assert not printed.out


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_executors(kind):
    with kind(2) as pool:
        assert list(crp.solve_many(BAYS, executor=pool)) == PLANS
        batch = crp.solve_many(np.tile(MIXED, (50, 1, 1)), executor=pool)
    assert batch.status.tolist() == crp.solve_many(MIXED).status.tolist() * 50
    assert batch[196].moves == crp.solve_many(MIXED)[0].moves


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_threads_and_forked_workers_after_a_batch():
    expected = relocations(ARRAY)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(relocations, [ARRAY] * 3).get(timeout=60) == [expected] * 3
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(relocations, [ARRAY] * 4, timeout=60)) == [expected] * 4


@pytest.mark.parametrize("pool", ["ThreadPoolExecutor", "ProcessPoolExecutor"])
def test_ctrl_c_frees_an_executor_from_endless_work(pool):
    program = f"""
import concurrent.futures, crp, os, signal, threading
with concurrent.futures.{pool}(2) as pool:
    pool.submit(int).result()
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        crp.solve_many(crp.generate(10, 12, 100, count=6), "exact", executor=pool)
    except KeyboardInterrupt:
        print("interrupted")
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=60
    )
    assert done.stdout == "interrupted\n"
