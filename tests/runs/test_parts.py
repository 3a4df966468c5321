import pytest
from support.commands import run
from support.json_lines import untimed


def parts_of(folder):
    return sorted(folder.glob("part-*"))


@pytest.mark.parametrize(
    ("encoding", "end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-8", "\r"), ("utf-16", "\n"), ("cp1252", "\n")],
)
def test_parts_are_the_single_file_cut_up(bay_file, tmp_path, encoding, end):
    text = bay_file.read_text(encoding="utf-8").replace("\n", end)
    bay_file.write_bytes(text.encode(encoding, "replace"))
    single = run("solve", bay_file, "--format", "json", status=1)
    done = run("solve", bay_file, "-o", f"{tmp_path}/out/", status=1)
    parts = parts_of(tmp_path / "out")
    assert len(parts) > 30 if encoding.startswith("utf-8") and "\n" in end else len(parts) == 1
    assert untimed("".join(part.read_text() for part in parts)) == untimed(single.stdout)
    assert sorted(done.stderr.splitlines()) == sorted(single.stderr.splitlines())


def test_resume_skips_finished_parts_and_refuses_other_runs(bay_file, tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    first = run("premarshal", tmp_path, "-o", folder, "--parts", 8, status=1)
    parts = parts_of(folder)
    whole = untimed("".join(part.read_text() for part in parts))
    parts[1].unlink()
    parts[2].write_text("torn")
    kept = {part: part.stat().st_mtime_ns for part in parts[3:]}
    for other, cause in (
        (["--parts", 8], "holds an earlier run"),
        (["--resume", "--parts", 9], "other input, or other --parts"),
        (["--resume", "--parts", 8, "--effort", 2], "other settings"),
        (["--resume", "--parts", 8, "--max-height", 9], "other settings"),
    ):
        assert cause in run("premarshal", tmp_path, "-o", folder, *other, status=2).stderr
    again = ["premarshal", tmp_path, "-o", folder, "--parts", 8, "--resume", "--threads", 1]
    resumed = run(*again, status=1)
    assert f"after {len(parts) - 2} of {len(parts)} parts" in resumed.stderr
    assert resumed.stderr.splitlines()[-1] == first.stderr.splitlines()[-1]
    assert untimed("".join(part.read_text() for part in parts_of(folder))) == whole
    assert kept == {part: part.stat().st_mtime_ns for part in kept}
    assert f"of {len(whole)} plans are valid" in run("verify", bay_file, folder, status=1).stdout
    bay_file.write_bytes(bay_file.read_bytes().replace(b"120", b"121", 1))
    assert "other input" in run(*again, status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "-"], "is no file"),
        (["solve", "examples/small.dat", "--format", "csv"], "is a folder"),
        (["premarshal", "examples/small.dat", "--budget", 3], "need --output FILE"),
    ],
)
def test_what_a_folder_cannot_hold(tmp_path, arguments, cause):
    assert cause in run(*arguments, "-o", tmp_path, status=2, input="").stderr
