"""Damaged files raise nothing but `CrpError`. `CRP_FUZZ=100` runs a hundred times as many."""

import io
import os
from contextlib import suppress

import crp
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bays import FORMATS
from support.exports import (
    HEADER,
    ROWS,
    table,
    workbook,
)

EXAMPLES = 400 * int(os.environ.get("CRP_FUZZ", "1"))


SAMPLES = [text.encode() for text, _ in FORMATS.values()] + [
    table().encode(),
    table(dates="%d/%m/%y %I:%M %p", delimiter=";").encode("utf-16"),
    b"unit\tposition\tseq\tsize\nA\tA-1-1-1\t1.5\t20\nB\tA-1-2-1\t2\t22G1\n",
    workbook(io.BytesIO(), [HEADER, *ROWS]).getvalue(),
]


PIECES = st.binary(max_size=3) | st.sampled_from(
    [*b'-1 0 " , ; : . - / { [ null 1e999 NaN +23:99 9999-12-31'.split(), b"\n", b" ", b"9" * 5000]
)


CELLS = (
    st.none()
    | st.integers()
    | st.floats()
    | st.datetimes()
    | st.text(max_size=8)
    | st.text("0123456789 /.:-,apmTZ+", max_size=20)
)


def read_and_solve(source):
    with suppress(crp.CrpError):
        for bay in crp.read(source):
            plan = crp.solve(bay, "greedy")
            assert crp.verify(bay, plan.moves) == plan.relocations


@settings(max_examples=EXAMPLES)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), PIECES), max_size=4),
)
def test_damaged_files(tmp_path, sample, edits):
    content = bytearray(sample)
    for where, removed, piece in edits:
        start = int(where * len(content))
        content[start : start + removed] = piece
    (tmp_path / "file").write_bytes(content)
    read_and_solve(tmp_path / "file")


@settings(max_examples=EXAMPLES)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 5) | st.just(5), CELLS), max_size=4))
def test_damaged_cells(edits):
    rows = [list(row) for row in (HEADER, *ROWS)]
    for row, column, cell in edits:
        rows[row][column] = cell
    read_and_solve(rows)
