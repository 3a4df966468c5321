import crp
import pytest
from support.bays import FORMATS, LEE, STACKS


@pytest.fixture
def read(tmp_path):
    def read(content, **keywords):
        path = tmp_path / "bay.any"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return crp.read(path, **keywords)

    return read


@pytest.mark.parametrize(("text", "height"), FORMATS.values(), ids=FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \n\n"])
def test_every_format_by_content(read, text, height, encoding, line_end):
    [bay] = read((line_end + text.replace("\n", line_end)).encode(encoding))
    assert (bay.stacks, bay.max_height) == (STACKS, height)


def test_lee_ids_and_several_bays(read):
    assert read(LEE)[0].ids == ((10, 11, 12), (13, 14), ())
    bays = read("R 2 2 3 2 2\n1 1 1 5 1\n2 2 1 6 2\n")
    assert [(bay.name, bay.stacks) for bay in bays] == [("R-1", ((1,), ())), ("R-2", ((), (2,)))]


@pytest.mark.parametrize(
    ("rule", "height"), [(7, 7), ("7", 7), ("+1", 4), ("2H-1", 5), ("unlimited", None)]
)
def test_height_rules_override_the_file(read, rule, height):
    assert read(FORMATS["jin"][0], max_height=rule)[0].max_height == height


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 5\n3 3 7 1\n2 2 2\n", "line 1: the header says 3 stacks, but 2"),
        ("\n2 6\n3 3 7 1\n2 2 2\n", "line 2: the header says 6 containers, but 5"),
        ("2 5\n3 3 7\n2 2 2\n", "line 2: the stack's height is 3, but 2"),
        ("2 5\n3 3 7 1\n1 2 2\n", "line 3: the stack's height is 1, but 2"),
        ("2 5\n3 3 x 1\n2 2 2\n", "line 2: expected an integer, not 'x'"),
        ("2 2 5\n3 3 7 1\n2 2 2\n", "line 1: stack 0 holds 3"),
        ("Tiers: 4\nStacks: 1\nContainers: 3\nStack 0: 1\n", "line 3: the header says 3"),
        ("Tiers: 4\nStacks: 2\nContainers: 2\nStack 0: 1\nStack 0: 2\n", "line 5: .* twice"),
        (LEE.replace("1 3 0", "1 4 0"), "line 4: the header has only"),
        ('{"stacks": [[1]]}\n{"stacks": [[1.5]]}\n', "line 2: stack 0, tier 1"),
        ('{"stacks": [[1]]\n{"stacks": [[1]]}\n', "line 1, column"),
        ('{\n"stacks": [[1]],\n}', "line 3, column 1"),
        ('{"stacks": [[1]], "maxHeight": 3}', "'maxHeight'"),
        ("9999999999 1\n1 1\n", "1,000 stacks"),
        (" \n", "empty"),
        ("hello", "not a bay file"),
        ("\0\0\1\2\3\0", "binary"),
    ],
)
def test_errors_name_the_file_and_line(read, text, message):
    with pytest.raises(crp.CrpError, match=f"bay.any.*{message}"):
        read(text)


def test_folders(tmp_path):
    for name in ("a/bay-10.dat", "a/bay-2.dat", "README.md", ".hidden"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("1 1\n1 1\n")
    assert [bay.name for bay in crp.read(tmp_path)] == ["bay-2", "bay-10"]
    (tmp_path / "bay-2.txt").write_text("1 1\n1 1\n")
    assert [bay.name for bay in crp.read(tmp_path)] == ["a/bay-2", "a/bay-10", "bay-2"]
    with pytest.raises(crp.FormatError, match="no such file"):
        crp.read(tmp_path / "missing")
