"""The answer for one truck or one arrival."""

from __future__ import annotations

import json
from collections.abc import Iterator

from crp._model.bay import Bay
from crp._model.checks import printable
from crp._model.yard.block import Block
from crp._model.yard.container import Slot
from crp._model.yard.plan import BlockWork
from crp._model.yard.turns import Turns
from crp._model.yard.views import BayViews
from crp._model.yard.windows import Window
from crp._write.records import SCHEMA
from crp._write.yard import work_list
from crp._write.yard.drawing import Drawing
from crp._write.yard.text import job_table


class Answer:
    def __init__(self, work: BlockWork, window: Window | None) -> None:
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

    def as_json(self, policy: str) -> str:
        """`moves` count the bay's stacks from 0, and `jobs` are the same in the yard's labels."""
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
            "method": "place" if is_arrival else policy,
            "relocations": work.relocations,
            "seconds": round(work.seconds, 6),
            "moves": moves,
            "jobs": [dict(zip(work_list.FIELDS, job, strict=True)) for job in self.jobs()],
        }
        return json.dumps(record) + "\n"

    def _rows(self) -> tuple[str, ...]:
        """Those that `crp.read` gives the bay, if the moves keep to them."""
        block, views = self._work.block, BayViews(self._work.block)
        bay = views.entry(self._bay) if self._bay in views.labels() else None
        used = {
            slot.row for move in self._work.moves for slot in (move.source, move.target) if slot
        }
        if isinstance(bay, Bay) and bay._site and used <= set(bay._site.rows):
            return bay._site.rows
        return block.ground.rows
