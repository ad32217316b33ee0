"""What a program may rely on: public names and signatures, flags, and the fields of `--json`.

To record a release, run `python tests/released/surface.py FOLDER` with that release installed.
"""

import contextlib
import dataclasses
import importlib
import inspect
import json
import shlex
import sys
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

from fockcheck.cli.main import main

MODULES = ("fockcheck", "fockcheck.exact", "fockcheck.strategies", "meanfield")
INPUTS = Path(__file__).with_name("inputs")
ATOMS = "--mass 7e-26 --spacing 5e-7 --depth 5 --scattering-length -5e-9 --transverse-frequency 5e4"

# Between them these fill every optional part of every command's JSON.
COMMANDS = (
    "verify {inputs}/claims.pulse",
    "explain 'pulse(R[2]) then pulse(L[2] + L[3])' --wires 3",
    "synth 'H[2]' --wires 3",
    "synth 'T[1]' --wires 3",
    "synth 'CX[1,2]' --wires 4",
    "group 'H[1]' 'S[1]' --wires 2",
    "modes {inputs}/wire.toml",
    "modes {inputs}/interacting.toml",
    "spectrum {inputs}/wire.toml",
    "spectrum {inputs}/wire.toml --width 0.01 --bulk --transition 10",
    "evolve {inputs}/wire.toml --times 3",
    "evolve {inputs}/wire.toml --times 3 --engine exact",
    "levels {inputs}/wire.toml --count 2",
    "compare {inputs}/interacting.toml",
    "simulate {inputs}/gate.pulse {inputs}/wire.toml --infidelity 0.05 --robustness",
    "protocol {inputs}/wire.toml --infidelity 0.05",
    "estimate dipolar --dipole 1.9e-30 --spacing 5e-7 --hopping 200",
    f"estimate spin-orbit {ATOMS} --raman 3e5 --raman-wavenumber 1e6",
    f"estimate spin-lattice {ATOMS} --field 1e-4",
    "reproduce {inputs}",
    "sweep modes {inputs}/wire.toml --vary mu=0,0.1 --workers 1 --store a.sweep",
    "sweep show a.sweep",
    "new",
)


def list_python_objects():
    """(dotted name, object) of each public name and of each public member of its classes."""
    for module_name in MODULES:
        module = importlib.import_module(module_name)
        for name in module.__all__:
            value = getattr(module, name)
            yield f"{module_name}.{name}", value
            if inspect.isclass(value):
                fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
                for member in sorted({*dir(value), *(field.name for field in fields)}):
                    if not member.startswith("_") and not hasattr(Exception, member):
                        yield f"{module_name}.{name}.{member}", getattr(value, member, None)


class _Unwritten:
    def __repr__(self):
        return "..."


def describe_call(value):
    """The parameters as a `def` has them, with `...` for a default that is no plain literal."""
    if not (inspect.isroutine(value) or inspect.isclass(value)):
        return ""
    try:
        signature = inspect.signature(value)
    except ValueError:  # Built into the interpreter.
        return ""
    parameters = []
    for parameter in signature.parameters.values():
        if parameter.name.startswith("_"):
            continue
        default = parameter.default
        if default is not parameter.empty and not _is_literal(default):
            default = _Unwritten()
        parameters.append(parameter.replace(annotation=parameter.empty, default=default))
    return str(inspect.Signature(parameters))


def _is_literal(value):
    if isinstance(value, tuple):
        return all(map(_is_literal, value))
    return value is None or type(value) in (bool, int, float, str)


def list_flags(command=main, path="fockcheck"):
    """A line for each command, argument and flag, and for each of their choices and defaults."""
    yield path
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    for parameter in command.params:
        is_argument = parameter in arguments
        names = [f"ARGUMENT-{arguments.index(parameter) + 1}"] if is_argument else parameter.opts
        for name in (*names, *parameter.secondary_opts):
            yield f"{path} {name}"
            if not parameter.required:
                yield f"{path} {name} is optional"
            if parameter.multiple or parameter.nargs == -1:
                yield f"{path} {name} repeats"
            if parameter.default is not None and _is_literal(parameter.default):
                yield f"{path} {name} defaults to {parameter.default!r}"
            for choice in getattr(parameter.type, "choices", ()):
                yield f"{path} {name} takes {choice}"
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from list_flags(command.get_command(context, name), f"{path} {name}")


def run_commands():
    """(command, its JSON object) for each of `COMMANDS`, run in a new folder."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for command in COMMANDS:
            words = [word.format(inputs=INPUTS) for word in shlex.split(command)]
            result = CliRunner().invoke(main, [*words, "--json"], catch_exceptions=False)
            assert result.exit_code in (0, 1), (command, result.output)
            yield command, json.loads(result.stdout)


def list_fields(value, path=""):
    """The path of each field, such as `.claims[].name`."""
    if isinstance(value, dict):
        for key, entry in value.items():
            yield f"{path}.{key}"
            yield from list_fields(entry, f"{path}.{key}")
    elif isinstance(value, list):
        for entry in value:
            yield from list_fields(entry, f"{path}[]")


def list_json_fields():
    for command, output in run_commands():
        yield from (f"{command}: {field}" for field in sorted(set(list_fields(output))))


def record(folder):
    lines = {
        "python": (name + describe_call(value) for name, value in list_python_objects()),
        "flags": list_flags(),
        "json": list_json_fields(),
    }
    for name, entries in lines.items():
        (folder / f"{name}.txt").write_text("".join(f"{line}\n" for line in entries), "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
