"""The `crp` command."""

import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack

from crp._cli.arguments import OUTPUTS, parser
from crp._model.errors import CrpError, InternalError
from crp._model.questions import error_text
from crp._runs.tally import UNUSABLE
from crp._write.lock import sole_writer
from crp._write.streams import ClosedPipe, say, say_error

# These are the statuses of a program that the signal has killed.
_INTERRUPTED, _CLOSED_PIPE = 130, 141
# This is EX_SOFTWARE in sysexits.h.
_INTERNAL_ERROR = 70


def main() -> None:
    # A yard is many small objects with no cycles, which the garbage collector would walk again and
    # again.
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
            sys.exit(_command(arguments.command)(arguments))
    except ClosedPipe:
        sys.exit(_CLOSED_PIPE)
    except CrpError as error:
        say_error(error_text(error))
        sys.exit(UNUSABLE)
    except InternalError as error:
        say(f"error: a fault in crp, and not in the input: {error}")
        sys.exit(_INTERNAL_ERROR)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        try:
            sys.stdout.flush()
        except OSError:  # already reported; Python would complain again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _command(name: str) -> Callable[[Namespace], int]:
    """Imports only the command that is run, which keeps the start quick."""
    match name:
        case "plan":
            from crp._cli.plan import run
        case "solve":
            from crp._cli.solve import run
        case "premarshal":
            from crp._cli.premarshal import run
        case "advise":
            from crp._cli.advise import run
        case "dispatch":
            from crp._cli.dispatch import run
        case "simulate":
            from crp._cli.simulate import run
        case "backtest":
            from crp._cli.backtest import run
        case "show":
            from crp._cli.show import run
        case "verify":
            from crp._cli.verify import run
        case "generate":
            from crp._cli.generate import run
        case "study":
            from crp._cli.study import run
    return run
