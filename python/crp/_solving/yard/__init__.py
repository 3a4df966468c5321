"""The methods of a `Yard` that plan, and their calls into the core."""
