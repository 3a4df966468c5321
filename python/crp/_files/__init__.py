"""Reading bays from files."""

from crp._files.reading import read

__all__ = ["read"]
