"""Whatever is handed out keeps every rule, on a model of the ground that is the tests' own."""

import copy
import csv
import pickle
from random import Random

import crp
import pytest
from crp import reference
from support.commands import run
from support.terminal import Box, Terminal, flags, jobs

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


MODES = ["never", "needed", "freely"]


def made(seed, folder, *size):
    random = Random(seed)
    terminal = Terminal(random, *size or (random.randint(1, 3), 4, 4, random.randint(8, 40)))
    path, options = terminal.save(folder, random)
    return terminal, crp.read_yard(path, **options), [path, *flags(options)]


def driven(terminal, work_list):
    """The turns of the boxes retrieved, and the seconds."""
    terminal = copy.deepcopy(terminal)
    done = [(job, *terminal.drive(job)) for job in work_list]
    turns = [box.due for job, box, _ in done if job["action"] == "retrieve"]
    return turns, sum(seconds for *_, seconds in done)


@pytest.mark.parametrize("seed", range(60))
def test_plans_and_advice(seed, tmp_path):
    terminal, yard, _ = made(seed, tmp_path)
    assert not yard.faults
    assert pickle.loads(pickle.dumps(yard)) == yard
    mode, due = MODES[seed % 3], {box.id for box in terminal.boxes.values() if box.due}
    plan = yard.retrieve(between_bays=mode, effort=0.05)
    turns, seconds = driven(terminal, jobs(plan))
    assert turns == sorted(turns)
    assert len(turns) == len(due - set(plan.unplanned))
    assert plan.seconds == pytest.approx(seconds) == yard.verify(plan.moves)
    assert mode != "never" or all(m.source.bay == m.target.bay for m in plan.moves if m.target)
    night = yard.premarshal(budget=4, between_bays=mode, effort=0.05)
    assert driven(terminal, jobs(night)) == ([], pytest.approx(night.seconds))
    assert night.relocations <= 4
    for id_ in list(terminal.boxes)[:6]:
        try:
            dig = yard.dig(id_, between_bays=mode)
        except crp.InfeasibleBay:
            slot = yard[id_].slot
            assert any(it.slot.row == slot.row and it.slot.tier > slot.tier for it in yard)
            continue
        assert driven(terminal, jobs(dig))[1] == pytest.approx(dig.seconds)
        assert id_ not in dig.after


@pytest.mark.parametrize("seed", range(30))
def test_an_arrival_is_placed_if_it_can_be(seed, tmp_path):
    terminal, yard, _ = made(seed, tmp_path)
    random = Random(seed)
    cargo = {name: random.random() < 0.3 for name in ("reefer", "dangerous", "oog")}
    cargo["dangerous"] = cargo["dangerous"] and [True, "3", "5.1"][seed % 3]
    feet, legal = random.choice([20, 40]), set()
    for bay in (bay for bay in range(1, 4 * terminal.pairs) if bay % 4 and bay % 2 == (feet == 20)):
        for row, tier in ((row, tier) for row in range(1, 5) for tier in range(1, 7)):
            try:
                terminal.land(Box("new", bay, row, tier, 3, **cargo))
            except AssertionError:
                continue
            legal.add(crp.Slot("A", bay, row, tier))
            del terminal.boxes["new"]
    arrival = crp.Container("new", departure=3, size=feet, weight=20, **cargo)
    if legal:
        assert yard.place(arrival).after["new"].slot in legal
    else:
        with pytest.raises(crp.InfeasibleBay):
            yard.place(arrival)


@pytest.mark.parametrize("seed", range(100, 106))
def test_commands(seed, tmp_path):
    terminal, _, arguments = made(seed, tmp_path)
    commands = [["plan"], ["plan", "--housekeeping", 5], ["solve"], ["premarshal"]]
    for command in [*commands, ["premarshal", "--budget", 6]]:
        done = run(*command, *arguments, "--format", "csv", "--effort", 0.05, status=None)
        assert done.returncode in (0, 1), done.stderr
        driven(terminal, csv.DictReader(done.stdout.splitlines()))


@pytest.mark.parametrize("seed", range(40))
def test_the_reference_judges_random_moves_alike(seed, tmp_path):
    terminal, yard, _ = made(seed, tmp_path)
    random, moves, now = Random(seed), [], yard
    crane = crp.Crane(lane=random.choice(["first", "last", "end"]), gantry=random.randint(0, 9))
    for _ in range(150):
        box, bay = random.choice(now.containers), random.randint(1, 4 * terminal.pairs - 1)
        target = crp.Slot("A", bay, random.randint(1, 4), random.randint(1, 3))
        trial, outcomes = [*moves, (box.id, box.slot, target)], []
        for verify in (crp.Yard.verify, reference.verify_yard):
            try:
                outcomes.append(round(verify(yard, trial, crane=crane), 6))
            except crp.InvalidPlan as error:
                outcomes.append(str(error))
        assert outcomes[0] == outcomes[1]
        job = dict(zip(("bay", "from_row", "from_tier"), box.slot[1:], strict=True))
        job |= dict(zip(("to_bay", "to_row", "to_tier"), target[1:], strict=True))
        after = copy.deepcopy(terminal)
        try:
            after.drive(job | {"container": box.id, "action": "relocate"})
            is_legal = target[1:3] != box.slot[1:3]
        except (AssertionError, KeyError):
            is_legal = False
        assert is_legal == isinstance(outcomes[0], float), outcomes


def tiny_cases(seeds, folder):
    """Our seconds, or `None` if some box is not served, and the least there can be."""
    for seed in seeds:
        random = Random(seed)
        shape = random.choice([(1, 2, 3), (1, 2, 2), (2, 1, 3)])
        _, yard, _ = made(seed, folder, *shape, random.randint(3, 5))
        if any(box.departure for box in yard):
            crane = crp.Crane(lane=random.choice(["first", "last", "end"]))
            settings = {"between_bays": MODES[seed % 3], "crane": crane}
            plan = yard.retrieve(**settings)
            ours = None if plan.unplanned else round(plan.seconds, 6)
            yield seed, ours, reference.least_seconds(yard, **settings)


def test_tiny_blocks_against_exhaustive_search(tmp_path):
    cases = list(tiny_cases(range(150), tmp_path))
    assert [seed for seed, ours, least in cases if (ours is None) != (least is None)] == []
    assert 10 < sum(least is None for *_, least in cases) < 100
    assert sum(ours == least for _, ours, least in cases) >= 0.99 * len(cases)
