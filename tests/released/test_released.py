"""Nothing that was released is lost. Each folder here records one release, named by its commit."""

import ast
from pathlib import Path

import pytest

from tests.released import surface

RECORDS = Path(__file__).parent


def read_records(name):
    files = sorted(RECORDS.glob(f"*/{name}.txt"))
    assert files
    return [line for file in files for line in file.read_text("utf-8").splitlines()]


def parse_signature(text):
    return ast.parse(f"def function{text}: ...").body[0].args


def find_defaults(parameters):
    positional = [*parameters.posonlyargs, *parameters.args]
    pairs = [
        *zip(reversed(positional), reversed(parameters.defaults), strict=False),
        *zip(parameters.kwonlyargs, parameters.kw_defaults, strict=True),
    ]
    return {name.arg: ast.unparse(default) for name, default in pairs if default}


def find_breaks(released, current):
    """The ways in which a call that fitted the first signature can fail or differ on the second."""
    old, new = parse_signature(released), parse_signature(current)
    old_names = [p.arg for p in (*old.args, *old.kwonlyargs)]
    new_names = [p.arg for p in (*new.args, *new.kwonlyargs)]
    old_defaults, new_defaults = find_defaults(old), find_defaults(new)

    breaks = [f"lost {name}" for name in old_names if name not in new_names]
    breaks += [f"requires {n}" for n in new_names if n not in old_names and n not in new_defaults]
    breaks += [
        f"default of {n}" for n, value in old_defaults.items() if new_defaults.get(n) != value
    ]
    if len(old.posonlyargs) != len(new.posonlyargs):
        breaks.append("positions")
    if [p.arg for p in old.args] != [p.arg for p in new.args[: len(old.args)]]:
        breaks.append("order")
    if (old.vararg and not new.vararg) or (old.kwarg and not new.kwarg):
        breaks.append("lost * or **")
    return breaks


@pytest.mark.parametrize(
    ("current", "breaks"),
    [
        ("(a, b=1, e=0, *rest, c=2, d=3)", []),
        ("(a, b=1, *rest)", ["lost c", "default of c"]),
        ("(a, b=1, *rest, c=2, d)", ["requires d"]),
        ("(a, b=2, *rest, c=2)", ["default of b"]),
        ("(a, *rest, b=1, c=2)", ["order"]),
        ("(a, b=1, *, c=2)", ["lost * or **"]),
    ],
)
def test_a_broken_signature_is_noticed(current, breaks):
    assert find_breaks("(a, b=1, *rest, c=2)", current) == breaks


def test_names_and_signatures():
    objects = dict(surface.list_python_objects())
    broken = {}
    for line in read_records("python"):
        name, bracket, parameters = line.partition("(")
        if name not in objects:
            broken[name] = ["lost"]
        elif bracket and not callable(objects[name]):
            broken[name] = ["not callable"]
        elif bracket:
            broken[name] = find_breaks(bracket + parameters, surface.describe_call(objects[name]))
    assert {name: breaks for name, breaks in broken.items() if breaks} == {}


def test_commands_and_flags():
    assert set(read_records("flags")) - set(surface.list_flags()) == set()


def test_json_fields():
    assert set(read_records("json")) - set(surface.list_json_fields()) == set()
