"""Work lists for random yards can be driven."""

import csv
import io
import random
import sys

import pytest
from crp._cli import main
from support.ground import Ground, random_yard, save


@pytest.fixture
def work_list(monkeypatch, tmp_path):
    def work_list(*arguments):
        output = tmp_path / "work.csv"
        monkeypatch.setattr(sys, "argv", ["crp", *map(str, arguments), "-o", str(output)])
        monkeypatch.setattr(sys, "stderr", notes := io.StringIO())
        with pytest.raises(SystemExit) as ended:
            main()
        assert ended.value.code in (0, 1), notes.getvalue()
        assert ": invalid: " not in notes.getvalue()
        with open(output, encoding="utf-8") as file:
            return list(csv.DictReader(file)), notes.getvalue()

    return work_list


@pytest.mark.parametrize("order", ["bay", "departure"])
def test_every_retrieval_list_can_be_driven(order, work_list, tmp_path):
    relocations = 0
    for seed in range(120):
        chance = random.Random(seed)
        boxes = random_yard(chance)
        jobs, notes = work_list("solve", save(boxes, tmp_path, chance), "--order", order)
        ground, last = Ground(boxes), {}
        for job in jobs:
            box = ground.drive(job)
            relocations += job["action"] == "relocate"
            if job["action"] == "retrieve":
                crane = order == "departure" or (box.block, box.bay)
                assert last.setdefault(crane, box.due) <= box.due
                last[crane] = box.due
        for box in ground.boxes.values():
            assert box.due is None or f"{box.block}-{box.bay}: infeasible" in notes
    assert relocations > 500


def test_every_premarshalling_list_can_be_driven(work_list, tmp_path):
    moves = 0
    for seed in range(60):
        chance = random.Random(seed)
        boxes = random_yard(chance)
        budget = ["--budget", 12] * (seed % 2)
        jobs, _ = work_list("premarshal", save(boxes, tmp_path, chance), "--effort", 0.01, *budget)
        ground = Ground(boxes)
        assert not budget or len(jobs) <= 12
        moves += len([ground.drive(job) for job in jobs])
    assert moves > 300
