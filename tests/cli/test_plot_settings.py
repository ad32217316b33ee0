"""Plots are made under any matplotlib settings, and leave them as they were."""

import io

import matplotlib
import pytest

from meanfield import Device, Wire, find_modes


@pytest.fixture
def modes():
    return find_modes(Device(wire=Wire(sites=3, J=1, delta=1, mu=0)))


def test_a_style_is_followed_but_latex_is_not_run(modes, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "#123456"}):
        modes.edge.plot(tmp_path / "a.svg")
        modes.edge.draw().savefig(io.BytesIO())  # As a notebook does, later.
        assert matplotlib.rcParams["text.usetex"]
    assert "#123456" in (tmp_path / "a.svg").read_text()


def test_a_style_that_fails_gives_way_to_the_default(modes, tmp_path):
    with matplotlib.rc_context({"legend.numpoints": 0, "axes.facecolor": "#123456"}):
        modes.edge.plot(tmp_path / "a.svg")
        assert matplotlib.rcParams["legend.numpoints"] == 0
    assert "#123456" not in (tmp_path / "a.svg").read_text()
