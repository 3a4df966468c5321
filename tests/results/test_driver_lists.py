"""A work list tells the driver all that matters, and cannot be cut short unnoticed."""

import csv
import json

import crp
import openpyxl
import pyarrow.parquet
import pytest
from support.commands import ROOT
from support.results import FILES, crp_on_files, jobs_of

EXAMPLES = ROOT / "examples"
TERMINAL = EXAMPLES / "terminal.csv", "--layout", EXAMPLES / "terminal-layout.csv"


def verify(export, plans, *flags, status=0):
    return crp_on_files("verify", export[0], plans, *export[1:], *flags, status=status).stdout


def test_a_list_that_is_cut_short_is_invalid(tmp_path):
    assert "may be cut short" in verify(["plain.csv"], "work_cut.csv", status=1)
    (header := tmp_path / "header.csv").write_text(
        (FILES / "work_cut.csv").read_text().split("\n")[0]
    )
    verify(["plain.csv"], header, status=1)
    verify(["plain.csv"], "work_cut.csv", "--until", 1, status=1)
    verify(["plain.csv"], "work_cut.csv", "--until", 0)
    assert "unplanned" not in verify(["plain.csv"], "work_cut.csv", "--goal", "any")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize(
    "command",
    [
        ["plan", "--effort", 0.02, "--until", 30],
        ["plan", "--effort", 0.02, "--housekeeping", 6],
        ["plan", "--effort", 0.02, "--between-bays", "never"],
    ],
    ids=lambda command: command[3],
)
def test_our_own_list_says_where_it_ends(command, suffix, tmp_path):
    work = tmp_path / f"work.{suffix}"
    has_unplanned = crp_on_files(*command, *TERMINAL, "-o", work, status=None).returncode == 1
    assert ("unplanned" in verify(TERMINAL, work)) == has_unplanned == ("never" in command)
    if suffix == "csv":
        lines = work.read_text().splitlines(keepends=True)
        for kept in (lines[:-1], lines[: len(lines) // 2]):
            work.write_text("".join(kept))
            verify(TERMINAL, work, status=1)


@pytest.mark.parametrize("above", ["sep=,\n", "Work list for block A,,,\n,,,\nMonday\n\n"])
def test_lines_above_the_header_of_a_list_change_nothing(above, tmp_path):
    crp_on_files("plan", "plain.csv", "-o", work := tmp_path / "work.csv")
    lines, clean = work.read_text().splitlines(keepends=True), verify(["plain.csv"], work)
    work.write_text(above + "".join(lines))
    assert verify(["plain.csv"], work) == clean
    work.write_text(above + "".join(lines[:-1]))
    verify(["plain.csv"], work, status=1)


def test_a_list_that_is_cut_between_two_blocks_is_invalid(tmp_path):
    export = [ROOT / "tests/released/f137c88/terminal.csv"]
    crp_on_files("plan", *export, "--until", 100, "-o", work := tmp_path / "work.csv", status=None)
    verify(export, work)
    lines = work.read_text().splitlines(keepends=True)
    for lost in ("B1", "B2"):
        work.write_text("".join(line for line in lines if not line.startswith(lost)))
        verify(export, work, status=1)


@pytest.mark.parametrize(
    "question",
    [
        ["--retrieve", "CRPU0000108", "--retrieve", "CRPU0000050"],
        ["--store", "N", "--departure", 9, "--size", 20, "--dangerous", "3", "--empty-box"],
    ],
)
def test_the_list_of_some_advice_verifies(question, tmp_path):
    crp_on_files("advise", *TERMINAL, *question, "-o", tmp_path / "work.csv")
    verify(TERMINAL, tmp_path / "work.csv")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_ids_that_a_list_must_escape_still_verify(suffix, tmp_path):
    ids = ["A\tB", "=C\nD", "'=E", "F\u200bG", "H\\tI"]
    rows = [
        {"container": id_, "row": at // 2, "tier": 1 + at % 2, "priority": at}
        for at, id_ in enumerate(ids)
    ]
    (path := tmp_path / "yard.json").write_text(json.dumps(rows))
    crp_on_files("plan", path, "--max-height", 3, "-o", tmp_path / f"work.{suffix}")
    verify([path, "--max-height", 3], tmp_path / f"work.{suffix}")


def test_a_yards_list_runs_by_departure_unless_told_otherwise(tmp_path):
    def order(*flags):
        return [job["container"] for job in jobs_of("solve", "two_bays.csv", *flags)]

    assert (order(), order("--order", "bay")) == (["MONDAY", "FRIDAY"], ["FRIDAY", "MONDAY"])
    crp_on_files("solve", "two_bays.csv", "-o", tmp_path / "work.xlsx")
    assert openpyxl.load_workbook(tmp_path / "work.xlsx").active.title == "By departure"


def test_a_plan_that_chooses_the_order_of_trucks_says_so(tmp_path):
    for format_ in ("text", "json"):
        assert "advise --window" in crp_on_files("plan", "ties.csv", "--format", format_).stdout
    assert "advise --window" in crp_on_files("plan", "ties.csv", "-o", tmp_path / "w.xlsx").stderr
    assert "advise --window" in str(
        list(openpyxl.load_workbook(tmp_path / "w.xlsx")["Notes"].values)
    )
    plan = crp.read_yard(FILES / "ties.csv").retrieve()
    assert "advise --window" in plan.notes[0]
    assert "advise --window" in plan.to_html()
    assert crp.read_yard(FILES / "plain.csv").retrieve().notes == ()


def test_a_night_that_the_time_limit_ended_says_so():
    asked = "plan", "night.csv", "--max-height", 3, "--housekeeping", 2
    for format_ in ("text", "json"):
        assert "cut the search short" not in crp_on_files(*asked, "--format", format_).stdout
        hurried = crp_on_files(*asked, "--format", format_, "--time-limit", 0.05)
        assert "cut the search short" in hurried.stdout
    night = crp.read_yard(FILES / "night.csv").premarshal(budget=2, time_limit=0.05)
    assert "cut short" in repr(night)


def test_each_job_has_its_size_and_marks(tmp_path):
    asked = "night.csv", "--max-height", 3
    for command in (["plan", "--housekeeping", 2], ["solve"], ["advise", "--retrieve", "FIRST"]):
        assert jobs_of(*command, *asked)[0]["marks"] == "reefer, out of gauge"
        assert "reefer, out of gauge" in crp_on_files(*command, *asked).stdout
    assert {job["size"] for job in jobs_of("plan", "forties.csv")} == {"40"}
    crp_on_files("plan", *asked, "--housekeeping", 2, "-o", tmp_path / "night.xlsx")
    header, job = openpyxl.load_workbook(tmp_path / "night.xlsx").active.values
    target = header.index("to_bay")
    assert header[target : target + 5] == ("to_bay", "to_row", "to_tier", "size", "marks")
    assert job[target : target + 5] == ("1", "2", 2, None, "reefer, out of gauge")


def test_every_truck_that_is_named_is_served():
    jobs = jobs_of("advise", "plain.csv", "--retrieve", "A", "--retrieve", "B")
    assert [(job["action"], job["container"]) for job in jobs] == [
        ("retrieve", "B"),
        ("retrieve", "A"),
    ]
    yard = crp.read_yard(TERMINAL[0], layout=TERMINAL[2])
    ids = [box.id for box in yard if box.slot.bay == "15"]
    plan = yard.dig(ids)
    assert len(plan.after) == len(yard) - len(ids) == len(yard) - len(plan.moves)
    assert yard.verify(plan, in_order=False) == pytest.approx(plan.seconds)


@pytest.mark.parametrize("option", ["--store", "--layout", "--history", "--max-height"])
def test_no_other_option_drops_the_first_of_two_values(option):
    done = crp_on_files("advise", "plain.csv", "--store", "X", option, "A", option, "B", status=2)
    assert "given twice" in done.stderr


def test_a_file_gets_the_format_that_its_name_tells(tmp_path):
    asked = "backtest", EXAMPLES / "visits.csv", "--layout", EXAMPLES / "visits-layout.csv"
    for name in ("m.csv", "m.xlsx", "m.parquet"):
        crp_on_files(*asked, "--policy", "later", "--moves", tmp_path / name)
    ids = [
        job["container"] for job in csv.DictReader((tmp_path / "m.csv").read_text().splitlines())
    ]
    header, *rows = openpyxl.load_workbook(tmp_path / "m.xlsx")["Moves"].values
    assert [row[header.index("container")] for row in rows] == ids
    assert pyarrow.parquet.read_table(tmp_path / "m.parquet")["container"].to_pylist() == ids
    for command, name in (
        ([*asked, "--moves"], "m.json"),
        (["solve", "plain.csv", "-o"], "m.html"),
        (["plan", "plain.csv", "-o"], "m.png"),
        (["generate", "--stacks=3", "--max-height=3", "--containers=3", "-o"], "bays.parquet"),
    ):
        assert "name it" in crp_on_files(*command, tmp_path / name, status=2).stderr
        assert not (tmp_path / name).exists()
