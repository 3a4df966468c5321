import crp
import pytest


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("20", "48"),
        ("2EG1", "4EG1"),
        ("22G1", "M5G1"),
        ("20'", "P5G1"),
        ("2210", "53"),
        ("10", "30"),
    ],
)
def test_every_length_is_read(short, long):
    def read(*sizes):
        return crp.read(
            [{"id": i, "row": i, "tier": 1, "seq": 1, "size": s} for i, s in enumerate(sizes)]
        )

    assert read(short, short)
    assert read("40HC", "L5G1", "45", "LEG1")
    with pytest.raises(crp.InvalidBay, match="share the bay"):
        read(short, long)
    with pytest.raises(crp.InvalidBay, match="line 3: the size 'big'"):
        read(short, "big")
    with pytest.raises(crp.FormatError, match="--column ignore=size"):
        read("GP", "HC")


pytestmark = pytest.mark.filterwarnings("ignore:in block")


def test_the_length_character_5_is_45_ft():
    header = ["container", "row", "tier", "size", "priority"]
    assert crp.read([header, ["A", 1, 1, "55G1", 1], ["B", 1, 2, "42G1", 2]])[0].stacks == ((1, 2),)
