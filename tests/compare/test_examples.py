"""The exact-against-mean-field scripts, at a small size."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(monkeypatch):
    def run_script(name, *options):
        monkeypatch.setattr(sys, "argv", [name, *options])
        return runpy.run_path(str(EXAMPLES / name), run_name="__main__")

    return run_script


def test_energy_error_is_first_order_for_pairing_and_second_for_hfb(run, tmp_path):
    plot = tmp_path / "errors.svg"
    sweeps = run("exact_mean_field_error.py", "--sites", "6", "--plot", str(plot))["sweeps"]
    errors = sweeps["-V at N = 6"]
    orders = np.log(np.divide(errors[0.03], errors[0.01])[:2]) / np.log(3)
    np.testing.assert_allclose(orders, [1, 2], atol=0.05)
    assert "<svg" in plot.read_text()


def test_frustration_free_wire_has_its_closed_form(run):
    table = np.array(run("exact_frustration_free.py", "--sites", "4")["table"])
    np.testing.assert_allclose(table[:, 2:4], table[:, [1, 1]], atol=1e-11)
    assert table[2, :2].tolist() == [2.25, -12]


def test_the_papers_wire_is_full(run, capsys):
    run("exact_full_wire.py", "--sites", "6")
    output = capsys.readouterr().out
    assert "|delta| from 1 to 1" in output
    assert "simply full" in output
