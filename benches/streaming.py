"""Everyday bays from file to file: on this machine's threads, and on Dask's workers."""

import json
import os
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import crp
from crp._read.bays.json_bays import bay_record

from benches.measure import command_line, header, medians, process, row
from benches.setting import Setting
from benches.throughput import as_array, rate

_ROUNDS = 3
_ROUNDS_OF_FEWER = 5
_BAYS = 1_000_000
_FEWER_BAYS = 300_000
"""Start-up still counts for a sixth of `greedy`'s time."""
_QUIET = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}
"""Dask's own monitoring would take a tenth of a core, which only the second worker would miss."""


def run(setting: Setting) -> None:
    bays = setting.bays("everyday.jsonl")
    with tempfile.TemporaryDirectory() as name:
        source = Path(name, "bays.jsonl")
        plans = Path(name, "plans.jsonl")
        header("on all cores", "array, bays a second", "file to file", "share", "`crp verify`")
        write_bays(bays, _FEWER_BAYS, source)
        for method in ("auto", "greedy"):
            array, solving, verifying = medians(
                _ROUNDS_OF_FEWER,
                partial(rate, as_array(bays, _FEWER_BAYS // len(bays)), method, None),
                partial(_solving_rate, source, method, plans),
                partial(_rate, "verify", source, plans),
            )
            row(
                method,
                f"{array:,.0f}",
                f"{solving:,.0f}",
                f"{solving / array:.0%}",
                f"{verifying:,.0f}",
            )
        plans.unlink()
        _parquet(bays, source)

        header("bays through `greedy`", "seconds", "peak MB")
        for count in (100_000, 10_000_000):
            write_bays(bays, count, source)
            done = command_line(
                "solve", source, "--method", "greedy", "--format", "json", "-o", os.devnull
            )
            row(f"{count:,}", done.seconds, round(done.megabytes))

        write_bays(bays, _BAYS, source)
        _on_dask(source, Path(name, "parts"))


def _parquet(bays: list[crp.Bay], lines: Path) -> None:
    from pyarrow import json as arrow_json
    from pyarrow import parquet

    source = lines.with_name("bays.parquet")
    plans = lines.with_name("plans.parquet")
    parquet.write_table(arrow_json.read_json(lines), source)
    header("on all cores", "array, bays a second", "Parquet to Parquet", "share", "bytes a plan")
    for method in ("auto", "greedy"):
        array, solving = medians(
            _ROUNDS_OF_FEWER,
            partial(rate, as_array(bays, _FEWER_BAYS // len(bays)), method, None),
            partial(_solving_rate, source, method, plans),
        )
        size = round(plans.stat().st_size / _FEWER_BAYS)
        row(method, f"{array:,.0f}", f"{solving:,.0f}", f"{solving / array:.0%}", size)


def write_bays(bays: list[crp.Bay], count: int, path: Path) -> None:
    lines = "".join(json.dumps(bay_record(bay)) + "\n" for bay in bays)
    with open(path, "w") as file:
        file.writelines([lines] * (count // len(bays)))


def _rate(*arguments: object) -> float:
    return _FEWER_BAYS / process(sys.executable, "-m", "crp", *arguments).seconds


def _solving_rate(source: Path, method: str, plans: Path) -> float:
    plans.unlink(missing_ok=True)
    return _rate("solve", source, "--method", method, "-o", plans)


def _on_dask(source: Path, folder: Path) -> None:
    import dask
    from distributed import LocalCluster

    caller: list[float] = []

    def seconds(workers: int) -> float:
        shutil.rmtree(folder, ignore_errors=True)
        with (
            dask.config.set(_QUIET),
            LocalCluster(  # type: ignore[no-untyped-call]
                n_workers=workers,
                memory_limit=0,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address="127.0.0.1:0",
            ) as cluster,
        ):
            arguments = [
                "solve",
                source,
                "-o",
                f"{folder}/",
                "--scheduler",
                cluster.scheduler_address,
            ]
            done = process(sys.executable, "-m", "crp", *arguments)
        caller.append(done.processor_seconds)
        return done.seconds

    one, two = medians(_ROUNDS, partial(seconds, 1), partial(seconds, 2))
    header(
        "parts on Dask",
        "one worker, s",
        "two workers, s",
        "ratio",
        "the caller's processor s, at most",
    )
    row(f"{_BAYS:,} bays by `auto`", one, two, one / two, max(caller))
