"""The `crp` command."""

import gc
import io
import os
import sys
from importlib import import_module

from crp._cli.arguments import parser
from crp._model.errors import CrpError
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
