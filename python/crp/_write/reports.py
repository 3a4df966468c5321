"""The output formats of `crp solve`. Each turns results into text as they arrive."""

from __future__ import annotations

from crp._model.bay import blockers
from crp._model.checks import printable
from crp._model.plan import Plan
from crp._model.request import Request
from crp._write.records import record_line
from crp._write.results import Change, Result
from crp._write.text import drawn, job_table
from crp._write.work_list import CSV_HEADER, by_departure, csv_rows, jobs


class Report:
    shows_errors = False
    """If not, they go to stderr."""

    def header(self) -> str:
        return ""

    def row(self, result: Result) -> str:
        return ""

    def footer(self) -> str:
        return ""


class Records(Report):
    shows_errors = True

    def __init__(self, request: Request) -> None:
        self._request = request

    def row(self, result: Result) -> str:
        return record_line(result, self._request).decode()


class WorkList(Report):
    def header(self) -> str:
        return CSV_HEADER

    def row(self, result: Result) -> str:
        return csv_rows(jobs(result.outcome)) if isinstance(result.outcome, Plan) else ""


class YardList(WorkList):
    """The work list of all the bays, in order of departure."""

    def __init__(self) -> None:
        self._plans: list[Plan] = []

    def row(self, result: Result) -> str:
        if isinstance(result.outcome, Plan):
            self._plans.append(result.outcome)
        return ""

    def footer(self) -> str:
        return csv_rows(by_departure(self._plans))


class Picture(Report):
    """One bay and its moves."""

    def row(self, result: Result) -> str:
        plan = result.outcome
        if not isinstance(plan, Plan):
            return ""
        limit = plan.bay.max_height or "none"
        parts = [
            drawn(plan.bay),
            f"height limit: {limit}\n",
            job_table(plan) if plan.total_moves else "",
            drawn(plan.after) if plan._goal and plan.total_moves else "",
            plan.summary() + "\n",
        ]
        return "\n".join(filter(None, parts))


class Table(Report):
    """A line for each bay, and the means."""

    shows_errors = True
    _ROW = "{:<24} {:>6} {:>11} {:>11} {:>10}  {}\n"

    def __init__(self) -> None:
        self._bays = self._solved = self._optimal = self._relocations = self._bounds = 0
        self._seconds = 0.0

    def header(self) -> str:
        return self._ROW.format("bay", "height", "relocations", "lower bound", "seconds", "status")

    def row(self, result: Result) -> str:
        name, plan = printable(result.entry.name), result.outcome
        self._bays += 1
        if not isinstance(plan, Plan):
            return self._ROW.format(name, "", "", "", "", f"{result.status}: {printable(plan)}")
        self._solved += 1
        self._optimal += plan.optimal
        self._relocations += plan.relocations
        self._bounds += plan.lower_bound
        self._seconds += plan.elapsed
        figures = (plan.relocations, plan.lower_bound, f"{plan.elapsed:.4f}")
        return self._ROW.format(name, plan.bay.max_height or "none", *figures, result.status)

    def footer(self) -> str:
        counts = f"{self._solved} of {self._bays} solved, {self._optimal} proven optimal"
        if not self._solved:
            return counts + "\n"
        means = (f"{total / self._solved:.2f}" for total in (self._relocations, self._bounds))
        return self._ROW.format("mean", "", *means, f"{self._seconds / self._solved:.4f}", counts)


class BudgetTable(Table):
    """A line for each bay that gets moves, and the whole yard's totals."""

    _ROW = "{:<24} {:>6} {:>16} {:>20}  {}\n"

    def __init__(self) -> None:
        self._moves = 0
        self._blockers = self._planned = Change(0, 0)

    def header(self) -> str:
        return self._ROW.format("bay", "moves", "blockers", "planned relocations", "status")

    def row(self, result: Result) -> str:
        name, plan = printable(result.entry.name), result.outcome
        if not isinstance(plan, Plan):
            return self._ROW.format(name, "", "", "", f"{result.status}: {printable(plan)}")
        left = Change(blockers(plan.bay), blockers(plan.after))
        self._moves += plan.relocations
        self._blockers += left
        self._planned += result.planned or Change(0, 0)
        cells = (name, plan.relocations, str(left), str(result.planned or ""), result.status)
        return self._ROW.format(*cells) if plan.relocations else ""

    def footer(self) -> str:
        totals = self._moves, str(self._blockers), str(self._planned)
        return self._ROW.format("all bays", *totals, "").rstrip() + "\n"
