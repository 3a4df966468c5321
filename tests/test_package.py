import pickle
import subprocess
import sys

import crp
from crp import Bay, _core

BAY = Bay([[3, 7, 1], [2, 6, 5], [8, 9, 4]], max_height=5)


def test_everything_pickles():
    plan = crp.solve(BAY)
    for value in (BAY, plan, plan.moves, crp.GlahOptions(depth=2), crp.metrics(BAY)):
        assert pickle.loads(pickle.dumps(value)) == value
    assert pickle.loads(pickle.dumps(crp.solve(BAY))).moves == plan.moves
    errors = crp.InvalidBay, crp.InfeasibleBay, crp.NoPlanFound, crp.InvalidPlan, crp.FormatError
    for kind in (crp.CrpError, *errors):
        copy = pickle.loads(pickle.dumps(kind("why")))
        assert (type(copy), str(copy)) == (kind, "why")
        assert isinstance(copy, ValueError)


def test_one_version():
    assert crp.__version__ == _core.VERSION


def test_import_loads_nothing_heavy():
    script = "import sys, crp; crp.solve(crp.Bay([[1]])); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "crp._core" in loaded
    assert not loaded & {"numpy", "rich", "filelock", "dask"}


def test_checking_the_options_loads_no_reader_of_tables():
    script = "from crp._read.option_checks import checked_options; checked_options()"
    script += "; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "crp._read.fields.stems" not in loaded
