"""The public functions, and the public classes that do work: they read, solve and write."""
