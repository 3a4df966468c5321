import json
import random
import re

from crp._read.text.json_text import JsonLines

NAMES = ["a", "", "it's", 'a "b"', "'\"", "back\\slash", "\t\n\r\b\f\0\x7f", "é€𝄞", "\ud800", 7]


ODD_LINES = [
    "{",
    "17",
    '{"stacks": []}',
    '{"stacks": [[1.0]]}',
    '{"stacks": [[true]]}',
    '{"stacks": [[-0], [2]]}',
    '{"stacks": [[1]], "stacks": [[2], []]}',
    '{"stacks": [[1, 2], []], "height": 2}',
    '{"stacks": [[1]], "schema": 2}',
    '{"stacks": [[1]], "schema": null}',
    '{"stacks": [[]], "max_height": 0}',
    '{"stacks": [[1, 2], []], "max_height": 1}',
    '{"stacks": [[1, 2]], "max_height": 2}',
    '{"stacks": [[1], [2]], "ids": [["A"], ["A"]]}',
    '{"stacks": [[1], [2]], "ids": [["A", "B"], []]}',
    '{"stacks": [[1, 0], [2, 0]]}',
    '{"stacks": [[0, 0], [2, 1]]}',
    '{"stacks": [[1, 100000000000000000000], []], "max_height": 100000000000000000000}',
    '{"stacks": [[-9223372036854775808, 9223372036854775807], []], "max_height": 9999999999}',
    '[null, "x", 3, [[1]], null]',
    '{"stacks": [[1]]} x',
    '{"stacks": [[01], []]}',
    '{"stacks": [[1,], []]}',
    '{"stacks": [[1], []],}',
    '{"stacks": [[1e1], []]}',
    '\t{ "stacks" : [ [ 1 , 2 ] , [ ] ] , "max_height" : 3 } ',
    '{"st\\u0061cks": [[1, 2], []], "name": "a", "name": null}',
    '{"meta": {"stacks": [[1]]}, "stacks": null, "max_height": 3}',
    '{"stacks": [[1, 999999999999999999, 1000000000000000000], []], "max_height": -3}',
    '{"stacks": [[1, 999999999999999999, 1000000000000000000], []], "max_height": 3}',
    json.dumps([[255, 256, 257], *([n, 300 + n] for n in range(1, 19))]),
]


def random_line(draw):
    count = draw.randint(0, 9)
    stacks = [[] for _ in range(draw.randint(1, 5))]
    for _ in range(count):
        draw.choice(stacks).append(draw.choice([None, -3, 120, *range(9)]))
    if draw.random() < 0.1:
        return json.dumps(stacks)
    ids = iter(draw.sample([*NAMES, None, -5], count))
    optional = {
        "name": draw.choice([*NAMES, None, "b", "c"]),
        "max_height": draw.choice([None, 4, 6, 9]),
        "ids": [[next(ids) for _ in stack] for stack in stacks],
        "schema": 1,
        "other": [{"x": 1.5}],
    }
    record = {"stacks": stacks} | {k: v for k, v in optional.items() if draw.random() < 0.5}
    return json.dumps(
        record, ensure_ascii=draw.random() < 0.5, separators=draw.choice([None, ",:"])
    )


def lines_of(texts):
    return JsonLines("bays.jsonl", range(1, len(texts) + 1), texts, "bays")


def mixed_lines():
    draw = random.Random(1)
    return lines_of([*(random_line(draw) for _ in range(400)), *ODD_LINES])


def untimed(text):
    return re.sub(r'"elapsed": [0-9.]+', "", text).splitlines()
