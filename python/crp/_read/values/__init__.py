"""From one cell, or one column's texts, to values: dates, sizes, weights, flags and positions."""
