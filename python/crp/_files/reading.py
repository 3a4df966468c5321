"""Finds the files under a path, and picks each one's reader by its content."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

from crp._bay import Bay
from crp._checks import printable, shown
from crp._errors import FormatError
from crp._files.entry import Entry, HeightRule, ReadOptions, Rejected
from crp._files.instances import is_instance, read_instance
from crp._files.json_bays import read_json
from crp._files.text import blocks_of, text_lines, whole

_NOT_BAYS = re.compile(r"[.~].*|(readme|licen[cs]e|copying|thumbs\.db|desktop\.ini).*|.*\.md", re.I)


def read(path: str | os.PathLike[str], *, max_height: int | str | None = None) -> list[Bay]:
    """The bays in a file, or in all the files under a folder. The format is found by content.

    `max_height` overrides the file's: a number, `"+2"` (above the tallest stack), `"2H-1"` or
    `"unlimited"`. Where neither gives one, the limit is the tallest stack + 2.

    >>> import crp
    >>> [bay.max_height for bay in crp.read("examples/small.dat")]
    [5]
    """
    options = ReadOptions(None if max_height is None else HeightRule.parse(max_height))
    if not isinstance(path, str | os.PathLike):
        raise FormatError(f"expected the path of a file or folder, not {shown(path)}")
    bays = []
    for file, name in files_under(Path(path)):
        for entry in file_entries(file, name, options):
            if isinstance(entry, Rejected):
                raise entry.error
            bays.append(entry)
    return bays


def files_under(path: Path) -> list[tuple[Path, str]]:
    """Each file with the name for its bay: its stem, or its relative path where stems repeat."""
    if not os.path.isdir(path):
        if not os.path.exists(path):
            raise FormatError(f"{printable(path)}: no such file or folder")
        return [(path, path.stem)]
    files = []
    for folder, subfolders, names in os.walk(path, onerror=_refuse_folder):
        subfolders[:] = [name for name in subfolders if not name.startswith((".", "__"))]
        files += [Path(folder, name) for name in names if not _NOT_BAYS.fullmatch(name)]
    if not files:
        raise FormatError(f"{printable(path)}: the folder holds no files to read")
    files.sort(key=_natural_order)
    names = [file.stem for file in files]
    if len(set(names)) < len(names):
        names = [file.relative_to(path).with_suffix("").as_posix() for file in files]
    return list(zip(files, names, strict=True))


def _refuse_folder(error: OSError) -> None:
    raise FormatError(f"{printable(error.filename)}: {error.strerror}")


def _natural_order(path: Path) -> list[tuple[int, str]]:
    """Puts `bay-2` before `bay-10`."""
    parts = re.split(r"([0-9]+)", path.as_posix())
    return [(int(part) if index % 2 else 0, part) for index, part in enumerate(parts)]


def file_entries(path: Path, name: str, options: ReadOptions) -> Iterator[Entry]:
    """Raises `FormatError` if the file as a whole cannot be read."""
    try:
        with open(path, "rb", buffering=0) as stream:
            yield from stream_entries(stream, str(path), name, options)
    except OSError as error:
        raise FormatError(f"{printable(path)}: {error.strerror}") from None


def stream_entries(stream: BinaryIO, file: str, name: str, options: ReadOptions) -> Iterator[Entry]:
    lines = text_lines(blocks_of(stream), file, None, options.note)
    head = []
    for line in lines:
        head.append(line)
        if line.strip():
            break
    else:
        raise FormatError(f"{printable(file)}: the file is empty")
    if re.match(r"\s*(\{|\[\s*($|[\[\]{]))", head[-1]):
        yield from read_json(chain(head, lines), file, name, options)
        return
    head += islice(lines, 200)
    if not is_instance(head):
        raise FormatError(f"{printable(file)}, line 1: not a known format of bays")
    yield from read_instance(whole(chain(head, lines), file), file, name, options)
