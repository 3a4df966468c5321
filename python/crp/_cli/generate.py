"""`crp generate`."""

import json
from argparse import Namespace
from itertools import islice

from crp._read.bays.json_bays import bay_record
from crp._runs.tally import ALL_SOLVED
from crp._solving.generate import generated
from crp._write.files import format_named_by
from crp._write.streams import writing_to


def run(arguments: Namespace) -> int:
    if arguments.output:
        format_named_by(arguments.output, ["json"])
    shape = arguments.stacks, arguments.max_height, arguments.containers
    bays = generated(*shape, arguments.count, arguments.seed, arguments.duplicates)
    with writing_to(arguments.output) as write:
        while chunk := list(islice(bays, 100)):
            write("".join(json.dumps(bay_record(bay)) + "\n" for bay in chunk))
    return ALL_SOLVED
