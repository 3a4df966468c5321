"""`crp generate`."""

from __future__ import annotations

import json
from itertools import islice

from crp._model.aliases import File
from crp._read.bays.json_bays import bay_record
from crp._runs.tally import ALL_SOLVED
from crp._solving.generate import checked_recipe, generated
from crp._write.files import format_named_by
from crp._write.streams import writing_to
from crp.commands._inputs import (
    optional_path,
)
from crp.commands._output import running


def generate(
    *,
    stacks: int,
    max_height: int,
    containers: int,
    count: int = 1,
    seed: int = 0,
    duplicates: bool = False,
    level: bool = False,
    output: File | None = None,
) -> int:
    """Writes feasible random bays as JSON Lines."""
    path = optional_path(output)
    if path:
        format_named_by(path, ["json"])
    bays = generated(checked_recipe(stacks, max_height, containers, seed, duplicates, level), count)
    with running(path), writing_to(path) as write:
        while chunk := list(islice(bays, 100)):
            write("".join(json.dumps(bay_record(bay)) + "\n" for bay in chunk))
    return ALL_SOLVED
