"""The command line's options for reading."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace

from crp._read import options_file
from crp._read.options import ReadOptions, checked_options
from crp._runs.streams import saying_once


def typed_options(arguments: Namespace) -> list[tuple[str, str]]:
    """The reading options of `--options`, then those of the command, which replace their like."""
    given = []
    for name in options_file.NAMES:
        value = getattr(arguments, name.replace("-", "_"))
        given += [
            (name, item)
            for item in (value if isinstance(value, list) else [value])
            if item is not None
        ]
    replaced = {name for name, _ in given} - {"column"}
    saved = options_file.load(arguments.options) if arguments.options else []
    return [option for option in saved if option[0] not in replaced] + given


def read_options(arguments: Namespace, notes: list[str] | None = None) -> ReadOptions:
    options = checked_options(**options_file.keywords_of(typed_options(arguments)))
    return replace(options, note=saying_once("note", notes), warn=saying_once("warning", notes))
