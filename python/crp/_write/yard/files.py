"""A yard's plan as a file of any kind, or as an Arrow table."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import Any

from crp._model.arrow import pyarrow
from crp._model.checks import printable
from crp._model.errors import CrpError
from crp._model.yard.plan import YardPlan
from crp._write.failures import write_failures
from crp._write.work_list import csv_rows
from crp._write.yard import records, text, work_list


def write(plan: YardPlan, path: str | os.PathLike[str]) -> None:
    file, works = Path(path), list(plan._work.values())
    suffix = file.suffix.lower()
    content: str | bytes
    if suffix == ".csv":
        content = work_list.CSV_HEADER + "".join(csv_rows(work_list.jobs(work)) for work in works)
    elif suffix in (".json", ".jsonl"):
        content = "".join(records.record_line(work, plan.crane, {}) for work in works)
    elif suffix == ".xlsx":
        content = work_list.workbook(works, list(plan.yard._notes), warnings.warn)
    elif suffix == ".parquet":
        content = _as_parquet(arrow_table(plan))
    elif suffix in (".html", ".txt"):
        content = plan.to_html() if suffix == ".html" else text.plan_report(works)
    else:
        raise CrpError(f"{printable(file)}: name it .csv, .xlsx, .jsonl, .parquet, .html or .txt")
    with write_failures(file):
        file.write_bytes(
            content if isinstance(content, bytes) else content.encode(errors="backslashreplace")
        )


def _as_parquet(table: Any) -> bytes:
    from pyarrow.parquet import write_table

    content = pyarrow().BufferOutputStream()
    write_table(table, content)
    return bytes(content.getvalue())


def arrow_table(plan: YardPlan) -> Any:
    """Labels, ids and departures are text, since a column has one type."""
    pa = pyarrow()
    kinds = {
        "step": pa.int64(),
        "from_tier": pa.int64(),
        "to_tier": pa.int64(),
        "seconds": pa.float64(),
    }
    rows = [job for work in plan._work.values() for job in work_list.jobs(work)]
    columns = {}
    for place, field in enumerate(work_list.FIELDS):
        cells = [row[place] for row in rows]
        if field not in kinds:
            cells = [
                None if c is None else str(c).encode(errors="backslashreplace").decode()
                for c in cells
            ]
        columns[field] = pa.array(cells, kinds.get(field, pa.string()))
    return pa.table(columns)
