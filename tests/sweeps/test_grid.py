from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fockcheck.sweeps.grid import build_axes, iterate_points
from fockcheck.sweeps.ranges import parse_axes
from fockcheck.sweeps.run import run_sweep
from fockcheck.sweeps.settings import apply_settings
from meanfield import Disorder, InputError, Probe, Pulse
from tests.sweeps.helpers import make

PULSE = Pulse(rabi=0.1, omega=0, duration=10)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("mu=-0.3:0.3:7", [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]),
        (" mu = 1 : 0 : 3 ", [1.0, 0.5, 0.0]),
        ("mu=1e-3:10:5:log", [0.001, 0.01, 0.1, 1.0, 10.0]),
        ("mu=-1:-4:3:log", [-1.0, -2.0, -4.0]),
        ("sites=6:4", [6, 5, 4]),
        ("sites=10:30:3", [10, 20, 30]),
        ("sites=1:4:6:log", [1, 2, 3, 4]),
        ("delta=.5, self-consistent", [0.5, "self-consistent"]),
        ("disorder.seed=9007199254740993", [2**53 + 1]),
    ],
)
def test_ranges(text, values):
    [found] = parse_axes([text]).values()
    assert [(type(v), v) for v in found] == [(type(v), v) for v in values]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mu", "a name, = and a value"),
        ("mu=0:1", "needs a count"),
        ("mu=0:1:0.1", "a count, not a step"),
        ("mu=0:1:1e9", "from 2 to 1000000"),
        ("mu=0:pi:3", "made of numbers"),
        ("mu=0:1:3:lin", "made of numbers"),
        ("mu=0:1e999999999:3", "made of numbers"),
        ("mu=0:1:3:log", "of one sign"),
        ("mu=−1:1:3", "minus sign"),
        ("mu=−1,1", "minus sign"),
        ("mu=1,1.0", "1.0 twice"),
        ("mu=0,,1", "must be a real number, got ''"),
        ("mu=0,nan", "must be a real number, got 'nan'"),
        ("Mu=0,1", "Did you mean 'wire.mu'"),
        ("rabi=0,1", "Did you mean 'pulse.rabi'"),
        ("pulse.0.rabi=0,1", "no key"),
        ("sites=4:5:3", "whole number.*4.5"),
        ("sites=4,0", "at wire.sites = 0"),
        ("probe.boundary=box,rign", "Did you mean 'ring'"),
        ("pulse.2.rabi=0,1", "needs a pulse 2, and the device has 1"),
        ("disorder.mu=0,1", "Give --seeds"),
        ("disorder.seed=0:3", "every width is 0"),
        ("array.V=0,1", "needs array.J"),
    ],
)
def test_a_bad_axis_is_refused_before_a_store_is_made(text, message, tmp_path):
    device = make(probe=Probe(J=0.1), pulses=[PULSE])
    with pytest.raises(InputError, match=message):
        run_sweep("evolve", device, vary=parse_axes([text]), store=tmp_path / "s")
    assert not list(tmp_path.iterdir())


@given(st.sampled_from(["mu=", "sites=", ""]), st.text("0123456789.:,-e=log −", max_size=7))
def test_any_text_gives_axes_or_an_input_error(key, text):
    try:
        axes = build_axes(parse_axes([key + text]), None)
    except InputError:
        return
    assert all(len(set(values)) == len(values) > 0 for values in axes.values())


@pytest.mark.parametrize(
    ("job", "arguments", "message"),
    [
        ("mode", {}, "Did you mean 'modes'"),
        ("modes", {"vary": {}}, "needs an axis"),
        ("modes", {"vary": {"mu": 1}}, "a list of values"),
        ("modes", {"vary": {"mu": []}}, "one value or more"),
        ("modes", {"vary": {"mu": [0], "wire.mu": [1]}}, "wire.mu twice"),
        ("modes", {"vary": {"mu": range(1001), "V": range(1000)}}, "at most, got 1001000"),
        ("modes", {"vary": {"probe.J": [0, 1]}}, "would change nothing"),
        ("modes", {"seeds": 0}, "seeds must be"),
        ("modes", {"workers": 0}, "workers must be"),
        ("modes", {"workers": 10**6}, "workers must be at most"),
        ("modes", {"workers": 1, "cluster": "127.0.0.1:1"}, "left out on a cluster"),
        ("modes", {"cluster": ""}, "the address of a Dask scheduler"),
        ("modes", {"cluster": "127.0.0.1"}, "with its port"),
        ("modes", {"program": "a.pulse"}, "for simulate only"),
        ("modes", {"options": {"edge_only": "no"}}, "True or False"),
        ("levels", {"options": {"cuont": 1}}, "Did you mean 'count'"),
        ("levels", {"options": {"count": 0}}, "count must be"),
        ("levels", {"options": {"tolerance": 0}}, "must be positive"),
        ("compare", {"options": {"tolerance": 1}}, "between 1e-14"),
        ("evolve", {}, "needs a probe"),
        ("evolve", {"vary": {"probe.J": [1]}}, "needs a pulse"),
        ("evolve", {"options": {"target": "g+,q"}}, "target"),
        ("evolve", {"options": {"engine": print}}, "numbers, text and lists"),
        ("simulate", {}, "needs a program"),
    ],
)
def test_a_bad_call_is_refused_before_any_point_runs(job, arguments, message, in_process):
    with pytest.raises(InputError, match=message):
        run_sweep(job, make(), **{"vary": {"mu": [0, 1]}} | arguments)
    assert in_process == []


def test_seeds_come_last_and_change_fastest():
    axes = build_axes({"disorder.seed": np.arange(5, 7), "mu": np.array([0, 1])}, None)
    points = [tuple(point.values()) for point in iterate_points(axes)]
    assert repr(points) == "[(0.0, 5), (0.0, 6), (1.0, 5), (1.0, 6)]"
    assert build_axes({}, 3) == build_axes({}, [0, 1, 2]) == {"disorder.seed": (0, 1, 2)}


def test_settings_reach_their_tables_and_pulses():
    device = make(mu=[0, 1, 2, 3, 4, 5], pulses=[PULSE, Pulse.wait(3), PULSE])
    settings = {"wire.sites": 4, "wire.mu": 1.0, "disorder.J": 0.1, "disorder.seed": 7}
    settings |= {"pulse.3.duration": 1.0, "pulse.duration": 2.0, "pulse.rabi": 0.5}
    pulses = [replace(PULSE, rabi=0.5, duration=2), Pulse.wait(3)]
    pulses.append(replace(PULSE, rabi=0.5, duration=1))
    expected = make(4, mu=1, disorder=Disorder(seed=7, J=0.1), pulses=pulses)
    assert apply_settings(device, settings) == expected


def test_values_that_clash_fail_only_where_they_meet(in_process):
    device = make(2, probe=Probe(J=0), pulses=[replace(PULSE, envelope="sin2")])
    sweep = run_sweep("evolve", device, vary={"pulse.ramp": [3, 1], "pulse.duration": [4, 8]})
    assert [point.status for point in sweep.points] == ["failed", "ok", "ok", "ok"]
    assert "half the duration (2), got 3.0" in sweep.points[0].notes[0]
