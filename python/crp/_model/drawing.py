"""Lets a bay or a plan draw itself without importing the pictures, which import it."""

from collections.abc import Callable

draw: Callable[[str, object], str]
"""Takes the name of a picture and its subject. `crp/__init__.py` supplies it."""
