import csv

import pytest
from support.commands import run


def test_study_goes_on_after_an_interruption(tmp_path):
    arguments = ("study", "--count", 2, "--timed-count", 1, "--time-limit", 0.01, "-o", tmp_path)
    assert "Fig. 21, printed gap filling" in run(*arguments).stdout
    assert (tmp_path / "fig22-2015.png").stat().st_size > 0
    whole = (tmp_path / "runs.csv").read_text()
    (tmp_path / "runs.csv").write_text(whole[:-200])
    run(*arguments)
    resumed = (tmp_path / "runs.csv").read_text()
    assert resumed.startswith(whole[:-300])
    key = lambda row: (row["group"], row["variant"], row["bay"])  # noqa: E731
    assert [*map(key, csv.DictReader(resumed.splitlines()))] == [
        *map(key, csv.DictReader(whole.splitlines()))
    ]


def test_paired_interval():
    from crp._study.report import margin_of_mean

    assert margin_of_mean([1, 2, 3]) == pytest.approx(4.303 / 3**0.5)
    assert margin_of_mean([0, 2] * 10) == pytest.approx(2.093 * (1 / 19) ** 0.5, rel=1e-3)
