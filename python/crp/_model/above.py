"""Lets a bay, a yard or a plan offer as methods what the layers above it do."""

from collections.abc import Callable
from typing import Any

find: Callable[[str], Any]
"""Takes a name such as `_write.pictures.bay_svg`. `crp/__init__.py` supplies it."""
