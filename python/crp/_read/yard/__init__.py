"""Yard exports: a row for each container, as a terminal's spreadsheet has it."""
