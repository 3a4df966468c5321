"""Imports point down, as docs/architecture.md draws them."""

import re
from graphlib import TopologicalSorter

from conftest import ROOT

PYTHON = ["_model", "_solving", "_read", "_write", "_runs", "_jobs", "_study", "_cli"]
RUST = {"model": [], "engine": ["model"]} | {
    problem: ["model", "engine"] for problem in ("retrieval", "premarshal", "online")
}
RUST["yard"] = [*RUST]


def test_python_modules_import_in_no_circle():
    imports = {}
    for path in (ROOT / "python/crp").glob("_*/**/*.py"):
        name = ".".join(path.relative_to(ROOT / "python").with_suffix("").parts)
        imports[name] = set(re.findall(r"^ *from (crp\._[\w.]+) import", path.read_text(), re.M))
        own = PYTHON.index(name.split(".")[1])
        layers = {other.split(".")[1] for other in imports[name]} - {"_core"}
        assert all(PYTHON.index(layer) <= own for layer in layers), name
    assert len(list(TopologicalSorter(imports).static_order())) > 50


def test_long_runs_know_no_command_and_no_problem():
    for path in (ROOT / "python/crp/_runs").glob("*.py"):
        assert not re.search(r"argparse|Request|_solving import native", path.read_text()), path


def test_no_problem_on_one_bay_knows_another():
    for folder, below in RUST.items():
        for path in (ROOT / "rust/crp-core/src" / folder).rglob("*.rs"):
            source = "" if path.name == "tests.rs" else path.read_text().split("mod tests {")[0]
            assert set(re.findall(r"crate::(\w+)::", source)) <= {folder, *below}, path
