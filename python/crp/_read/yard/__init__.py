"""Yard exports: a row for each container, as a terminal's spreadsheet has it.

The steps are `tables`, `columns`, `rows`, `positions`, `containers`, `ground`, `faults` and
`assembly`. Each reads correctly, or stops and names the option that settles the matter.
"""
