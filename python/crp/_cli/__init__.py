"""The `crp` command."""

import gc
import io
import os
import sys
from contextlib import ExitStack
from importlib import import_module

from crp._cli.arguments import OUTPUTS, parser
from crp._model.errors import CrpError
from crp._runs.lock import sole_writer
from crp._runs.streams import UNUSABLE, ClosedPipe, say

# As if killed by the signal.
_INTERRUPTED, _CLOSED_PIPE = 130, 141


def main() -> None:
    # A yard is many small objects with no cycles, which the collector would walk again and again.
    gc.set_threshold(50_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = parser().parse_args()
        with ExitStack() as locks:
            for name in OUTPUTS:
                path = getattr(arguments, name, None)
                is_folder = name == "output" and getattr(arguments, "names_folder", False)
                if path and not (is_folder or os.path.isdir(path)):  # its maker locks a folder
                    locks.enter_context(sole_writer(path))
            sys.exit(import_module(f"{__name__}.{arguments.command}").run(arguments))
    except CrpError as error:
        say(f"error: {error}")
        sys.exit(UNUSABLE)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except ClosedPipe:
        sys.exit(_CLOSED_PIPE)
    finally:
        try:
            sys.stdout.flush()
        except OSError:  # already reported; Python would complain again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
