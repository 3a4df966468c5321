import pickle

import crp
import pytest
from support.exports import REPORTED
from support.logs import SMALL_LAYOUT, log_of, may, stays

HEADER = ["container", "arrival", "departure", "block", "bay", "row", "tier"]


def test_the_stock_costs_nothing_and_is_no_arrival():
    result = pickle.loads(pickle.dumps(crp.backtest(REPORTED / "opening_stock.csv", SMALL_LAYOUT)))
    for totals in result:
        assert (totals.opening, totals.arrivals, len(totals)) == (2, 2, 6)
        moves = [move for _, move in result.moves(totals.policy)]
        assert [move.container for move in moves if move.source is None] == ["A", "B"]
        assert totals.seconds == pytest.approx(sum(move.seconds for move in moves))


def test_every_policy_finds_the_stock_in_the_same_slots():
    rows = [[f"S{n}", None, may(1 + n)] for n in range(12)]
    layout = [{"block": "K", "bay": "1-3", "row": "1-4", "max_height": 3}]
    result = crp.backtest([HEADER[:3], *rows], layout)
    first_moves = {next(result.moves(totals.policy))[1].source for totals in result}
    assert len(first_moves) == 1


def test_the_stock_keeps_its_own_slots():
    rows = [["top", None, may(3), "K", 1, 2, 2], ["low", None, may(2), "K", 1, 2, 1]]
    result = crp.backtest([HEADER, *rows], SMALL_LAYOUT)
    for totals in result:
        _, first = next(result.moves(totals.policy))
        assert (first.container, first.source) == ("top", crp.Slot("K", 1, 2, 2))
        assert totals.relocations == 1


def test_stock_may_start_elsewhere_but_is_never_left_out():
    with pytest.warns(UserWarning, match="lacks the slots of 1 container"):
        crp.backtest([HEADER, ["S", None, may(2), "K", 9, 1, 1]], SMALL_LAYOUT)
    rows = [[f"S{n}", None, may(1 + n)] for n in range(8)]
    with pytest.raises(crp.CrpError, match="no room for 2 containers"):
        crp.backtest([HEADER[:3], *rows], SMALL_LAYOUT)


def test_a_departure_on_a_row_of_its_own_is_not_stock():
    log = log_of([HEADER[:3], ["A", may(1), None], ["A", None, may(4)], ["S", None, may(2)]])
    assert stays(log) == [("S", None, may(2)), ("A", may(1), may(4))]


@pytest.mark.parametrize("remark", ["```", "-----", "(2 rows)", "2 rows selected."])
def test_a_remark_under_the_table_is_not_stock(remark):
    visits = [HEADER[:3], ["A", may(1), may(2)], ["CRPU 000001-1", None, None], [remark]]
    assert stays(log_of(visits, values={"arrival": {"": "stock"}})) == [
        ("CRPU 000001-1", None, None),
        ("A", may(1), may(2)),
    ]
    events = [["unit", "event", "time"], ["A", "in", may(1)], ["A", "out", may(2)], [remark]]
    assert stays(log_of(events)) == [("A", may(1), may(2))]
