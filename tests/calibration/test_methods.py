"""Each numerical method of the calibration, against a plainer route to the same number."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fockcheck.calibration.envelopes import Envelope
from fockcheck.calibration.estimate import Estimate, find_duration
from fockcheck.calibration.lines import list_lines
from fockcheck.calibration.model import reduce_device
from fockcheck.calibration.preparation import solve_device
from fockcheck.calibration.schedule import build_schedule
from fockcheck.calibration.tuning import Tuner
from fockcheck.engines.channel import build_majoranas
from meanfield import Device, Probe, Wire

RIGHT_END = np.array([0, 1], complex)
ENVELOPE = Envelope("sin2")


def solve(sites, **wire):
    device = Device(wire=Wire(sites=sites, J=1, **wire), probe=Probe(J=0.1))
    solved = solve_device(device, engine="meanfield", infidelity=1e-6)
    return solved, list_lines(solved, RIGHT_END, taken=(), faintest=1e-9)[0]


def score(solved, pulse):
    return 1 - solved.runner.run([pulse], np.eye(2)).measure_fidelity(build_majoranas(1)[1])


def test_the_reduced_model_keeps_the_light_shifts():
    """Σ |coupling|²/detuning, over the probe's other levels and over the bulk."""
    solved, line = solve(30, delta=0.5, mu=0.25)
    model = reduce_device(solved, line, with_splitting=False)
    assert len(model.probe_energies) < 30
    assert not model.has_whole_bulk

    def shift_by_levels(couplings, energies):
        is_other = abs(energies - line.energy) > 1e-9
        return abs(couplings[is_other].T) ** 2 @ (1 / (energies[is_other] - line.energy))

    lit_waves = solved.probe.waves * (line.amplitudes @ solved.halves)
    reduced = np.tensordot(line.amplitudes, model.couplings, 1)
    assert shift_by_levels(reduced[:, 1], model.probe_energies) == pytest.approx(
        shift_by_levels(lit_waves @ solved.edge.elements[:, 1], solved.probe.energies), rel=1e-3
    )
    on_left, on_right = (model.line_mode.conj() @ reduced[:, 2:]).reshape(-1, 2).T
    assert abs(on_left - 1j * on_right) ** 2 @ (1 / model.bulk_energies) == pytest.approx(
        abs(line.mode.conj() @ lit_waves @ solved.bulk.raising) ** 2 @ (1 / solved.bulk.energies),
        rel=1e-3,
    )


@pytest.mark.parametrize("step", [150, 160])
def test_the_estimate_and_the_tuner_predict_the_error_on_the_full_device(step):
    solved, line = solve(4, delta=1, mu=0)
    duration = find_duration(solved, step)
    tuning = Tuner(solved, RIGHT_END, line, 1e-14).tune(ENVELOPE, duration, 0.0)
    [entry] = build_schedule(solved, [tuning], ["R[1]"])
    error = score(solved, entry.pulse)
    assert tuning.error == pytest.approx(error, rel=0.01)

    # The estimate is of first order, and leaves out the light shifts that tuning removes.
    estimate = Estimate(solved, RIGHT_END, line, ()).predict(ENVELOPE).total[step]
    assert error / 3 < estimate < 3 * error
    shape = ENVELOPE.build_pulse(duration)
    weights = (line.amplitudes @ solved.halves).tolist()
    untuned = replace(shape, rabi=math.pi / 2 / shape.area, omega=line.energy, region=weights)
    assert score(solved, untuned) > 10 * error
