"""Prints plans for some generated bays and for a block. Every processor must print the same."""

import crp

EFFORT = 0.02

for shape in [(4, 5, 14), (6, 5, 21), (10, 8, 60), (20, 6, 90), (140, 4, 300)]:
    for bay in crp.generate(*shape, count=3):
        print(crp.solve(bay, effort=EFFORT).moves)
        print(crp.solve(bay, restricted=True, effort=EFFORT).moves)
        print(crp.solve(bay, "glah", options=crp.GlahOptions(depth=1)).moves)
        print(crp.premarshal(bay, effort=EFFORT).moves)

for bay in crp.generate(6, 6, 24, count=10, duplicates=True):
    print(crp.dig(bay, (0, 0)).moves)

yard = crp.read_yard("examples/terminal.csv", layout="examples/terminal-layout.csv")
print(yard.retrieve(effort=EFFORT).moves)
