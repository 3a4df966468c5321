"""Small blocks with little room, as the rows of an export and of its layout."""

from random import Random

import crp

from support.terminal import Terminal


def tight_rows(seed, bays=None, special=True):
    """Some of the containers are empty, out of gauge or staying, and some share a priority."""
    random = Random(seed)
    bays, rows, height = bays or random.choice([2, 2, 3]), *random.choices([3, 4], k=2)
    stacks = {(bay + 1, row + 1): 0 for bay in range(bays) for row in range(rows)}
    for _ in range(int(len(stacks) * height * random.uniform(0.6, 0.87))):
        stacks[random.choice([at for at, count in stacks.items() if count < height])] += 1
    export = [
        {"container": f"C{bay}{row}{tier}", "block": "K", "bay": bay, "row": row, "tier": tier}
        | {"full": "E" if special and random.random() < 0.22 else "F"}
        | {"oog": "Y" if special and tier == count and random.random() < 0.2 else "N"}
        | {"priority": "" if random.random() < 0.12 else random.randint(1, 99)}
        for (bay, row), count in stacks.items()
        for tier in range(1, count + 1)
    ]
    return export, [{"block": "K", "bay": f"1-{bays}", "row": f"1-{rows}", "max_height": height}]


def tight_yard(seed, **shape):
    export, layout = tight_rows(seed, **shape)
    return crp.read_yard(export, layout=layout)


def any_yard(seed, folder):
    """Every third has both lengths and every rule. A few of the others have no special cargo."""
    if seed % 3:
        return tight_yard(seed, special=seed % 5 > 0)
    random = Random(seed)
    terminal = Terminal(random, random.randint(1, 3), 4, 4, random.randint(8, 40))
    path, options = terminal.save(folder, random)
    return crp.read_yard(path, **options)


def crossings(plan):
    return sum(bool(move.target) and move.source.bay != move.target.bay for move in plan.moves)
