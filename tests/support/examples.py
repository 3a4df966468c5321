import csv
import json

import crp

from support.commands import ROOT

VISITS, LAYOUT = ROOT / "examples/visits.csv", ROOT / "examples/visits-layout.csv"


POLICIES = ["random", "leveling", "category", "auto", "hindsight", "later"]


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


QUICK = ("--effort", 0.05)


def listed_blocks(folder, count):
    blocks = [
        {"name": f"K{seed}", "max_height": 4}
        | {"bays": [bay.stacks for bay in crp.generate(4, 4, 9, count=3, seed=seed)]}
        for seed in range(count)
    ]
    (folder / "blocks.jsonl").write_text("".join(json.dumps(block) + "\n" for block in blocks))
    return folder / "blocks.jsonl"
