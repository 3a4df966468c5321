"""JSON Lines in the core against the same in Python, and Parquet and Arrow against both."""

import io
import pickle
import random
import re
from dataclasses import replace

import pytest
from crp import _core
from crp._model.bays.request import checked_request, checked_sorting
from crp._read.bays.json_bays import for_core, parsed
from crp._read.option_checks import checked_options
from crp._read.tables.arrow_rows import ArrowRows
from crp._read.tables.bay_columns import BayColumns
from crp._read.text.json_text import JsonLines
from crp._runs.jobs.bays import records_of
from crp._verify.bays import Pair, Rules, check
from crp._write.bays.formats import write_parquet
from crp._write.bays.report import BayReport
from crp._write.fingerprints import request_text
from support.json_lines import lines_of, mixed_lines, random_line, untimed


@pytest.mark.parametrize("height", [None, 5, "+1", "2H-1", "unlimited"])
@pytest.mark.parametrize(
    "asked",
    [
        checked_request(),
        checked_request("greedy", True, 5, 2),
        checked_sorting("greedy", *[None] * 3, 1),
    ],
)
def test_the_core_answers_as_python_does(asked, height):
    lines, options = mixed_lines(), checked_options(max_height=height)
    known = _core.fingerprints(for_core(lines, options), request_text(asked))
    assert 150 < sum(map(bool, known)) < len(lines)
    quick = records_of([lines], asked, options)
    slow = records_of(list(parsed([lines], options)), asked, options)
    assert untimed(b"".join(quick.results).decode()) == untimed(b"".join(slow.results).decode())
    assert quick.tally.statuses == slow.tally.statuses
    said = []
    list(parsed([lines], replace(options, listener=said.append)))
    assert set(quick.tally.notices) == set(said)


def test_the_core_reads_mistyped_lines_as_python_does():
    draw, asked, options = random.Random(3), checked_request("greedy"), checked_options()
    texts = []
    for _ in range(3000):
        line = random_line(draw)
        at = draw.randrange(len(line))
        typed = draw.choice(["", *'[]{},:"\\ -.0159en'])
        texts.append(line[:at] + typed + line[at + draw.randrange(2) :])
    lines = lines_of(texts)
    assert sum(map(bool, _core.fingerprints(for_core(lines, options), ""))) > 150
    quick = records_of([lines], asked, options)
    slow = records_of(list(parsed([lines], options)), asked, options)
    assert untimed(b"".join(quick.results).decode()) == untimed(b"".join(slow.results).decode())


def damaged(line, draw):
    numbers = list(re.finditer(r"(?<=: )(\d+|null|false)(?=[,}])", line))
    found = draw.choice(numbers)
    other = draw.choice(["0", "1", "2", "null", "true", "70000"])
    return line[: found.start()] + other + line[found.end() :]


@pytest.mark.parametrize("goal", [None, "sorted", "any"])
@pytest.mark.parametrize("asked", [checked_request(), checked_sorting("greedy", *[None] * 3, 1)])
def test_the_core_verifies_as_python_does(asked, goal):
    lines, options, draw = mixed_lines(), checked_options(), random.Random(2)
    plans = b"".join(records_of([lines], asked, options).results).decode().splitlines()
    rules, seen = Rules(options, False, goal, None), set()
    for index, plan in enumerate(plans):
        for text in (plan, damaged(plan, draw), damaged(plan, draw)):
            bay, record = lines[index : index + 1], lines_of([text])
            quick = check([Pair(index, bay, record)], rules)
            slow = check([Pair(index, bay, record.item(0))], rules)
            assert b"".join(quick.pieces) == b"".join(slow.pieces)
            assert str(quick.error) == str(slow.error)
            seen |= set(+quick.tally.statuses)
    assert seen == {"valid", "invalid"}


def parquet_of(report_chunk, asked):
    """The rows that the writer makes of a task's records, without their times."""
    parquet = pytest.importorskip("pyarrow.parquet")
    written = io.BytesIO()
    report = BayReport([report_chunk.results], asked, False, None, [], lambda *_: None)
    write_parquet(report, written.write)
    return parquet.read_table(written).drop_columns("elapsed").to_pylist()


@pytest.mark.parametrize("height", [None, "+1", "unlimited"])
@pytest.mark.parametrize(
    "asked", [checked_request("greedy", True), checked_sorting("greedy", *[None] * 3, 1)]
)
def test_the_cores_columns_hold_what_its_json_does(asked, height):
    pytest.importorskip("pyarrow")
    lines, options = mixed_lines(), checked_options(max_height=height)
    in_columns = records_of([lines], asked, options, in_columns=True)
    in_json = records_of([lines], asked, options)
    assert sum(len(it) for it in in_columns.results if not isinstance(it, bytes)) > 100
    assert parquet_of(in_columns, asked) == parquet_of(in_json, asked)
    assert in_columns.tally == in_json.tally


def table_of_bays(draw, pa, has_ids):
    """Some are infeasible, too high, padded with zeros, unnamed, or have an id twice."""
    rows = []
    for number in range(300):
        priorities = [None, 0, 0, *range(1, 9)]
        stacks = [draw.choices(priorities, k=draw.randint(0, 3)) for _ in range(draw.randint(0, 4))]
        ids = [[draw.choice([None, f"é{draw.randrange(60)}"]) for _ in stack] for stack in stacks]
        name = draw.choice([None, f"b\n{number}", "'"])
        row = {"name": name, "stacks": stacks, "max_height": draw.choice([None, -1, 0, 2, 3, 4, 4])}
        rows.append(row | {"note": 1.5} | ({"ids": ids} if has_ids else {}))
    return pa.RecordBatch.from_pylist(rows)


@pytest.mark.parametrize("has_ids", [False, True])
@pytest.mark.parametrize("is_large", [False, True])
def test_the_core_reads_columns_as_python_reads_their_json(has_ids, is_large):
    pa = pytest.importorskip("pyarrow")
    batch = table_of_bays(random.Random(1), pa, has_ids)
    if is_large:
        types = {"stacks": pa.large_list(pa.large_list(pa.int8())), "name": pa.large_string()}
        columns = [batch[it].cast(types.get(it, batch[it].type)) for it in batch.schema.names]
        batch = pa.RecordBatch.from_arrays(columns, batch.schema.names)
    rows = ArrowRows(batch, {"year": "2027"}).for_reading()
    whole = JsonLines("bays", range(1, 301), rows, "bays", "row")
    asked, options = checked_request(), checked_options()
    for lines in (whole, whole[37:203], pickle.loads(pickle.dumps(whole[5:150]))):
        assert isinstance(for_core(lines, options).rows, BayColumns)
        assert sum(map(bool, _core.fingerprints(for_core(lines, options), ""))) > 30
        quick = records_of([lines], asked, options)
        slow = records_of(list(parsed([lines], options)), asked, options)
        assert untimed(b"".join(quick.results).decode()) == untimed(b"".join(slow.results).decode())


@pytest.mark.parametrize(
    "row",
    [
        {"stacks": None},
        {"stacks": [[1], None]},
        {"stacks": [[1], []], "ids": [["A"]]},
        {"stacks": [[1], []], "ids": None},
        {"stacks": [[1], []], "schema": 2},
        {"stacks": [[1, 2], []], "order": [2, 1]},
    ],
)
def test_rows_that_columns_cannot_stand_for_go_as_json(row):
    pa = pytest.importorskip("pyarrow")
    usual = {"stacks": [[1, 2], []], "ids": [["A", "B"], []], "schema": 1, "order": None}
    batch = pa.RecordBatch.from_pylist([{key: usual[key] for key in row}, row])
    lines = JsonLines("bays", range(1, 3), ArrowRows(batch, {}).for_reading(), "bays", "row")
    assert for_core(lines, checked_options()).rows == list(lines.texts)
