"""The types of the reading options that several functions take."""

import os
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from crp._model.questions import Answer

Options: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str] | Answer]
Values: TypeAlias = Mapping[str, Mapping[str, object]]
Where: TypeAlias = Mapping[str, object]
