"""The `fockcheck` command: finds the subcommands, and gives every failure its exit status."""

from __future__ import annotations

import importlib
import io
import pkgutil
import sys
from typing import Any

import click

from fockcheck.cli import commands
from fockcheck.cli.exits import exit_on_failure, guard_process
from meanfield.support.matplotlib_setup import set_variable


class _Commands(click.Group):
    """Each module of `commands` is a subcommand, and is imported only when it is needed."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name}")
        command: click.Command = getattr(module, cmd_name)
        return command

    def main(self, *args: Any, **kwargs: Any) -> Any:
        # No command opens a window, and a notebook passes on a backend that may be missing here.
        with guard_process(), set_variable("MPLBACKEND", None):
            return super().main(*args, **kwargs)

    # click's `main` calls these two, and would turn Ctrl-C, EOFError and a closed pipe into 1.

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with exit_on_failure():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with exit_on_failure():
            return super().invoke(ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fockcheck")
def main() -> None:
    """Prove what a pulse sequence does to Majorana qubits, and check it on a real wire.

    Exit status: 0 done and as expected; 1 a claim not as expected or undecided, a gate out of
    reach, or a target missed; 2 bad input or a failed output; 130 Ctrl-C; 141 a closed pipe.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal in a legacy code page cannot show Greek letters; that must not be a crash.
        sys.stdout.reconfigure(errors="backslashreplace")
