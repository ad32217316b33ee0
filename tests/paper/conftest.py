"""A copy of proofs/ that tests may edit, with its slowest inputs cut down."""

import functools
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from fockcheck.cli.main import main
from meanfield import format_device

PROOFS = Path(__file__).parents[2] / "proofs"

REDUCTIONS = {
    "fig5a_wires.toml": {"sites = 25": "sites = 5", "duration = 20.0": "duration = 0.3"},
    "fig5b_rings.toml": {"sites = 50": "sites = 6", "duration = 20.0": "duration = 0.5"},
    "array.toml": {"sites = 30": "sites = 12"},
    "fig4_fixed_gap.toml": {"sites = 50": "sites = 20", "duration = 30.0": "duration = 10.0"},
    "fig7_x_gate.toml": {"sites = 50": "sites = 4"},
    "fig7_y_gate.toml": {"sites = 50": "sites = 4"},
    "statements.toml": {
        "sites = [10, 20, 30, 40, 50]": "sites = [4, 6]",
        "long_ring_sites = 1000": "long_ring_sites = 100",
    },
}


class Copy:
    def __init__(self, root):
        self.folder = shutil.copytree(PROOFS, root / "proofs")
        for name, changes in REDUCTIONS.items():
            for old, new in changes.items():
                self.edit(f"paper/{name}", old, new)

    def edit(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        (self.folder / name).write_text(text.replace(old, new), encoding="utf-8")


OBSERVED = {}
"""What each experiment gave on each input. Many tests need the same ones, which are slow."""


def remember_experiments(monkeypatch, *, recall):
    from fockcheck.paper.experiments import METHODS

    def remember(name, measure, setup):
        devices = {role: format_device(device) for role, device in setup.devices.items()}
        key = repr((name, devices, setup.inputs))
        if not (recall and key in OBSERVED):
            OBSERVED[key] = measure(setup)
        return OBSERVED[key]

    for name, measure in METHODS.items():
        monkeypatch.setitem(METHODS, name, functools.partial(remember, name, measure))


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    remember_experiments(monkeypatch, recall=True)
    return Copy(tmp_path)


@pytest.fixture(scope="session")
def reduced(tmp_path_factory):
    """The whole reproduction on the reduced inputs, and the progress that it reported."""
    from fockcheck.paper import reproduce_paper

    fractions = []
    folder = Copy(tmp_path_factory.mktemp("reduced")).folder
    with pytest.MonkeyPatch.context() as monkeypatch:
        remember_experiments(monkeypatch, recall=False)  # Each must report its own progress.
        return reproduce_paper(folder, progress=fractions.append), fractions


@pytest.fixture
def run():
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)
