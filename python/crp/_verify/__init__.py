"""`crp verify`: checks a file of plans against the bays or the yard that they are for."""
