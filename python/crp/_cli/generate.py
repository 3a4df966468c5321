"""`crp generate`."""

import json
from itertools import islice
from typing import Annotated

import typer

from crp._cli import inputs
from crp._cli.streams import writing_to
from crp._files.json_bays import bay_record
from crp._generate import generated


def generate(
    stacks: Annotated[int, typer.Option(metavar="S", help="Stacks in a bay.")],
    max_height: Annotated[int, typer.Option(metavar="H", help="The height limit.")],
    containers: Annotated[int, typer.Option(metavar="N", help="Containers in a bay.")],
    count: Annotated[int, typer.Option(help="Bays to make.")] = 1,
    seed: Annotated[int, typer.Option(help="The same seed gives the same bays anywhere.")] = 0,
    duplicates: Annotated[
        bool, typer.Option("--duplicates", help="Let containers share a priority.")
    ] = False,
    output: inputs.Output = None,
) -> None:
    """Write feasible random bays as JSON Lines."""
    bays = generated(stacks, max_height, containers, count, seed, duplicates)
    with writing_to(output) as write:
        while chunk := list(islice(bays, 100)):
            write("".join(json.dumps(bay_record(bay)) + "\n" for bay in chunk))
