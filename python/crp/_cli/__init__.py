"""The `crp` command."""

import io
import os
import sys
from typing import Annotated

import typer

import crp
from crp._cli.generate import generate
from crp._cli.solve import solve
from crp._cli.streams import UNUSABLE, ClosedPipe, say
from crp._cli.study import study
from crp._cli.verify import verify

_CLOSED_PIPE = 141  # as if killed by SIGPIPE

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for _command in (solve, verify, generate, study):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"crp {crp.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Crane plans with the fewest relocations for bays of stacked containers."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="crp")
    except crp.CrpError as error:
        say(f"error: {error}")
        sys.exit(UNUSABLE)
    except ClosedPipe:
        sys.exit(_CLOSED_PIPE)
    finally:
        try:
            sys.stdout.flush()
        except OSError:  # already reported; Python would complain again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
