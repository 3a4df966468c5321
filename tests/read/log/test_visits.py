import json

import crp
import pytest
from support.commands import run
from support.examples import LAYOUT, rows_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_faulty_visits_are_reported_and_the_rest_run(tmp_path):
    (path := tmp_path / "log.csv").write_text(
        "Unit Nbr;Time In;Time Out;Dwell days\nA;13.03.2027 08:00;14.03.2027 08:00;1\n"
        "A;15.03.2027 08:00;;\nB;15.03.2027 08:00;14.03.2027 08:00;-1\nA;16.03.2027 08:00;;\n"
        "C;soon;;\n",
        encoding="utf-16",
    )
    done = run(
        "backtest", path, "--layout", LAYOUT, "--policy", "auto", "--format", "json", status=1
    )
    assert json.loads(done.stdout).items() >= {"arrivals": 2, "departures": 1}.items()
    for told in ("line 4: 'B' leaves", "line 5: 'A' arrives while", "line 6: 'soon'"):
        assert told in done.stderr
    assert "Dwell" not in done.stderr


def test_a_conflowgen_folder_is_read_as_it_is(data):
    folder = data / "flows"
    layout = [{"block": "A", "bay": "1-39", "row": "1-6", "max_height": 5}]
    layout[0] |= {"plugs": 5, "dangerous": "yes"}
    result = crp.backtest(folder / "conflowgen", layout, policies="leveling")
    boxes = rows_of(folder / "conflowgen/containers.csv")
    assert result["leveling"].departures + result["leveling"].turned_away == len(boxes)
    assert result["leveling"].arrivals == len(boxes) > 5 * result["leveling"].turned_away
