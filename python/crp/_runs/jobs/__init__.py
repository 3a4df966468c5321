"""What the runner can run: a module for each kind of problem."""
