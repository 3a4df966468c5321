"""Plans as records, work lists, text and pictures."""
