"""From a file to the model. Nothing is loaded until it is needed, which keeps `import crp` quick.

`files` picks a format by the file's content. A file of single bays is then read by `bays`.
A terminal's table goes through four steps:

1. `tables` turns the file into rows of cells. It has a module for each format.
2. `fields` finds which column is which. `fields.catalog` has an entry for each field, and
   `fields.recognition` settles each column as sure, harmless or in doubt.
3. `values` reads the cells: dates, sizes, weights, flags and positions.
4. `yard` assembles the rows into a yard, or `log` into visits.

Any step may raise `InDoubt`, and `asking` gathers the questions of them all.
"""
