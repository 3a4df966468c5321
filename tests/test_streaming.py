"""JSON Lines in the core against the same in Python, and Parquet and Arrow against both."""

import json
import pickle
import random
import re
from dataclasses import replace

import crp
import numpy as np
import pytest
from conftest import run
from crp import _core
from crp._jobs.bays import records_of
from crp._jobs.verdicts import Pair, Rules, check
from crp._model.request import checked_request, checked_sorting
from crp._read.json_bays import for_core, parsed
from crp._read.json_text import JsonLines, json_lines
from crp._read.options import checked_options
from crp._read.text import text_lines
from crp._write.records import spelled_settings

NAMES = ["a", "", "it's", 'a "b"', "'\"", "back\\slash", "\t\n\r\b\f\0\x7f", "é€𝄞", "\ud800", 7]
ODD_LINES = [
    "{",
    "17",
    '{"stacks": []}',
    '{"stacks": [[1.0]]}',
    '{"stacks": [[true]]}',
    '{"stacks": [[-0], [2]]}',
    '{"stacks": [[1]], "stacks": [[2], []]}',
    '{"stacks": [[1, 2], []], "height": 2}',
    '{"stacks": [[1]], "schema": 2}',
    '{"stacks": [[1]], "schema": null}',
    '{"stacks": [[]], "max_height": 0}',
    '{"stacks": [[1, 2], []], "max_height": 1}',
    '{"stacks": [[1, 2]], "max_height": 2}',
    '{"stacks": [[1], [2]], "ids": [["A"], ["A"]]}',
    '{"stacks": [[1], [2]], "ids": [["A", "B"], []]}',
    '{"stacks": [[1, 0], [2, 0]]}',
    '{"stacks": [[0, 0], [2, 1]]}',
    '{"stacks": [[1, 100000000000000000000], []], "max_height": 100000000000000000000}',
    '{"stacks": [[-9223372036854775808, 9223372036854775807], []], "max_height": 9999999999}',
    '[null, "x", 3, [[1]], null]',
    '{"stacks": [[1]]} x',
    '{"stacks": [[01], []]}',
    '{"stacks": [[1,], []]}',
    '{"stacks": [[1], []],}',
    '{"stacks": [[1e1], []]}',
    '\t{ "stacks" : [ [ 1 , 2 ] , [ ] ] , "max_height" : 3 } ',
    '{"st\\u0061cks": [[1, 2], []], "name": "a", "name": null}',
    '{"meta": {"stacks": [[1]]}, "stacks": null, "max_height": 3}',
    '{"stacks": [[1, 999999999999999999, 1000000000000000000], []], "max_height": -3}',
    '{"stacks": [[1, 999999999999999999, 1000000000000000000], []], "max_height": 3}',
    json.dumps([[255, 256, 257], *([n, 300 + n] for n in range(1, 19))]),
]


def random_line(draw):
    count = draw.randint(0, 9)
    stacks = [[] for _ in range(draw.randint(1, 5))]
    for _ in range(count):
        draw.choice(stacks).append(draw.choice([None, -3, 120, *range(9)]))
    if draw.random() < 0.1:
        return json.dumps(stacks)
    ids = iter(draw.sample([*NAMES, None, -5], count))
    optional = {
        "name": draw.choice([*NAMES, None, "b", "c"]),
        "max_height": draw.choice([None, 4, 6, 9]),
        "ids": [[next(ids) for _ in stack] for stack in stacks],
        "schema": 1,
        "other": [{"x": 1.5}],
    }
    record = {"stacks": stacks} | {k: v for k, v in optional.items() if draw.random() < 0.5}
    return json.dumps(
        record, ensure_ascii=draw.random() < 0.5, separators=draw.choice([None, ",:"])
    )


def lines_of(texts):
    return JsonLines("bays.jsonl", range(1, len(texts) + 1), texts, "bays")


def mixed_lines():
    draw = random.Random(1)
    return lines_of([*(random_line(draw) for _ in range(400)), *ODD_LINES])


def untimed(text):
    return re.sub(r'"elapsed": [0-9.]+', "", text).splitlines()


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
    known = _core.fingerprints(for_core(lines, options), spelled_settings(asked))
    assert 150 < sum(map(bool, known)) < len(lines)
    quick, tally = records_of([lines], asked, options, _core.Cancel())
    slow, expected = records_of(list(parsed([lines], options)), asked, options, _core.Cancel())
    assert untimed(b"".join(quick).decode()) == untimed(b"".join(slow).decode())
    assert tally.statuses == expected.statuses
    said = []
    list(parsed([lines], replace(options, note=said.append, warn=said.append)))
    assert set(tally.notes + tally.warnings) == set(said)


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
    quick, _ = records_of([lines], asked, options, _core.Cancel())
    slow, _ = records_of(list(parsed([lines], options)), asked, options, _core.Cancel())
    assert untimed(b"".join(quick).decode()) == untimed(b"".join(slow).decode())


@pytest.mark.parametrize("letters", ["ab \n\n", "ab \r\n", "aé\x1a\n"])
def test_lines_are_the_same_however_the_blocks_fall(letters):
    draw = random.Random(4)
    for _ in range(200):
        text = "ascii" + "".join(draw.choices(letters, k=40)) + "z"
        expected = [line.strip("\x1a") for line in re.split("\r\n|\r|\n", text)]
        size = draw.randint(5, 20)
        blocks = [text[at : at + size].encode() for at in range(0, len(text), size)]
        assert list(text_lines(blocks, "", "utf-8")) == expected
        runs = json_lines(text_lines(blocks, "", "utf-8"), "")
        runs = pickle.loads(pickle.dumps([part for run in runs for part in (run[:1], run[1:])]))
        numbered = [pair for run in runs for pair in zip(run.numbers, run.texts, strict=True)]
        assert numbered == [pair for pair in enumerate(expected, 1) if pair[1].strip()]


def damaged(line, draw):
    numbers = list(re.finditer(r"(?<=: )(\d+|null|false)(?=[,}])", line))
    found = draw.choice(numbers)
    other = draw.choice(["0", "1", "2", "null", "true", "70000"])
    return line[: found.start()] + other + line[found.end() :]


@pytest.mark.parametrize("goal", [None, "sorted", "any"])
@pytest.mark.parametrize("asked", [checked_request(), checked_sorting("greedy", *[None] * 3, 1)])
def test_the_core_verifies_as_python_does(asked, goal):
    lines, options, draw = mixed_lines(), checked_options(), random.Random(2)
    plans = b"".join(records_of([lines], asked, options, _core.Cancel())[0]).decode().splitlines()
    rules, seen = Rules(options, False, goal, None), set()
    for index, plan in enumerate(plans):
        for text in (plan, damaged(plan, draw), damaged(plan, draw)):
            bay, own = lines[index : index + 1], lines_of([text])
            quick = check([Pair(index, bay, own)], rules, _core.Cancel())
            slow = check([Pair(index, bay, own.item(0))], rules, _core.Cancel())
            assert b"".join(quick.pieces) == b"".join(slow.pieces)
            assert str(quick.error) == str(slow.error)
            seen |= set(+quick.tally.statuses)
    assert seen == {"valid", "invalid"}


@pytest.fixture
def bay_file(tmp_path):
    path = tmp_path / "bays.jsonl"
    texts = [text for text in mixed_lines().texts if "ud800" not in text and "\ud800" not in text]
    texts = [text for text in texts if "00000000000" not in text]
    path.write_text("\n\n".join(texts), encoding="utf-8")
    return path


def test_parquet_holds_the_records_and_verifies(bay_file, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    plans = tmp_path / "plans.parquet"
    run("solve", bay_file, "-o", plans, status=1)
    printed = run("solve", bay_file, "--format", "json", status=1).stdout
    records = list(map(json.loads, printed.splitlines()))
    for record, row in zip(records, parquet.read_table(plans).to_pylist(), strict=True):
        for move in record.get("moves", ()):
            move["container"] = None if move["container"] is None else str(move["container"])
        del row["elapsed"]
        assert row == {field: record.get(field) for field in row}
    solved = sum("moves" in record for record in records)
    assert f"{solved} of {len(records)} plans" in run("verify", bay_file, plans, status=1).stdout


def test_parquet_is_read_by_row_group_with_faults_by_row(tmp_path):
    pa, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    path = tmp_path / "bays.parquet"
    table = {
        "stacks": [[[1, 2], []], [[None], [3]], [[1, 2, 3], []], None],
        "max_height": [2.0, None, 2.0, 2.0],
        "name": ['"é"', None, "tall", None],
        "ids": [[["A", "B"], []], None, None, None],
    }
    parquet.write_table(pa.table(table).slice(0, 2), path, row_group_size=1)
    assert crp.read(path) == [
        crp.Bay([[1, 2], []], 2, ids=[["A", "B"], []], name='"é"'),
        crp.Bay([[None], [3]], None, name="bays-2"),
    ]
    parquet.write_table(pa.table(table), path, row_group_size=1)
    printed = run("solve", path, "--format", "json", status=1).stdout
    assert "bays.parquet, row 3: stack 0 holds 3 containers" in printed
    assert "bays.parquet, row 4: stacks must be a list" in printed
    run("solve", path, "-o", f"{tmp_path}/out/", "--parts", 1000, status=1)
    parts = sorted((tmp_path / "out").glob("part-*"))
    assert len(parts) == 4
    assert untimed("".join(part.read_text() for part in parts)) == untimed(printed)
    path.write_bytes(path.read_bytes()[:-20])
    assert "not readable as Parquet" in run("solve", path, status=2).stderr


def test_a_yard_is_read_from_parquet(tmp_path):
    pandas = pytest.importorskip("pandas")
    pytest.importorskip("pyarrow")
    times = pandas.to_datetime(["2027-03-01 08:00", "2027-03-01 07:00", None])
    slots = {"bay": [1, 1, 1], "row": [1, 1, 2], "tier": [1, 2, 1]}
    pandas.DataFrame({"container": list("ABC"), **slots, "departure": times}).to_parquet(
        tmp_path / "y"
    )
    [bay] = crp.read(tmp_path / "y")
    assert bay.ids == (("A", "B"), ("C",))
    assert bay.stacks[0][0] > bay.stacks[0][1]
    assert bay.stacks[1] == (None,)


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


def parts_of(folder):
    return sorted(folder.glob("part-*"))


@pytest.mark.parametrize(
    ("encoding", "end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-8", "\r"), ("utf-16", "\n"), ("cp1252", "\n")],
)
def test_parts_are_the_single_file_cut_up(bay_file, tmp_path, encoding, end):
    text = bay_file.read_text(encoding="utf-8").replace("\n", end)
    bay_file.write_bytes(text.encode(encoding, "replace"))
    single = run("solve", bay_file, "--format", "json", status=1)
    done = run("solve", bay_file, "-o", f"{tmp_path}/out/", status=1)
    parts = parts_of(tmp_path / "out")
    assert len(parts) > 30 if encoding.startswith("utf-8") and "\n" in end else len(parts) == 1
    assert untimed("".join(part.read_text() for part in parts)) == untimed(single.stdout)
    assert sorted(done.stderr.splitlines()) == sorted(single.stderr.splitlines())


def test_resume_skips_finished_parts_and_refuses_other_runs(bay_file, tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    first = run("premarshal", tmp_path, "-o", folder, "--parts", 8, status=1)
    parts = parts_of(folder)
    whole = untimed("".join(part.read_text() for part in parts))
    parts[1].unlink()
    parts[2].write_text("torn")
    kept = {part: part.stat().st_mtime_ns for part in parts[3:]}
    for other, cause in (
        (["--parts", 8], "holds an earlier run"),
        (["--resume", "--parts", 9], "other input, or other --parts"),
        (["--resume", "--parts", 8, "--effort", 2], "other settings"),
        (["--resume", "--parts", 8, "--max-height", 9], "other settings"),
    ):
        assert cause in run("premarshal", tmp_path, "-o", folder, *other, status=2).stderr
    again = ["premarshal", tmp_path, "-o", folder, "--parts", 8, "--resume", "--threads", 1]
    resumed = run(*again, status=1)
    assert f"after {len(parts) - 2} of {len(parts)} parts" in resumed.stderr
    assert resumed.stderr.splitlines()[-1] == first.stderr.splitlines()[-1]
    assert untimed("".join(part.read_text() for part in parts_of(folder))) == whole
    assert kept == {part: part.stat().st_mtime_ns for part in kept}
    assert f"of {len(whole)} plans are valid" in run("verify", bay_file, folder, status=1).stdout
    bay_file.write_bytes(bay_file.read_bytes().replace(b"120", b"121", 1))
    assert "other input" in run(*again, status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "-"], "is no file"),
        (["solve", "examples/small.dat", "--format", "csv"], "is a folder"),
        (["premarshal", "examples/small.dat", "--budget", 3], "need --output FILE"),
    ],
)
def test_what_a_folder_cannot_hold(tmp_path, arguments, cause):
    assert cause in run(*arguments, "-o", tmp_path, status=2, input="").stderr
