"""The answer for one truck or one arrival."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator

from crp._model.bay import Bay, context_of
from crp._model.checks import printable
from crp._model.yard.block import Block
from crp._model.yard.container import Slot
from crp._model.yard.plan import BlockWork
from crp._model.yard.turns import Turns
from crp._model.yard.views import BayViews
from crp._model.yard.windows import Window
from crp._write.bays.records import SCHEMA
from crp._write.csv_text import csv_rows
from crp._write.files import Format, as_format
from crp._write.streams import Write
from crp._write.yard import work_list
from crp._write.yard.drawing import Drawing
from crp._write.yard.text import job_table


class AdviceReport:
    def __init__(
        self,
        work: BlockWork,
        window: Window | None,
        policy: str,
        notes: list[str],
        warn: Callable[[str], None],
    ) -> None:
        self._policy, self._notes, self._warn = policy, notes, warn
        self._work, self._window, self._after = work, window, work.block.after(work.moves)
        last = work.moves[-1].source or work.moves[-1].target
        assert last
        self._bay = last.bay
        self._name = work.block.bay_name(last.bay)

    def _drawing(self, block: Block) -> Drawing:
        return Drawing(block, Turns(block, self._window).of_boxes if self._window else None)

    def jobs(self) -> Iterator[tuple[object, ...]]:
        turns = Turns(self._work.block, self._window)
        return work_list.jobs(
            self._work, (lambda box: turns.shown(box) or None) if self._window else None
        )

    def as_text(self) -> str:
        bay = self._work.block.ground.bay_index[self._bay]
        before, after = (
            self._drawing(b).from_the_side(bay) for b in (self._work.block, self._after)
        )
        return "\n".join([f"bay {printable(self._name)}\n{before}", job_table(self._work), after])

    def as_json(self) -> str:
        """The answer as JSON.

        `moves` count the bay's stacks from 0, and `jobs` are the same in the yard's labels.
        """
        work = self._work
        is_arrival = work.moves[0].source is None
        block = self._after if is_arrival else work.block
        ranks = self._drawing(block).priorities(block.ground.bay_index[self._bay])
        priority = {block.containers[number].id: rank for number, rank in ranks.items()}
        rows = self._rows()

        def stack(slot: Slot | None) -> int | None:
            return rows.index(slot.row) if slot else None

        moves = [
            {
                "source": stack(move.source),
                "target": stack(move.target),
                "priority": priority.get(move.container),
                "container": move.container,
            }
            for move in work.moves
        ]
        record = {
            "schema": SCHEMA,
            "name": self._name,
            "method": "place" if is_arrival else self._policy,
            "relocations": work.relocations,
            "seconds": round(work.seconds, 6),
            "moves": moves,
            "jobs": [dict(zip(work_list.FIELDS, job, strict=True)) for job in self.jobs()],
        }
        return json.dumps(record) + "\n"

    def as_csv(self) -> str:
        return work_list.CSV_HEADER + csv_rows(self.jobs())

    def write_xlsx(self, write: Write) -> None:
        from crp._write.workbook import workbook_of

        write(workbook_of({"By bay": self.jobs()}, work_list.FIELDS, self._notes, self._warn))

    def write_parquet(self, write: Write) -> None:
        from crp._write.parquet import write_table

        write_table(work_list.jobs_table(self.jobs()), write)

    def _rows(self) -> tuple[str, ...]:
        """The rows that `crp.read` gives the bay if the moves keep to them, or else the block's."""
        block, views = self._work.block, BayViews(self._work.block)
        bay = views.entry(self._bay) if self._bay in views.labels() else None
        used = {
            slot.row for move in self._work.moves for slot in (move.source, move.target) if slot
        }
        if isinstance(bay, Bay) and (context := context_of(bay)) and used <= set(context.rows):
            return context.rows
        return block.ground.rows


FORMATS: dict[str, Format[AdviceReport]] = {
    "text": as_format(AdviceReport.as_text),
    "json": as_format(AdviceReport.as_json),
    "csv": as_format(AdviceReport.as_csv),
    "xlsx": AdviceReport.write_xlsx,
    "parquet": AdviceReport.write_parquet,
}
