"""Bays, plans, options and errors. Only the extension lies below this package."""
