"""Small files on which a default could go wrong in silence."""

import csv
import json

from support.commands import ROOT, run

FILES = ROOT / "tests/results/files"


def crp_on_files(*arguments, **keywords):
    return run(*arguments, cwd=FILES, **keywords)


def jobs_of(*arguments, **keywords):
    done = crp_on_files(*arguments, "--format", "csv", **keywords)
    return list(csv.DictReader(done.stdout.splitlines()))


def dispatched(events, *arguments, **keywords):
    done = crp_on_files("dispatch", *arguments, input=(FILES / events).read_text(), **keywords)
    return list(map(json.loads, done.stdout.splitlines()))


def export(*lines, header="container,bay,row,tier,priority"):
    return [line.split(",") for line in (header, *lines)]
