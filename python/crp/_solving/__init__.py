"""Calls into the Rust core, on this machine's threads or on an executor."""
