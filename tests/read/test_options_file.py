import crp
from support.commands import run
from support.exports import coded, saved


def test_options_kept_in_a_file(tmp_path):
    path, kept = saved(coded("A{b:02}{r:02}{t}"), tmp_path), tmp_path / "terminal.txt"
    options = ["--position", "{block:1}{bay:2}{row:2}{tier}", "--max-height", "A=4"]
    drawn = run("show", path, *options, "--save-options", kept).stdout
    assert run("show", path, "--options", kept).stdout == drawn
    assert "height limit 6" in run("show", path, "--options", kept, "--max-height", 6).stdout
    assert crp.read(path, options=kept)[0].max_height == 4
    kept.write_text("# ours\n--position '{block:1}{bay:2}{row:2}{tier}' --stacks 5\nheight = 3\n")
    assert "terminal.txt, line 3" in run("solve", path, "--options", kept, status=2).stderr
