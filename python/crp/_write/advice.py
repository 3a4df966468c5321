"""The answer for one truck or one arrival."""

import json

from crp._model.checks import printable
from crp._model.plan import Plan
from crp._write.records import SCHEMA
from crp._write.text import drawn, job_table
from crp._write.work_list import jobs


def as_text(plan: Plan) -> str:
    title = f"bay {printable(plan.bay.name)}\n"
    return "\n".join([title + drawn(plan.bay), job_table(plan), drawn(plan.after)])


def as_json(plan: Plan) -> str:
    """`moves` count stacks from 0, and `jobs` are the same in the yard's own labels."""
    record = {
        "schema": SCHEMA,
        "name": plan.bay.name,
        "method": plan.method,
        "relocations": plan.relocations,
        "moves": [move._asdict() for move in plan.moves],
        "jobs": [job._asdict() for job in jobs(plan)],
    }
    return json.dumps(record) + "\n"
