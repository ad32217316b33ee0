"""The `fockcheck` command: finds the subcommands, and turns bad input into exit status 2."""

from __future__ import annotations

import importlib
import io
import pkgutil
import sys
from typing import Any

import click

from fockcheck.cli import commands
from fockcheck.cli.output import BAD_INPUT


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name}")
        command: click.Command = getattr(module, cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ValueError as error:
            from meanfield.errors import InputError  # Too slow to import for --help.

            if not isinstance(error, InputError):
                raise
            click.echo(f"error: {error}", err=True)
            ctx.exit(BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fockcheck")
def main() -> None:
    """Prove what a pulse sequence does to Majorana qubits, and check it on a real wire.

    Exit status: 0 done and as expected; 1 a claim not as expected or undecided, a gate out of
    reach, or a target missed; 2 bad input.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal in a legacy code page cannot show Greek letters; that must not be a crash.
        sys.stdout.reconfigure(errors="backslashreplace")
