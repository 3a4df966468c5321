"""A run's input files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from crp._model.entry import Entry, Rejected
from crp._model.errors import CrpError, FormatError
from crp._model.yard.yard import Yard, joined
from crp._read.contents import Content, as_bays, as_yards
from crp._read.entry import Found
from crp._read.files import file_contents, stream_contents
from crp._read.folders import sources_under, with_parts_joined
from crp._read.json_bays import parsed
from crp._read.options import ReadOptions
from crp._read.source import Source
from crp._write.records import RECORD_START

Item = TypeVar("Item")
STDIN = Path("-")


def input_files(
    paths: Iterable[Path], outputs: Iterable[Path | None] = (), without: Path | None = None
) -> list[Source]:
    """Refuses to write over one, except earlier plans in a folder.

    The parts in the folder `without` are no input either.
    """
    written = {_identity(output): output for output in outputs if output and output.is_file()}
    sources = []
    for path in paths:
        for source in [Source(STDIN, "stdin")] if path == STDIN else sources_under(path, without):
            clashes = [f for f in source.files if written and _identity(f) in written]
            if not clashes:
                sources.append(source)
            elif clashes[0] == path or not _holds_plans(clashes[0]):
                output = written[_identity(clashes[0])]
                raise CrpError(f"{output} is also an input, and would be overwritten")
    return with_parts_joined(sources)


def _identity(path: Path) -> tuple[int, int] | Path:
    try:
        status = os.stat(0 if path == STDIN else path)
    except OSError:
        return path
    # Some of Windows's file systems number no files.
    return (status.st_dev, status.st_ino) if status.st_ino else path.resolve()


def _holds_plans(path: Path) -> bool:
    with open(path, "rb") as stream:
        return RECORD_START.encode().startswith(stream.read(len(RECORD_START)))


def all_entries(
    paths: Iterable[Path], outputs: Iterable[Path | None], options: ReadOptions
) -> list[Entry]:
    """For a command that needs every file."""
    entries = list(entries_of(input_files(paths, outputs), options))
    for entry in entries:
        if isinstance(entry, Rejected) and entry.whole_file:
            raise entry.error
    return entries


def entries_of(files: Iterable[Source], options: ReadOptions) -> Iterator[Entry]:
    return parsed(found_in(files, options), options)


def found_in(files: Iterable[Source], options: ReadOptions) -> Iterator[Found]:
    """A file that cannot be read becomes one rejected entry, and the others are still read."""
    for source in files:
        yield from or_rejected(as_bays(contents_of(source, options), options), source.name)


def yards_in(
    files: Iterable[Source], options: ReadOptions, keeps_bay_labels: bool = False
) -> Iterator[Yard | Rejected]:
    for source in files:
        yards = as_yards(contents_of(source, options), options, keeps_bay_labels)
        yield from or_rejected(yards, source.name)


def contents_of(source: Source, options: ReadOptions) -> Iterator[Content]:
    if source.path != STDIN:
        yield from file_contents(source, options)
        return
    # Unbuffered: a thread blocked on `sys.stdin` would hold its lock at exit.
    with open(0, "rb", buffering=0, closefd=False) as stream:
        yield from stream_contents(stream, "stdin", source.name, options)


def or_rejected(found: Iterator[Item], name: str) -> Iterator[Item | Rejected]:
    try:
        yield from found
    except FormatError as error:
        yield Rejected(name, error, whole_file=True)
    except OSError as error:
        yield Rejected(name, FormatError(f"{name}: {error.strerror}"), whole_file=True)


def one_yard(
    paths: Iterable[Path], outputs: Iterable[Path | None], options: ReadOptions
) -> tuple[Yard, list[Rejected]]:
    """All the input as one, where each bay on its own keeps its labels, and the faulty ones."""
    found = list(yards_in(input_files(paths, outputs), options, keeps_bay_labels=True))
    yards = [yard for yard in found if isinstance(yard, Yard)]
    faulty = [bay for bay in found if isinstance(bay, Rejected)]
    for bay in faulty:
        if bay.whole_file or not yards:
            raise bay.error
    return joined(yards), faulty
