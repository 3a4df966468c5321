import json

import duckdb
import pandas as pd
import polars as pl
import pytest
from support.commands import run


def test_others_read_our_parts_as_one_table(tmp_path):
    bays, plans = tmp_path / "bays.jsonl", tmp_path / "plans"
    run("generate", "--stacks", 3, "--max-height", 3, "--containers", 5, "--count", 9, "-o", bays)
    run("solve", bays, "-o", f"{plans}/", "--format", "parquet", "--parts", 3)
    names = [f"bay-{number}" for number in range(1, 10)]
    assert pl.read_parquet(plans)["name"].to_list() == names
    assert pd.read_parquet(plans)["name"].to_list() == names
    assert duckdb.sql(f"select name from read_parquet('{plans}')").df()["name"].to_list() == names
    # Spark skips what starts with a dot.
    assert all(path.name.startswith((".", "part-")) for path in plans.iterdir())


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
