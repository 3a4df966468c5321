"""An output folder: each task reads its own piece of the input, and writes its own part.

A part gets its name only once it is whole. The hidden folder beside the parts holds what they
were made from, and each one's counts.
"""

from __future__ import annotations

import hashlib
import json
import os
import sys
import uuid
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from crp import _core
from crp._model.errors import CrpError
from crp._read.options import ReadOptions
from crp._runs import inputs, pieces
from crp._runs.job import Job
from crp._runs.output import Output
from crp._runs.pieces import Piece
from crp._runs.pipeline import workers
from crp._runs.streams import say
from crp._runs.tally import Tally
from crp._solving.progress import progress_bar
from crp._solving.window import in_chunks
from crp._write.records import SCHEMA

_USUAL_PARTS = 64
_LARGEST_PIECE = 8_000_000
_FOUND_AT_ONCE = 8
_HIDDEN = ".crp"


class _Part(NamedTuple):
    name: str
    pieces: list[Piece]


def write_parts(
    paths: list[Path],
    output: Output,
    job: Job,
    options: ReadOptions,
    scheduler: str | None,
    threads: int,
    tally: Tally,
) -> None:
    output = replace(output, path=(folder := Path(output.path or "").absolute()))
    if not output.resumes and (any(folder.glob("part-*")) or _manifest(folder).exists()):
        raise CrpError(f"{folder} holds an earlier run: give --resume, or an empty folder")
    with workers(scheduler, threads) as executor, _errors_in(folder):
        parts, digest = _parts(_files(paths, folder), output, options, executor)
        made_from = {
            "schema": SCHEMA,
            "input": digest,
            "settings": _settings(output, job, options),
        }
        _claim(folder, made_from)
        unfinished = [part for part in parts if not _add_if_finished(folder, part, tally)]
        done = len(parts) - len(unfinished)
        if done:
            say(f"note: resuming after {done:,} of {len(parts):,} parts, with {tally.bays:,} bays")
        arguments = output, job, options.quiet()
        with (
            progress_bar(sys.stderr.isatty(), len(parts), task="parts") as advance,
            closing(in_chunks(executor, 100, _write_each, unfinished, *arguments)) as chunks,
        ):
            for counts in chain.from_iterable(chunks):
                tally.take_in(counts, options)
                done += 1
                if advance:
                    advance(done)


def _files(paths: list[Path], folder: Path) -> list[tuple[Path, str]]:
    files = inputs.input_files(paths, without=folder)
    for path, _ in files:
        if not path.is_file():
            raise CrpError(
                f"an output folder needs input that tasks can open, and {path} is no file"
            )
    return files


def _parts(
    files: list[tuple[Path, str]], output: Output, options: ReadOptions, executor: Any
) -> tuple[list[_Part], str]:
    """With a digest of the input. They depend on neither the machine nor its workers."""
    total = sum(path.stat().st_size for path, _ in files)
    size = max(
        total // output.parts if output.parts else min(total // _USUAL_PARTS, _LARGEST_PIECE), 1
    )
    cuts = [piece for path, name in files for piece in pieces.cut(path, name, size, options)]
    with closing(in_chunks(executor, 1_000, pieces.survey, cuts, first_chunk=16)) as chunks:
        surveys = list(chain.from_iterable(chunks))
    contents = [(piece.name, found.digest) for piece, found in zip(cuts, surveys, strict=True)]
    parts: list[_Part] = []
    filled, suffix = size, "jsonl" if output.format == "json" else output.format
    for piece in pieces.numbered(cuts, surveys):
        if filled >= size:
            parts.append(_Part(f"part-{len(parts):06}.{suffix}", []))
            filled = 0
        parts[-1].pieces.append(piece)
        filled += piece.end - piece.start
    return parts, hashlib.sha256(json.dumps([size, contents]).encode()).hexdigest()


def _settings(output: Output, job: Job, options: ReadOptions) -> str:
    return f"{output.format} {job.spelled()} {options.spelled()}"


def _manifest(folder: Path) -> Path:
    return folder / _HIDDEN / "made-from.json"


def _counts(folder: Path, part: _Part) -> Path:
    return folder / _HIDDEN / f"{part.name}.counts"


def _claim(folder: Path, made_from: dict[str, object]) -> None:
    """Changes nothing in a folder that another run has made."""
    if _manifest(folder).exists() or any(folder.glob("part-*")):
        earlier = _loaded(_manifest(folder)) or {}
        if earlier != made_from:
            what = (
                "input, or other --parts"
                if earlier.get("input") != made_from["input"]
                else "settings"
            )
            raise CrpError(f"cannot resume: {folder} was made from other {what}")
    (folder / _HIDDEN).mkdir(parents=True, exist_ok=True)
    for torn in (folder / _HIDDEN).glob("*.partial"):
        torn.unlink(missing_ok=True)
    with _atomically(_manifest(folder), folder) as path:
        path.write_text(json.dumps(made_from))


def _loaded(path: Path) -> dict[str, Any] | None:
    with suppress(FileNotFoundError, ValueError):
        if isinstance(content := json.loads(path.read_bytes()), dict):
            return content
    return None


def _add_if_finished(folder: Path, part: _Part, tally: Tally) -> bool:
    counts, path = _loaded(_counts(folder, part)), folder / part.name
    if not counts or not path.exists() or path.stat().st_size != counts.get("bytes"):
        return False
    tally.statuses += Counter(counts["statuses"])
    tally.unreadable_files += counts["unreadable_files"]
    return True


def _write_each(
    parts: list[_Part], output: Output, job: Job, options: ReadOptions, cancel: _core.Cancel
) -> list[Tally]:
    folder = Path(output.path or "")
    with _errors_in(folder):
        if not _manifest(folder).exists():
            raise CrpError(f"a worker cannot see {folder}: parts need a shared file system")
        return [_write(part, output, job, options, cancel) for part in parts]


def _write(
    part: _Part, output: Output, job: Job, options: ReadOptions, cancel: _core.Cancel
) -> Tally:
    folder, tally = Path(output.path or ""), Tally()
    listening = tally.listening(options)
    found = chain.from_iterable(pieces.found_in(piece, listening) for piece in part.pieces)
    with _atomically(folder / part.name, folder) as path:
        with replace(output, path=path).writer(job) as write:
            while chunk := list(islice(found, _FOUND_AT_ONCE)):
                records, counts = job.records(chunk, options, cancel)
                write(*records)
                tally.add_up(counts, listening)
        # Counts that a crash has torn only make a resumed run write the part again.
        with _atomically(_counts(folder, part), folder, is_synced=False) as counted:
            facts = {"statuses": tally.statuses, "unreadable_files": tally.unreadable_files}
            counted.write_text(json.dumps({"bytes": path.stat().st_size, **facts}))
    return tally


@contextmanager
def _atomically(path: Path, folder: Path, is_synced: bool = True) -> Iterator[Path]:
    """Dask may run a task twice, so each writes under a name of its own."""
    partial = folder / _HIDDEN / f"{uuid.uuid4().hex}.partial"
    try:
        yield partial
        if is_synced:
            with open(partial, "r+b") as stream:
                os.fsync(stream.fileno())
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def _errors_in(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CrpError(f"cannot write parts to {folder}: {error.strerror or error}") from None
