"""A backtest as a table, a plot, a page and a work list."""
