import csv

import pytest
from support.commands import run


def test_study_goes_on_after_an_interruption(tmp_path):
    arguments = ("study", "--count", 2, "--timed-count", 1, "--time-limit", 0.01, "-o", tmp_path)
    printed = run(*arguments).stdout
    assert printed.index("| Ranking leaves by HOB helps | 1012 | -3.00 |") < printed.index(
        "Fig. 16"
    )
    assert "Fig. 21, printed gap filling" in printed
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
    from crp._model.statistics import margin_of_mean

    assert margin_of_mean([1, 2, 3]) == pytest.approx(4.303 / 3**0.5)
    assert margin_of_mean([0, 2] * 10) == pytest.approx(2.093 * (1 / 19) ** 0.5, rel=1e-3)


def test_a_claim_holds_only_if_its_whole_interval_is_a_gain():
    from crp._study.verdict import Finding

    found = [Finding(0, difference, 1).verdict for difference in (-1.5, -0.5, 0.5, 1.5)]
    assert found == ["holds", "not shown", "not shown", "fails"]
