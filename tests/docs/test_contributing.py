import re
from types import ModuleType

import crp
import pytest
from crp._read import files
from support.commands import ROOT


def test_the_example_of_a_new_format_reads_a_yard(monkeypatch, tmp_path):
    section = (ROOT / "CONTRIBUTING.md").read_text("utf-8").split("## A new file format")[1]
    exec(re.search(r"```python\n(.*?)```", section, re.S)[1], vars(pairs := ModuleType("pairs")))
    monkeypatch.setattr(files, "FORMATS", [*files.FORMATS[:-1], pairs, files.FORMATS[-1]])
    lines = "container=A|row=1|tier=1|priority=3\n\ncontainer=B|row=1|tier=2|priority=4\n"
    (path := tmp_path / "yard.txt").write_text(lines)
    assert crp.read(path)[0].stacks == ((3, 4),)
    path.write_text(lines + "container=C|row\n")
    with pytest.raises(crp.FormatError, match="line 4: expected header=value"):
        crp.read(path)
