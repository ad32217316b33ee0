"""The whole rotation of a long pulse, against SciPy's integrator."""

import math

import numpy as np
import pytest
import scipy.linalg

from meanfield import Pulse
from meanfield.dynamics.rotation import integrate_pulse
from tests.meanfield.fock_reference import solve_rotation

STATIC, DRIVE = (m - m.T for m in np.random.default_rng(1).normal(size=(2, 6, 6)))
STATIC /= 4
DRIVE /= 200
TURN = 2 * math.pi / 300
CURVES = {
    "sin2": lambda t: math.sin(math.pi / 140 * min(t, 70, 300 - t)) ** 2,
    "blackman": lambda t: 0.42 - 0.5 * math.cos(TURN * t) + 0.08 * math.cos(2 * TURN * t),
    "sin4": lambda t: math.sin(TURN * t / 2) ** 4,
}


@pytest.mark.parametrize("envelope", ["square", *CURVES])
def test_a_long_rotation_is_within_its_stated_error(envelope):
    ramp = 70 if envelope == "sin2" else None
    pulse = Pulse(rabi=1, omega=0, duration=300, envelope=envelope, ramp=ramp)
    if envelope == "square":
        rates, modes = scipy.linalg.eigh(1j * (STATIC + DRIVE))
        expected = modes * np.exp(-300j * rates) @ modes.conj().T
    else:
        expected = solve_rotation(STATIC, DRIVE, CURVES[envelope], [0, 70, 230, 300])[-1]
    rotation = integrate_pulse(STATIC, DRIVE, pulse, tolerance=1e-5)
    assert rotation.error < 1e-5
    assert np.linalg.norm(rotation.matrix - expected) < rotation.error + 1e-9
