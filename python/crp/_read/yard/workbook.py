"""Rows of cells from an xlsx workbook, once it is known to be of a sane size."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable

from crp._model.checks import printable, shown
from crp._model.errors import FormatError
from crp._read.text import MAX_FILE_BYTES, too_large
from crp._read.yard.tables import Table

_MAX_CELLS = 30_000_000
_FILLED_CELL = rb"""\br=["']%s["'][^<>]{0,200}(?<!/)>"""
_FAR_COLUMN = re.compile(_FILLED_CELL % rb"([A-Za-z]{2,9})[0-9]+")
_FAR_ROW = re.compile(_FILLED_CELL % rb"[A-Za-z]*([0-9]{5,12})")


def sheets(blocks: Iterable[bytes], file: str) -> list[Table]:
    """The visible sheets."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    packed = io.BytesIO()
    for block in blocks:
        if packed.write(block) and packed.tell() > MAX_FILE_BYTES:
            raise too_large(file)
    try:
        _check_size(packed, file)
        packed.seek(0)
        book = CalamineWorkbook.from_filelike(packed)
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        return [
            Table(
                printable(file) + (f", sheet {shown(name)}" if len(names) > 1 else ""),
                enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False), 1),
            )
            for name in names
        ]
    except (FormatError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a damaged file fails in many ways, even by a Rust panic
        raise FormatError(
            f"{printable(file)}: not a readable xlsx file ({printable(error)})"
        ) from None


def _check_size(packed: io.BytesIO, file: str) -> None:
    """The reader unpacks everything, and makes a full grid out to the farthest cell."""
    with zipfile.ZipFile(packed) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise FormatError(
                f"{printable(file)}: an archive, but not xlsx; save it as xlsx or CSV"
            )
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise too_large(f"{file}, unpacked")
        for member in archive.infolist():
            with archive.open(member) as stream:
                content = stream.read(MAX_FILE_BYTES)  # fails if the declared size is false
            columns = max(map(_column_number, set(_FAR_COLUMN.findall(content))), default=26)
            if columns * max(map(int, _FAR_ROW.findall(content)), default=9_999) > _MAX_CELLS:
                raise FormatError(
                    f"{printable(file)}: a sheet spans more than the limit of {_MAX_CELLS:,} cells"
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))
