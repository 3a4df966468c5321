"""What the commands hand to a long run: planning bays, and checking plans."""
