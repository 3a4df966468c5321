"""Plans for single bays as text, records and work lists."""
