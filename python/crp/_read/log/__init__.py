"""Reads a terminal's log, and the ground to replay it on.

`files` finds the sheets that hold a log, `corrections` applies those of EDIFACT, and `columns`
finds the fields. `visits` or `events` turns the rows into stays, `giveaways` picks the columns that
may group them, and `assembly` makes the `Log`.
"""
