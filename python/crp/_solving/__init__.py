"""The public functions that plan, their calls into the core, and executors."""
