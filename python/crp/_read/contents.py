"""What a file may hold beside single bays, and how each becomes bays or a yard."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from crp._model.bay import Bay
from crp._model.entry import Entry, Rejected
from crp._model.errors import CrpError
from crp._model.yard.block import Block, block_alone, block_of
from crp._model.yard.yard import Yard
from crp._read.entry import Found
from crp._read.json_bays import parsed
from crp._read.options import ReadOptions

if TYPE_CHECKING:
    from crp._read.yard.tables import Table


class Tables(NamedTuple):
    """A yard's export."""

    sheets: Sequence[Table]
    file: str
    name: str

    def yard(self, options: ReadOptions) -> Yard:
        from crp._read.yard.assembly import yard_of

        return yard_of(self.sheets, self.file, self.name, options)


class ListedBlock(NamedTuple):
    name: str
    bays: list[Entry]


Content: TypeAlias = Found | Tables | ListedBlock


def as_bays(contents: Iterable[Content], options: ReadOptions) -> Iterator[Found]:
    for content in contents:
        if isinstance(content, Tables):
            yield from content.yard(options)._entries()
            continue
        _check_no_yard_options(options)
        if isinstance(content, ListedBlock):
            yield from content.bays
        else:
            yield content


def as_yards(
    contents: Iterable[Content], options: ReadOptions, keeps_bay_labels: bool = False
) -> Iterator[Yard | Rejected]:
    """A bay on its own is a block too."""
    for content in contents:
        if isinstance(content, Tables):
            yield content.yard(options)
            continue
        _check_no_yard_options(options)
        if isinstance(content, ListedBlock):
            bays = [bay for bay in content.bays if isinstance(bay, Bay)]
            faulty = [
                bay._replace(name=content.name) for bay in content.bays if isinstance(bay, Rejected)
            ]
            yield faulty[0] if faulty else Yard((block_of(bays, content.name),))
            continue
        for bay in parsed([content], options):
            yield bay if isinstance(bay, Rejected) else Yard((_alone(bay, keeps_bay_labels),))


def _alone(bay: Bay, keeps_labels: bool) -> Block:
    return block_alone(bay) if keeps_labels else block_of([bay], bay.name or "")


def _check_no_yard_options(options: ReadOptions) -> None:
    if options.layout or options.departures or options.then_by or options.weight_step is not None:
        raise CrpError(
            "--layout, --departures, --then-by and --weight-step are for a yard's export, and the "
            "input lists stacks"
        )
