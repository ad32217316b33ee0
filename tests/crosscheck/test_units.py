"""No result depends on the unit of energy, or on the kind of number that a value is given as."""

import json
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import meanfield as mf
from fockcheck import (
    calibrate_protocol,
    compare_engines,
    exact,
    parse_program,
    simulate,
    strategies,
)
from tests.profiles import fewer_when_quick

UNITS = [1e-31, 1e-6, 1e9, 1e30]
PROGRAM = parse_program(
    'wires 1\nsymbol a\nclaim "turn": pulse(cos(a)*L[1] + sin(a)*R[1]) ~ cos(a)*L[1] + sin(a)*R[1]'
)
BOX = mf.Device(wire=mf.Wire(sites=4, J=1, delta=1, mu=0), probe=mf.Probe(J=0.2))


def rescale(device, unit):
    def scale(part, *names, factor=unit):
        values = {name: getattr(part, name, None) for name in names}
        scaled = {k: np.multiply(v, factor) for k, v in values.items() if v is not None}
        return part and replace(part, **scaled)

    pulses = [scale(pulse, "rabi", "omega") for pulse in device.pulses]
    return replace(
        device,
        wire=scale(device.wire, "J", "delta", "mu", "V", "trap"),
        probe=scale(device.probe, "J", "mu", "trap"),
        disorder=scale(device.disorder, "J", "delta", "mu"),
        pulses=[scale(pulse, "duration", "ramp", factor=1 / unit) for pulse in pulses],
    )


def read_numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", text)]


def assert_printed(values, result, within=1e-4):
    printed = read_numbers(str(result))
    for value in values:
        assert any(abs(number - value) <= within * abs(value) for number in printed), value


def measure(device, unit):
    """Every command's numbers, in units of `unit`."""
    device = rescale(device, unit)
    modes, spectrum = mf.find_modes(device), mf.compute_spectrum(device)
    levels, comparison = exact.find_levels(device), compare_engines(device, dynamics=False)
    numbers = [modes.energies / unit, modes.edge.invariant, len(modes.edge.notes)]
    numbers += [spectrum.omega / unit, spectrum.g_plus.sum(), levels.even / unit, levels.odd / unit]
    numbers += [levels.converged, comparison.is_sound, len(comparison.findings)]
    numbers += [row["exact"] / unit for row in comparison.rows if row["where"] is None]
    for engine in (mf, exact):
        run = engine.evolve(device, times=2)
        numbers += [run.occupation[0], abs(run.coherence[0]), run.probe_atoms, run.converged]
    return np.hstack(numbers)


def attract(device):
    """A repulsion can keep a short wire's gap iterating to its limit, which only costs time."""
    return replace(device, wire=replace(device.wire, V=-abs(device.wire.V) / 4))


DEVICES = st.booleans().flatmap(
    lambda interacting: strategies.devices(
        max_sites=3, max_pulses=1, topological=True, real=True, interacting=interacting
    ).map(attract)
)


@fewer_when_quick(4, otherwise=settings().max_examples // 5)
@given(DEVICES, st.sampled_from(UNITS))
def test_every_command_scales_with_the_unit(device, unit):
    np.testing.assert_allclose(measure(device, unit), measure(device, 1), atol=1e-7)


def calibrate(unit):
    """On a wire so long that the calibration's model leaves out levels and bulk modes."""
    device = mf.Device(wire=mf.Wire(sites=18, J=1, delta=0.9, mu=0.1), probe=mf.Probe(J=0.2))
    options = {"infidelity": 1e-2, "envelope": "sin4"}
    [gate] = simulate(PROGRAM, rescale(device, unit), values={"a": 1}, **options).claims
    protocol = calibrate_protocol(rescale(device, unit), **options)
    [readout] = protocol.readouts
    assert_printed([readout.omega, readout.uniform_omega], protocol)
    pulses = [e.pulse for e in (*gate.schedule, *protocol.initialization.schedule, readout.pulse)]
    drives = [(p.rabi / unit, p.omega / unit, p.duration * unit) for p in pulses]
    return np.hstack([gate.fidelity, protocol.initialization.fidelity, *drives])


def test_calibrations_scale_with_the_unit():
    # Tuning takes steps from differences, which magnify rounding.
    np.testing.assert_allclose(calibrate(1e-31), calibrate(1), rtol=1e-5)


@pytest.mark.parametrize("unit", UNITS)
def test_summaries_keep_their_digits_in_any_unit(unit):
    device = rescale(BOX, unit)
    box_levels = -0.4 * unit * np.cos(np.pi * np.arange(1, 5) / 5)
    assert_printed(box_levels, mf.compute_spectrum(device))
    assert_printed(box_levels, exact.compute_absorption(device))
    assert_printed([2 * unit, -3 * unit], mf.find_modes(device))
    assert_printed([-3 * unit, -unit], exact.find_levels(device))
    comparison = compare_engines(device)
    assert_printed([-3 * unit, 2 * unit], comparison)
    assert read_numbers(comparison.findings[0])[1] < 1e-12


KINDS = {
    "numpy": (np.int64, np.float32),
    "narrow": (np.uint8, np.float16),
    "long": (np.int32, np.longdouble),
    "array": (np.array, np.array),
    "sympy": (sympy.Integer, sympy.Rational),
    "fraction": (Fraction, Fraction),
    "decimal": (Decimal, Decimal),
}


def call_everything(whole, real):
    """The JSON of every public call. Each real value is exact in every kind."""
    device = mf.Device(
        wire=mf.Wire(sites=whole(2), J=whole(1), delta=real(0.75), mu=[real(0.25), real(0)]),
        disorder=mf.Disorder(seed=whole(200), mu=real(2**-6)),
        probe=mf.Probe(J=real(0.25), mu=real(0.5)),
        start=mf.Start(state=mf.Bloch(theta=real(0.5))),
        pulses=[mf.Pulse(rabi=real(0.5), omega=whole(0), duration=whole(2), wires=whole(1))],
    )
    small, uniform = real(2**-10), {"J": whole(1), "delta": real(0.75), "mu": real(0.25)}
    calibration = {"infidelity": real(0.5), "envelope": "square"}
    spectrum = mf.compute_spectrum(BOX, wire=whole(1), width=real(0.25), transition=whole(9))
    frozen = replace(BOX, wire=replace(BOX.wire, sites=2), probe=mf.Probe(J=0))
    free = mf.Device(wire=mf.Wire(sites=4, J=1, delta=0, mu=0))
    results = [
        spectrum,
        mf.solve_gap(device, tolerance=small, max_iterations=whole(5)),
        mf.evolve(device, times=whole(3), tolerance=small),
        exact.evolve(device, times=[whole(0), real(0.5)], tolerance=small),
        exact.find_levels(free, count=whole(200), atoms=whole(2), tolerance=small),
        exact.compute_absorption(device, wire=whole(1), region=[real(0.5), whole(1)]),
        compare_engines(device, threshold=real(0.25), times=whole(2), tolerance=small),
        simulate(PROGRAM, frozen, values={"a": real(0)}, **calibration),
        calibrate_protocol(frozen, wire=whole(1), **calibration),
        mf.estimate_dipolar(dipole=3e-29, spacing=2e-6, hopping=whole(200), mu=real(0.25)),
        mf.estimate_dipolar(dipole=3e-29, spacing=2e-6, mass=2e-25, depth=real(2.5)),
    ]
    arrays = [
        spectrum.compute_rate([real(0.25)], width=real(0.5)),
        mf.find_modes(device).compute_density_of_states(real(0.5), width=whole(1)),
        mf.compute_edge_profile(sites=whole(200), **uniform),
        mf.compute_ring_rate([real(0.25)], state="g+", probe_J=real(0.75), **uniform),
        mf.compute_uniform_gap(J=real(0.75), mu=real(0.25), V=real(-3), momenta=whole(255)),
        mf.convert_to_physical_frequency([real(0.25)], transition=whole(3), mu=real(0.5)),
        mf.convert_to_rotating_frequency(real(0.25), transition=whole(3), mu=real(0.5)),
        exact.find_ground_manifold(device).apply_edge(whole(1), np.eye(4)),
    ]
    texts = [mf.format_device(device), str(exact.export_hamiltonian(device, time=real(0.5)))]
    dictionaries = [result.to_dict() for result in results]
    return json.dumps([texts, dictionaries, [np.asarray(array).tolist() for array in arrays]])


@pytest.fixture(scope="module")
def with_python_numbers():
    return call_everything(int, float)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_number_gives_the_same_results(kind, with_python_numbers):
    assert call_everything(*KINDS[kind]) == with_python_numbers


def test_irrational_and_complex_numbers_and_every_kind_of_list():
    gaps = sympy.Matrix([sympy.sqrt(2), sympy.I / 2, sympy.exp(sympy.I * sympy.pi / 2)])
    wire = mf.Wire(sites=4, J=np.ones(3, np.float32), delta=gaps, mu=range(4), V=sympy.pi)
    assert wire == mf.Wire(sites=4, J=[1] * 3, delta=[2**0.5, 0.5j, 1j], mu=[0, 1, 2, 3], V=np.pi)
    assert replace(wire, delta=np.complex64(0.5j)).delta == 0.5j
    device = replace(BOX, pulses=[mf.Pulse.wait(8)])
    assert mf.evolve(device, times=range(9)).times.tolist() == [*range(9)]


@pytest.mark.parametrize("key", ["sites", "mu", "delta"])
@pytest.mark.parametrize(
    ("value", "words"),
    [
        (True, "got True"),
        (np.True_, "got True"),
        (np.array(True), "must be"),
        (sympy.true, "got True"),
        (2 * sympy.Symbol("x"), "Substitute a number for x"),
        (sympy.oo, "must be"),
        (sympy.zoo, "must be"),
        (Decimal("sNaN"), "must be"),
        (Fraction(10**400, 3), "must be"),
        (np.array("1"), "must be"),
        (None, "must be"),
        (sympy.IndexedBase("x")[1], "Substitute a number"),
    ],
)
def test_what_is_no_number_is_refused(key, value, words):
    with pytest.raises(mf.InputError, match=words):
        replace(BOX.wire, **{key: value})
