"""Which column holds which field, and each field's value in every row. Start at `catalog`."""
