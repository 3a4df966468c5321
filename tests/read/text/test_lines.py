import pickle
import random
import re

import pytest
from crp._read.text.json_text import json_lines
from crp._read.text.lines import text_lines


@pytest.mark.parametrize("letters", ["ab \n\n", "ab \r\n", "aé\x1a\n"])
def test_lines_are_the_same_however_the_blocks_fall(letters):
    draw = random.Random(4)
    for _ in range(200):
        text = "ascii" + "".join(draw.choices(letters, k=40)) + "z"
        expected = [line.strip("\x1a") for line in re.split("\r\n|\r|\n", text)]
        size = draw.randint(5, 20)
        blocks = [text[at : at + size].encode() for at in range(0, len(text), size)]
        assert list(text_lines(blocks, "", "utf-8")) == expected
        runs = json_lines(text_lines(blocks, "", "utf-8"), "")
        runs = pickle.loads(pickle.dumps([part for run in runs for part in (run[:1], run[1:])]))
        numbered = [pair for run in runs for pair in zip(run.numbers, run.texts, strict=True)]
        assert numbered == [pair for pair in enumerate(expected, 1) if pair[1].strip()]
