"""The command line. Each command is a module, and imports the heavy libraries only when it runs."""

import logging
import shlex
import sys
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from numerics.support.validation import InputError
from numerics.support.workers import collect_garbage_seldom, remember_more_expressions
from proofs_check.cli.options import command_line
from proofs_check.report.output import printable, version
from proofs_check.results.status import ExitStatus

COMMANDS = ("list", "verify", "explore", "prove", "audit", "phase", "simulate", "figures")


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(f"warning: {printable(record.getMessage())}", file=sys.stderr)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"proofs-check {version()}")
        raise typer.Exit


def _program(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Check the identities of arXiv:1102.3715, and your own."""


def main(arguments: list[str] | None = None) -> NoReturn:
    collect_garbage_seldom()
    remember_more_expressions()
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_program)
    for name in COMMANDS:
        app.command(name)(import_module(f"{__name__}.{name}").command)
    arguments = sys.argv[1:] if arguments is None else arguments
    command_line.set(shlex.join(["proofs-check", *arguments]))
    log, warnings = logging.getLogger("proofs_check"), _Warnings()
    log.addHandler(warnings)
    try:
        app(arguments, prog_name="proofs-check")
    except InputError as error:
        print(f"error: {printable(error)}", file=sys.stderr)
        sys.exit(ExitStatus.BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(ExitStatus.INTERRUPTED)
    finally:
        log.removeHandler(warnings)
    sys.exit(ExitStatus.HOLDS)
