"""Where a run's results go, and in which form."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from crp._runs.job import Job
from crp._runs.streams import Write, writing_to
from crp._write.parquet import parquet_writer

RECORDS = ("json", "parquet")


@dataclass(frozen=True)
class Output:
    path: Path | None
    format: str
    by_departure: bool
    html: Path | None
    resumes: bool
    is_folder: bool
    parts: int | None

    @property
    def holds_records(self) -> bool:
        return self.format in RECORDS

    def writer(self, job: Job, kept_bytes: int = 0) -> AbstractContextManager[Write]:
        if self.format == "parquet" and self.path:
            return parquet_writer(self.path, job.schema())
        return writing_to(self.path, kept_bytes)
