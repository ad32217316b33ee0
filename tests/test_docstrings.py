"""Every public function and class describes its arguments, its result and its attributes."""

import dataclasses
import inspect
import re

import pytest

from tests.released.surface import list_python_objects


def is_ours(value):
    target = value.fget if isinstance(value, property) else value
    is_code = inspect.isroutine(target) or inspect.isclass(target)
    return is_code and (getattr(target, "__module__", "") or "").startswith(("fockcheck", "meanf"))


PUBLIC = {name: value for name, value in list_python_objects() if is_ours(value)}


def list_entries(docstring, *headings):
    """The names described under these headings, in Google's convention."""
    sections = re.findall(rf"^(?:{'|'.join(headings)}):\n((?:    .*\n?)+)", docstring, re.M)
    return set(re.findall(r"^    \**(\w+):", "\n".join(sections), re.M))


def find_omissions(value):
    docstring = inspect.getdoc(value) or ""
    if not docstring:
        return ["a docstring"]
    if isinstance(value, property):
        return []
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
    else:
        names = [name for name in inspect.signature(value).parameters if name != "self"]
    described = list_entries(docstring, "Args", "Attributes")
    omissions = [name for name in names if not name.startswith("_") and name not in described]
    if not inspect.isclass(value):
        omissions += [f"{name}, which is no argument" for name in described - set(names)]
        gives_nothing = inspect.signature(value).return_annotation in (None, "None")
        if not gives_nothing and not re.search(r"^(Returns|Yields):$", docstring, re.M):
            omissions.append("its result")
    return omissions


@pytest.mark.parametrize("name", PUBLIC)
def test_it_is_described(name):
    assert find_omissions(PUBLIC[name]) == []


def test_an_omission_is_noticed():
    def hop(J, sites) -> float:
        """Hop.

        Args:
            J: The hopping.
            mu: Gone.
        """

    assert find_omissions(hop) == ["sites", "mu, which is no argument", "its result"]
