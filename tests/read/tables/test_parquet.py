"""A Parquet folder is one table, whoever wrote it."""

import io
import json
import threading
import uuid
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import crp
import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from crp._read.tables import parquet
from support.commands import run
from support.json_lines import untimed

YARD = {
    "container": list("ABCDE"),
    "block": ["K"] * 5,
    "bay": [1] * 5,
    "row": [1, 1, 3, 2, 2],
    "tier": [1, 2, 1, 1, 2],
    "priority": [1, 3, 2, 5, 4],
}


WRITERS = {
    "pandas": lambda table, path, by: table.to_pandas().to_parquet(path, partition_cols=by),
    "polars": lambda table, path, by: pl.from_arrow(table).write_parquet(path, partition_by=by),
    "duckdb": lambda table, path, by: duckdb.sql(
        f"copy (from rows) to '{path}' (format parquet, partition_by ({', '.join(by)}))",
        connection=duckdb.connect().register("rows", table),
    ),
}


def write(path, columns, **keywords):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), path, **keywords)
    return path


def records(*arguments, status=0):
    printed = run("solve", *arguments, "--format", "json", status=status).stdout
    return list(map(json.loads, printed.splitlines()))


@pytest.mark.parametrize("writer", WRITERS)
def test_partitions_are_columns_of_the_bays(tmp_path, writer):
    table = {"stacks": [[[1, 4], [6, 5], [2]]] * 2, "max_height": [2, 3], "name": ["007", "a/b c"]}
    WRITERS[writer](pa.table(table), tmp_path / "bays", ["max_height", "name"])
    assert [(bay.name, bay.max_height) for bay in crp.read(tmp_path / "bays")] == [
        ("007", 2),
        ("a/b c", 3),
    ]
    [record] = records(next((tmp_path / "bays/max_height=2").rglob("*.parquet")))
    assert (record["max_height"], record["moves"][0]["target"]) == (2, 2)


def test_parts_do_not_resume_under_another_partition(tmp_path):
    write(tmp_path / "bays/max_height=2/part-0.parquet", {"stacks": [[[1, 4], [6, 5], [2]]]})
    arguments = ["solve", tmp_path / "bays", "-o", f"{tmp_path}/plans/", "--resume"]
    run(*arguments)
    assert '"max_height": 2' in (tmp_path / "plans/part-000000.jsonl").read_text()
    (tmp_path / "bays/max_height=2").rename(tmp_path / "bays/max_height=3")
    assert "other input" in run(*arguments, status=2).stderr


@pytest.mark.parametrize("by", [["block", "row"], ["tier"], ["priority"]])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_partitioned_yard_is_one_yard(tmp_path, writer, by):
    WRITERS[writer](pa.table(YARD), tmp_path / "yard", by)
    [bay] = crp.read(tmp_path / "yard")
    assert (bay.name, bay.stacks) == ("K-1", ((1, 3), (5, 4), (2,)))


def test_a_yard_in_two_files_is_one_yard(tmp_path):
    table, folder = pa.table(YARD), tmp_path / "yard"
    files = [
        write(folder / "part-0.parquet", table[:3]),
        write(folder / "part-1.parquet", table[3:]),
        write(folder / "part-2.parquet", table[:0]),
    ]
    for paths in ([folder], files):
        listed = run("solve", *paths, "--max-height", 2, "--stacks", 3, "--format", "csv").stdout
        assert "K,1,1,relocate,B,1,2,3,2,3" in listed
    run("solve", folder, "-o", f"{tmp_path}/plans/")
    assert "1 of 1" in run("verify", folder, tmp_path / "plans").stdout
    write(files[2], table[4:])
    with pytest.raises(
        crp.InvalidBay, match=r"part-1.parquet, line 3 and .*part-2.parquet, line 2"
    ):
        crp.read(folder)
    write(files[2], table[4:].drop_columns("priority"))
    with pytest.raises(crp.FormatError, match="has the column 'priority'"):
        crp.read(folder)
    files[2].write_bytes(files[1].read_bytes()[:-9])
    assert run("solve", folder, "--format", "csv", status=2).stdout == ""


def test_markers_and_empty_parts_add_nothing(tmp_path):
    table = pa.table({"stacks": [[[1, 2], [3]]]})
    write(tmp_path / "part-0.parquet", table)
    write(tmp_path / "part-1.parquet", table[:0])
    write(tmp_path / "_temporary/0/part-2.parquet", table)
    pq.write_metadata(table.schema, tmp_path / "_metadata")
    pq.write_metadata(table.schema, tmp_path / "_common_metadata")
    (tmp_path / "_SUCCESS").touch()
    (tmp_path / "_committed_17").write_text("{}")
    assert len(records(tmp_path)) == 1
    (tmp_path / "part-0.parquet").unlink()
    assert "the table is empty" in run("solve", tmp_path, status=2).stderr


def pile(path, departure, container=("A", "B"), **keywords):
    """The second lies on the first."""
    slots = {"row": [1, 1], "tier": [1, 2]}
    return write(path, {"container": container, **slots, "departure": departure}, **keywords)


EARLY, LATE = datetime(2027, 5, 1, 8), datetime(2027, 5, 1, 9)


def of_newer_types():
    return pa.array([9.5, 10.0]).cast(pa.float16()), pa.array(["9", "10"], pa.string_view())


@pytest.mark.parametrize(
    "departure",
    [
        *(pa.array([EARLY, LATE], pa.timestamp(unit)) for unit in ("s", "ms", "us", "ns")),
        pa.array([EARLY, LATE], pa.timestamp("ns", "Europe/Berlin")),
        *(pa.array([date(2027, 5, 1), date(2027, 12, 31)], t) for t in (pa.date32(), pa.date64())),
        *(pa.array([time(9), time(10)], t) for t in (pa.time32("ms"), pa.time64("ns"))),
        pa.array([timedelta(hours=9), timedelta(hours=10)]),
        pa.array([timedelta(hours=9), timedelta(days=10)], pa.duration("ns")),
        pa.array([Decimal("1.500"), Decimal("2")]),
        pa.array([9.5, 10.0], pa.float32()),
        pa.array([1e-12, 2e-12]),
        pa.array([9, 2**64 - 1], pa.uint64()),
        pa.array(["9", "10"]).dictionary_encode(),
        *(pa.array(["9", "10"], t) for t in (pa.large_string(), pa.binary())),
        *(of_newer_types() if hasattr(pa, "string_view") else []),
    ],
    ids=lambda column: str(column.type),
)
def test_every_type_of_departure_keeps_its_order(tmp_path, departure):
    [((under, above),)] = [bay.stacks for bay in crp.read(pile(tmp_path / "y", departure))]
    assert under < above


@pytest.mark.parametrize(
    "departure",
    [
        pa.array([EARLY, datetime(9999, 12, 31, 23)], pa.timestamp("us", "+09:00")),
        pa.array([10**12, 10**17], pa.timestamp("ms")),
        *(pa.array([date(2027, 5, 1), date(9999, 12, 31)], t) for t in (pa.date32(), pa.date64())),
    ],
    ids=lambda column: str(column.type),
)
def test_the_end_of_time_is_no_departure(tmp_path, departure):
    assert crp.read(pile(tmp_path / "y", departure))[0].stacks == ((1, None),)


@pytest.mark.parametrize("year", [2500, 9999])
def test_sparks_times_do_not_wrap_round(tmp_path, year):
    spark = {"use_deprecated_int96_timestamps": True, "store_schema": False}
    [bay] = crp.read(pile(tmp_path / "y", [EARLY, datetime(year, 12, 31)], **spark))
    assert bay.stacks == ((1, None),)


@pytest.mark.parametrize(
    "kind", ["TIMESTAMP_MS", "TIMESTAMP_NS", "TIMESTAMP", "TIMESTAMPTZ", "DATE"]
)
def test_infinity_stays_and_its_opposite_costs_one_bay(tmp_path, kind):
    rows = "('A', 1, 1, '2027-05-01'), ('B', 1, 2, 'infinity'), ('C', 2, 1, '-infinity')"
    duckdb.sql(
        f"copy (select id, bay, 1 as row, tier, etd::{kind} as etd from (values {rows}) "
        f"t(id, bay, tier, etd)) to '{tmp_path}/y.parquet'"
    )
    good, bad = records(tmp_path / "y.parquet", "--stacks", 2, status=1)
    assert [move["priority"] for move in good["moves"]] == [None, 1]
    assert "column etd" in bad["error"]


@pytest.mark.parametrize(
    ("ids", "expected"),
    [
        *(
            (pa.array([b"A", b"B"], t), "AB")
            for t in (pa.binary(), pa.large_binary(), pa.binary(1))
        ),
        (pa.array([b"A", b"B"]).dictionary_encode(), "AB"),
        (pa.array([Decimal("7.00"), Decimal("8.00")]), "78"),
    ],
)
def test_every_type_of_id(tmp_path, ids, expected):
    assert crp.read(pile(tmp_path / "y", [1, 2], ids))[0].ids == (tuple(expected),)


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="this pyarrow has no type for UUIDs")
def test_uuids_are_ids(tmp_path):
    uuids = [uuid.UUID(int=1), uuid.UUID(int=2)]
    ids = pa.array([id_.bytes for id_ in uuids], pa.uuid())
    assert crp.read(pile(tmp_path / "y", [1, 2], ids))[0].ids == (tuple(map(str, uuids)),)


@pytest.mark.parametrize("ids", [[b"A", b"\xff"], [{"a": 1}, {"a": 2}]])
def test_what_is_no_id_names_its_column(tmp_path, ids):
    with pytest.raises(crp.InvalidBay, match="column container"):
        crp.read(pile(tmp_path / "y", [1, 2], ids))


def test_whole_decimals_and_bytes_in_bays(tmp_path):
    table = {
        "stacks": [[[Decimal(1), Decimal(2)], [Decimal(3)]]],
        "max_height": [Decimal(3)],
        "name": [b"north"],
        "ids": [[[b"A", b"B"], [b"C"]]],
    }
    expected = crp.Bay([[1, 2], [3]], 3, ids=[["A", "B"], ["C"]], name="north")
    assert crp.read(write(tmp_path / "bays.parquet", table)) == [expected]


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


def test_a_table_is_the_same_when_it_is_converted_in_slices(tmp_path, monkeypatch):
    table = pa.table(
        {
            "container": pa.array(list("ABCDE")).dictionary_encode(),
            "row": [1, 2, 3, 4, 5],
            "tier": [1] * 5,
            "departure": pa.array([60, 120, 180, 240, 100_000], pa.duration("s")),
        }
    )
    pq.write_table(table, path := tmp_path / "yard.parquet")
    monkeypatch.setattr("crp._read.tables.arrow_values._ROWS_AT_ONCE", 2)
    for source in (path, table):
        read = [(box.id, box.departure) for box in crp.read_yard(source)]
        assert read == list(zip("ABCDE", [60, 120, 180, 240, 100_000], strict=True))


def test_no_thread_of_arrows_touches_a_python_stream(tmp_path):
    """Such a thread aborts the process if it still wants the interpreter's lock at exit."""
    threads = set()

    class Watched(io.FileIO):
        def read(self, size):
            threads.add(threading.get_ident())
            return super().read(size)

    pq.write_table(pa.table({"stacks": [[[1, 2], []]]}), tmp_path / "bays.parquet")
    with Watched(tmp_path / "bays.parquet") as stream, parquet.opened(stream, "bays") as table:
        assert len(next(parquet.row_runs(table, "bays"))) == 1
    assert threads == {threading.get_ident()}
