"""The list of commands. A command's module imports the library only when it runs."""

from importlib import import_module
from typing import Annotated

import typer

from exactfair.cli.command import command

# Each is the function `run` in the module of that name.
COMMANDS = ("solve", "audit", "partition", "cake", "classify", "check", "report", "search")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"exactfair {version('exactfair')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Fair division in exact arithmetic. Every answer is a certificate that is checked.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for name in COMMANDS:
        run = import_module(f"exactfair.cli.{name}").run
        # Left to itself, the list of commands cuts each summary off at the line's end.
        app.command(name, short_help=run.__doc__.partition("\n")[0])(command(run))
    return app
