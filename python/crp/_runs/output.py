"""Where a run's results go, and in which form."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from crp._read.text import Note
from crp._runs.job import Job
from crp._runs.streams import Write, writing_to
from crp._runs.tally import Tally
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

    def writer(
        self, job: Job, tally: Tally, warn: Note, kept_bytes: int = 0
    ) -> AbstractContextManager[Write]:
        """A record that the format cannot hold becomes an invalid one, also in the tally."""

        def on_unfit(status: str, message: str) -> None:
            tally.statuses.update({status: -1})
            tally.statuses.update(invalid=1)
            warn(message)

        if self.format == "parquet" and self.path:
            return parquet_writer(self.path, job.schema(), on_unfit)
        return writing_to(self.path, kept_bytes)
