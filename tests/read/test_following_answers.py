"""On any table, the guesses settle every question at once, and no answer breaks the reader."""

from contextlib import suppress
from random import Random

import crp
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DAYS = ["2027-05-13", "2027-05-14", "2027-05-20"]
CELLS = [
    *(DAYS, [f"{day} 08:30" for day in DAYS], ["03/05/2027", "04/06/2027"], ["300427", "030527"]),
    *(["23:30", "00:15", "01:00"], ["46510.5", "46512"], ["1", "2", "3"], ["880012", "7"]),
    *(["Y", "N", "N"], ["", "", "3", "8"], ["Dolu", "Boş"], ["F", "E", "?"], ["20", "40", "4X"]),
    *(["", "-18", "#REF!"], ["A-01-01-1", "A-01-02-1", ""], ["in", "out", "XO"], ["N", "S"], [""]),
    *(["Yard", "Departed", "zz"], ["reefer", "dry", "Peligrosa"], ["closed", "", "free"]),
]
HEADERS = [
    *("Xq", "Xr", "Date", "Time", "Time", "Hora", "ETD", "Date In", "Date Out", "Pickup Time"),
    *("Pickup No", "Order No", "Seq No", "priority", "arrival", "departure", "Status", "F/E"),
    *("Size", "Reefer", "Temp", "IMDG", "Peligroso", "DG Remarks", "Special Cargo", "Terminal"),
    *("Zone", "Block", "Bay", "Column", "Level", "Location", "Position", "Ярус", "Event", "Move"),
    *("Created", "Id", "T-State", "Slot Status"),
]


def table(random, is_log):
    count = random.randint(1, 6)
    columns = [["container", *(random.choice(["", *"ABCDEFGHIJ"]) for _ in range(count))]]
    if not is_log:
        columns += [["row", *range(1, count + 1)], ["tier", *[1] * count]]
    elif random.random() < 0.5:
        columns += [
            ["Gate In", *[DAYS[0]] * count],
            ["Gate Out", *random.choices([*DAYS, ""], k=count)],
        ]
    for header in random.sample(HEADERS, random.randint(1, 5)):
        columns.append([header, *random.choices(random.choice(CELLS), k=count)])
    return list(zip(*columns, strict=True))


@pytest.mark.parametrize("read", [crp.read_yard, crp.read_log])
def test_the_guesses_leave_no_question(read):
    settled = 0
    for seed in range(400):
        rows = table(Random(seed), is_log=read is crp.read_log)
        try:
            read(rows)
        except crp.InDoubt as doubt:
            guesses = [question.guess for question in doubt.questions]
            if all(guesses) and not doubt.fault:
                read(rows, options=guesses)
                settled += 1
            for other in (other for question in doubt.questions for other in question.others):
                with suppress(crp.FormatError):
                    read(rows, options=[other])
        except crp.FormatError:
            pass
    assert settled > 20
