"""The Rust core against the Python reference, on every layout and instruction set."""

import inspect
import subprocess
import sys

import crp
import pytest
from crp import _core, reference
from crp._model.bays.core_forms import core_bay
from crp._model.bays.request import checked_request
from crp._solving import native
from crp.reference._estimate import estimate
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support.bays import BACKENDS, backend, bays, outcome
from support.commands import ROOT

GREEDY_SWITCHES = {
    "target_tiebreak": st.sampled_from([None, "blocker", "nbc", "nob", "pob", "hob"]),
    "assistant_move": st.booleans(),
    "gap_filling": st.sampled_from([None, "largest", "printed", "off"]),
    "fill_before_assistant": st.booleans(),
}


GLAH_OPTIONS = st.builds(
    crp.GlahOptions,
    depth=st.integers(1, 3),
    branch_limits=st.just((5, 5, 3, 3, 1, 1)) | st.tuples(*[st.integers(0, 2)] * 6),
    leaf_measure=st.sampled_from([None, "none", "lwb", "nob", "pob", "hob"]),
    leaf_use=st.sampled_from(["replace", "add", "tiebreak"]),
    **GREEDY_SWITCHES,
)


def assert_same_moves(bay, method, **keywords):
    expected = outcome(reference.solve, bay, method, **keywords)
    for choice in BACKENDS:
        with backend(*choice):
            assert outcome(crp.solve, bay, method, **keywords) == expected


@settings(max_examples=600)
@given(bays(8, 7), st.builds(crp.GreedyOptions, **GREEDY_SWITCHES), st.booleans())
def test_greedy(bay, options, restricted):
    assert_same_moves(bay, "greedy", options=options, restricted=restricted)


@settings(max_examples=250)
@given(bays(), st.sampled_from(["glah", "glah-prime"]), GLAH_OPTIONS, st.booleans())
def test_glah(bay, method, options, restricted):
    assert_same_moves(bay, method, options=options, restricted=restricted)


@pytest.mark.parametrize("shape", [(16, 15, 200), (17, 5, 70), (3, 20, 38), (130, 3, 300)])
@pytest.mark.parametrize("duplicates", [False, True])
def test_at_the_edges_of_the_layouts(shape, duplicates):
    assert_same_moves(crp.generate(*shape, duplicates=duplicates)[0], "greedy")


@pytest.mark.parametrize(
    "method", ["glah", "glah-prime", "beam", "auto", "enar", "bnb", "ida", "tsp"]
)
def test_portable_path_gives_the_same_moves_on_a_real_size(method):
    bay = crp.generate(8, 8, 48)[0]
    expected = outcome(crp.solve, bay, method, effort=0.1)
    with backend(portable=True, wide=False):
        path = _core.backend(core_bay(bay), native.settings(checked_request()))
        assert path == "packed-portable"
        assert outcome(crp.solve, bay, method, effort=0.1) == expected


@settings(max_examples=300)
@given(bays(7, 10), st.booleans())
def test_bounds_and_metrics(bay, restricted):
    assert crp.metrics(bay) == reference.metrics(bay)
    expected = reference.lower_bound(bay, restricted=restricted)
    for choice in BACKENDS:
        with backend(*choice):
            assert crp.lower_bound(bay, restricted=restricted) == expected


@settings(max_examples=300)
@given(bays(), st.randoms(use_true_random=True), st.booleans())
def test_verify_on_damaged_plans(bay, random, restricted):
    try:
        moves = [(move.source, move.target) for move in crp.solve(bay, "greedy").moves]
    except crp.InfeasibleBay:
        moves = []
    stack = lambda: random.randrange(len(bay.stacks))  # noqa: E731
    place = random.randint(0, len(moves))
    moves[place : place + random.randint(0, 1)] = [(stack(), random.choice([None, stack()]))]
    verdicts = []
    for verify in (crp.verify, reference.verify):
        try:
            verdicts.append(verify(bay, moves, restricted=restricted))
        except crp.InvalidPlan as error:
            verdicts.append(str(error))
    assert verdicts[0] == verdicts[1]


@pytest.mark.parametrize("name", sorted(set(reference.__all__) & set(crp.__all__)))
def test_same_classes_and_signatures(name):
    ours, twin = getattr(crp, name), getattr(reference, name)
    if inspect.isclass(ours):
        assert twin is ours
    else:
        assert inspect.signature(twin) == inspect.signature(ours)


@settings(max_examples=500)
@given(bays(5, 5), st.sampled_from(["enar", "bnb", "ida", "tsp"]), st.booleans())
def test_searching_baselines(bay, method, restricted):
    assume(method in ("enar", "bnb") or sum(map(len, bay.stacks)) <= 15)
    assert_same_moves(bay, method, restricted=restricted)


def test_reference_runs_without_the_extension_or_numpy():
    script = (
        "import sys; sys.modules['crp._core'] = sys.modules['numpy'] = None\n"
        "from crp import Bay, reference\n"
        "bay = Bay([[1, 4], [2, 3]], 4)\n"
        "print(reference.verify(bay, reference.solve(bay).moves))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "3\n"


@settings(max_examples=300)
@given(bays(8, 7), st.sampled_from(["pr1", "pr2", "pr3", "pr4"]), st.booleans())
def test_priority_rules(bay, method, restricted):
    assert_same_moves(bay, method, restricted=restricted)


@settings(max_examples=400)
@given(bays(4, 4), st.booleans())
def test_exact_count(bay, restricted):
    expected = outcome(reference.solve, bay, "exact", restricted=restricted)
    for choice in BACKENDS:
        with backend(*choice):
            found = outcome(crp.solve, bay, "exact", restricted=restricted)
        assert found[1:] == expected[1:]
    if not isinstance(expected, str):
        assert crp.lower_bound(bay, restricted=restricted) <= expected[1]


@settings(max_examples=60)
@given(bays(9, 9) | bays(20, 4) | bays(3, 24), st.booleans())
def test_learned_estimate(bay, restricted):
    name = "restricted.bin" if restricted else "unrestricted.bin"
    expected = estimate(bay, (ROOT / "rust/crp-core/weights" / name).read_bytes())
    request = checked_request(restricted=restricted)
    for choice in BACKENDS:
        with backend(*choice):
            assert _core.estimate(core_bay(bay), native.settings(request)) == expected
