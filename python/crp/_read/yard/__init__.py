"""Yard exports: a row for each container, as a terminal's spreadsheet has it.

The steps are `tables` (or `workbook`), `columns`, `rows`, `positions`, `containers`, `ground`
and `bays`. Each reads correctly, or stops and names the option that settles the matter.
"""
