"""Runs a batch's jobs, here or on an executor."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from crp._solving.progress import progress_bar

Result = TypeVar("Result")


def run_each(jobs: Sequence[Callable[[], Result]], executor: Any, progress: bool) -> list[Result]:
    if executor is not None:
        jobs = [executor.submit(job).result for job in jobs]
    results = []
    with progress_bar(progress, len(jobs)) as report:
        for job in jobs:
            results.append(job())
            if report:
                report(len(results))
    return results
