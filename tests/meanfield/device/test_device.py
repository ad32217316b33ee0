import dataclasses
import math
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest
import scipy.integrate
from hypothesis import given

import meanfield
from meanfield import (
    Array,
    Bloch,
    Disorder,
    InputError,
    Probe,
    Pulse,
    format_device,
    load_device,
    parse_device,
    save_device,
)
from tests.meanfield.helpers import make, small_devices

TEXT = """[wire]
sites = 4
J = 1.0
delta = 0.5
mu = 0.25

[probe]
J = 0.1

[start]
state = "g-"

[[pulse]]
wait = 1.0

[[pulse]]
rabi = 0.05
omega = 0.0
duration = 50.0
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("sites = 4", "sites = -4", 2, "wire.sites must be a whole number from 1"),
        ("sites = 4", "sites = 4.5", 2, "got 4.5"),
        ("sites = 4", "sites = true", 2, "got True"),
        ("sites = 4", "site = 4", 2, "Did you mean 'sites'?"),
        ("sites = 4", "", 1, "wire.sites must be given"),
        ("J = 1.0", "j = 1.0", 3, "Did you mean 'J'?"),
        ("J = 1.0", "J = 1,0", 3, "not valid TOML"),
        ("J = 1.0", "J\u00a0= 1.0", 3, "no-break space"),
        ("J = 1.0", "J = \u22121.0", 3, "minus sign is not plain ASCII"),
        ("J = 1.0", 'J = "1/2"', 3, "without quotes"),
        ("J = 0.1", "J = inf", 8, "probe.J must be finite"),
        ("J = 0.1", "J = 1" + "0" * 400, 8, "probe.J must be finite"),
        ("mu = 0.25", "mu = nan", 5, "wire.mu must be finite"),
        ("mu = 0.25", "mu = [0, 0, nan, 0]", 5, "wire.mu[3] must be finite"),
        ("mu = 0.25", "mu = [0, 0]", 5, "one entry per site (4), got 2"),
        ("mu = 0.25", "mu = 0\nrabi = 1", 6, "It belongs under [[pulse]]"),
        ("delta = 0.5", "delta = [1, 1, 1, 1]", 4, "one entry per bond (3), got 4"),
        ("delta = 0.5", 'delta = "selfconsistent"', 4, "Did you mean 'self-consistent'?"),
        ("delta = 0.5", "delta = {real = 1}", 4, "{re = 0.3, im = 0.4}"),
        ("[probe]", "[probes]", 7, "Did you mean 'probe'?"),
        ("[probe]", "[[probe]]", 7, "Head it with [probe]"),
        ("[wire]\n", "", 1, "It belongs under [wire]"),
        ("[probe]", "[array]\nJ = 1\nrows = 2\n[probe]", 9, "a divisor of wire.count"),
        ("[probe]", "[disorder]\nmu = 1\n[probe]", 7, "disorder.seed must be given"),
        ('"g-"', '"g"', 11, "start.state must be one of"),
        ('"g-"', '["g-", "g+"]', 11, "one entry per wire (1), got 2"),
        ('"g-"', "{phi = 1}", 11, "theta and phi"),
        ("wait = 1.0", "wait = -1.0", 14, "pulse 1: pulse.wait must be zero or positive"),
        ("wait = 1.0", "wait = 1.0\nrabi = 1", 14, "the only key"),
        ("50.0", "-50.0", 19, "pulse 2: pulse.duration must be zero or positive, got -50.0"),
        ("50.0", "1e-320", 19, "0, or at least"),
        ("50.0", "50\nregion = [1]", 20, "pulse 2: pulse.region must have one entry per site"),
        ("50.0", "50\nwires = 2", 20, "between 1 and wire.count (1), got 2"),
        ("50.0", "50\nwires = []", 20, "different wires"),
        ("50.0", "50\nramp = 2", 20, 'Set envelope = "sin2"'),
        ("50.0", '50\nenvelope = "sin2"\nramp = 26', 21, "half the duration (25)"),
        ("50.0", "[", 19, "not valid TOML"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_names_its_line_key_and_rule(old, new, line, words):
    with pytest.raises(InputError) as caught:
        parse_device(TEXT.replace(old, new), source="d.toml")
    assert (caught.value.location.file, caught.value.location.line) == ("d.toml", line)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    "text", ["", "a = " + "[" * 5000, "a = " + "9" * 5000, "wire = 3"], ids=len
)
def test_hopeless_text_is_an_input_error(text):
    with pytest.raises(InputError):
        parse_device(text)


def test_defaults():
    device = parse_device(TEXT.replace('[start]\nstate = "g-"', ""))
    assert (device.wire.count, device.wire.V, device.wire.theory) == (1, 0, "pairing")
    assert (device.probe.mu, device.probe.boundary, device.start.state) == (0, "box", "g-")
    assert (device.pulses[1].region, device.duration) == ("all", 51)


def test_devices_are_immutable_values():
    mu = np.zeros(3)
    device = make(3, mu=mu)
    mu[0] = 1
    device.resolve_wires().mu[0, 1] = 1
    assert {device, pickle.loads(pickle.dumps(device))} == {make(3, mu=[0, 0, 0])}
    with pytest.raises(dataclasses.FrozenInstanceError):
        device.wire.sites = 4
    with pytest.raises(InputError, match="one entry per site"):
        dataclasses.replace(device.wire, sites=4)


@given(small_devices())
def test_a_written_device_loads_back_equal(device):
    assert parse_device(format_device(device)) == device


def test_a_schedule_survives_its_file(tmp_path):
    weights = np.exp(1j * np.arange(40)) / 3
    pulses = [
        Pulse(rabi=1e-7, omega=-1e22, duration=3, region=weights, envelope="sin2", ramp=1),
        Pulse.wait(2),
        Pulse(rabi=1, omega=0, duration=1, wires=2, phase=0.1, envelope="blackman"),
    ]
    state = ["y-", Bloch(theta=1, phi=2)]
    device = make(20, count=2, delta="self-consistent", V=-2, probe=0, state=state, pulses=pulses)
    save_device(device, tmp_path / "d.toml")
    assert load_device(tmp_path / "d.toml") == device


def test_a_polar_gap():
    device = parse_device(TEXT.replace("0.5", "{abs = 2, phase = 0.5}"))
    assert device.wire.delta == pytest.approx(2 * math.cos(0.5) + 2j * math.sin(0.5))


def test_a_seed_keeps_its_sample():
    lattice = make(2, mu=0, disorder=Disorder(seed=0, mu=1, J=0.5)).resolve_wires()
    assert lattice.mu.tolist() == [[0.6888437030500962, 0.515908805880605]]
    assert lattice.J[0, 0] == 1 + 0.5 * (2 * random.Random(1).random() - 1)
    assert lattice.delta[0, 0] == 0.5


def test_a_trap_is_centred_on_the_line_of_wires_or_on_each_wire_of_an_array():
    line = make(2, count=2, mu=0, trap=4, probe=Probe(J=1, trap=8, boundary="ring"))
    assert line.resolve_wires().mu.tolist() == [[-9, -1], [-1, -9]]
    assert line.resolve_probe().mu.tolist() == [-18, -2, -2, -18]
    assert line.resolve_probe().bonds.tolist() == [[0, 1], [1, 2], [2, 3], [3, 0]]
    array = make(2, count=4, mu=0, trap=4, probe=1, array=Array(J=1, rows=2))
    assert array.resolve_wires().mu.tolist() == [[-1, -1]] * 4
    assert array.resolve_probe().bonds.tolist() == [[0, 1], [2, 3], [4, 5], [6, 7]]
    assert set(array.resolve_wires().neighbours) == {(0, 1), (2, 3), (0, 2), (1, 3)}


@pytest.mark.parametrize(
    ("options", "weights"),
    [
        ({"region": "left"}, [1, 0, 0, 1, 0, 0]),
        ({"region": "right", "wires": 2}, [0, 0, 0, 0, 1, 1]),
        ({"region": [1, 2, 3], "wires": [1]}, [1, 2, 3, 0, 0, 0]),
        ({"region": [1, 2, 3, 4, 5, 6j]}, [1, 2, 3, 4, 5, 6j]),
    ],
)
def test_regions(options, weights):
    pulse = Pulse(rabi=2, omega=0, duration=1, phase=math.pi / 2, **options)
    assert make(3, count=2).resolve_pulse(pulse) == pytest.approx(2j * np.array(weights))


@pytest.mark.parametrize(
    ("options", "shape"),
    [
        ({}, lambda t: 1),
        ({"envelope": "sin2"}, lambda t: np.sin(np.pi * t / 10) ** 2),
        ({"envelope": "sin2", "ramp": 2}, lambda t: np.sin(np.pi / 4 * min(t, 2, 10 - t)) ** 2),
        ({"envelope": "sin4"}, lambda t: np.sin(np.pi * t / 10) ** 4),
        ({"envelope": "blackman"}, lambda t: np.blackman(21)[round(2 * t)]),
    ],
)
def test_envelopes_and_their_areas(options, shape):
    pulse = Pulse(rabi=3, omega=0, duration=10, **options)
    _, *segments = make(pulses=[Pulse.wait(7), pulse]).resolve_drive()
    for t in np.arange(0, 10.5, 0.5):
        segment = next(s for s in segments if s.start <= 7 + t <= s.stop)
        assert segment.envelope(7 + t) == pytest.approx(shape(t), abs=1e-14)
    area = sum(scipy.integrate.quad(s.envelope, s.start, s.stop)[0] for s in segments)
    assert pulse.area == pytest.approx(3 * area)


@pytest.mark.parametrize("job", ["find_modes", "find_edge_modes", "solve_gap", "evolve"])
def test_a_job_too_large_is_refused_before_it_allocates(job):
    device = make(10**13, probe=1, pulses=[Pulse.wait(1)])
    with pytest.raises(InputError, match=r"memory available, but needs about"):
        getattr(meanfield, job)(device)


def test_the_memory_limit_can_be_set(monkeypatch):
    monkeypatch.setenv("FOCKCHECK_MEMORY_GB", "0.01")
    with pytest.raises(InputError, match="10 MB of memory available, but needs about 80 MB"):
        meanfield.find_modes(make(1000))
    monkeypatch.setenv("FOCKCHECK_MEMORY_GB", "lots")
    with pytest.raises(InputError, match="number of gigabytes"):
        meanfield.find_modes(make(1000))


def test_imports_stay_light():
    script = """import sys, meanfield
assert "numpy" not in sys.modules
meanfield.Device
assert "scipy" not in sys.modules
[getattr(meanfield, name) for name in meanfield.__all__]
print(sorted({"matplotlib", "sympy", "fockcheck", "click"} & set(sys.modules)))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
