"""Each command of `crp` as a function, from files to files.

A function takes its command's options as keywords, and the reading options as `crp.read_yard` does.
Without `output`, it writes to the standard output. It returns the command's exit status: 0 if all
is planned, 1 if some is not, and 2 if some of several files cannot be read. Any other fault raises
a `CrpError`. What the command would write to stderr comes as a `crp.Notice`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from crp.commands._choices import choices

if TYPE_CHECKING:
    from crp.commands._advise import advise
    from crp.commands._backtest import backtest
    from crp.commands._compare import compare
    from crp.commands._dispatch import dispatch
    from crp.commands._generate import generate
    from crp.commands._plan import plan
    from crp.commands._premarshal import premarshal
    from crp.commands._show import show
    from crp.commands._simulate import simulate
    from crp.commands._solve import solve
    from crp.commands._study import study
    from crp.commands._verify import verify
else:

    def __getattr__(name: str) -> object:
        """Imports only the command that is asked for, which keeps its start quick."""
        if name not in __all__:
            raise AttributeError(f"module 'crp.commands' has no attribute {name!r}")
        return getattr(import_module(f"crp.commands._{name}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "advise",
    "backtest",
    "choices",
    "compare",
    "dispatch",
    "generate",
    "plan",
    "premarshal",
    "show",
    "simulate",
    "solve",
    "study",
    "verify",
]
