"""The manual's table of what the core and the reference agree on."""

import re

import crp
import pytest
from crp import reference
from crp._model.bays.request import retrieval_methods
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bays import feasible_bays
from support.commands import ROOT


def table():
    """For each method, the fields that agree, and the name on the reference's plan."""
    section = (ROOT / "docs/own-method.md").read_text("utf-8").partition("## The reference")[2]
    rows = {}
    for line in re.findall(r"^\| `.*", section, re.M):
        methods, fields, names = (re.findall("`(.*?)`", cell) for cell in line.split("|")[1:4])
        rows |= {method: (fields, names[0] if names else method) for method in methods}
    return rows


TABLE = table()


def test_the_table_has_every_method_of_the_reference():
    assert set(TABLE) == set(retrieval_methods()) - {"beam", "ilp"}


@pytest.mark.parametrize("method", TABLE)
@settings(max_examples=60)
@given(bay=feasible_bays(4, 4), restricted=st.booleans())
def test_the_fields_agree(method, bay, restricted):
    fields, name = TABLE[method]
    ours, twin = (api.solve(bay, method, restricted=restricted) for api in (crp, reference))
    assert [getattr(ours, field) for field in fields] == [getattr(twin, field) for field in fields]
    assert (ours.method, twin.method) == (method, name)
    assert twin.moves == reference.solve(bay, name, restricted=restricted).moves


def test_an_exact_search_that_is_cut_short_names_the_greedy():
    bay = crp.generate(8, 8, 48)[0]
    plan = reference.solve(bay, "exact", time_limit=0.01)
    assert (plan.method, plan.moves) == ("greedy", reference.solve(bay, "greedy").moves)
    assert not plan.optimal
