"""Whole jobs, from files to results: planning, checking plans, and backtests."""
