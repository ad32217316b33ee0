"""Shapes against closed forms, and the pieces that released programs take apart."""

import math

import numpy as np
import pytest

from meanfield import Pulse
from meanfield.device.envelopes import ENVELOPES, EnvelopeKind
from meanfield.device.pulse import trace_envelope
from meanfield.device.shapes import ChebyshevSeries, CosineSeries
from tests.meanfield.helpers import make

# Each is the real part of Σ amplitude·e^{exponent·t}, for 0 ≤ t ≤ 2.
EXPONENTIALS = {
    "cosines": (
        CosineSeries((0.3, -0.5, 0.2), half_periods=1),
        {0: 0.3, 0.5j * math.pi: -0.5, 1j * math.pi: 0.2},
    ),
    "decay": (ChebyshevSeries.fit(lambda x: np.exp(-3 * x)), {-1.5: 1}),
    "ringing": (ChebyshevSeries.fit(lambda x: np.exp(-x) * np.sin(20 * x)), {-0.5 + 10j: -1j}),
}


@pytest.mark.parametrize(("shape", "terms"), EXPONENTIALS.values(), ids=EXPONENTIALS)
def test_values_areas_and_derivatives(shape, terms):
    shape = shape.stretch(2.0)
    times = np.linspace(0, 2, 21)

    def differentiate(order):
        return sum(a * z**order * np.exp(z * times) for z, a in terms.items()).real

    areas = sum(a * (np.expm1(z * times) / z if z else times) for z, a in terms.items()).real
    assert shape.evaluate(times) == pytest.approx(differentiate(0), abs=1e-14)
    assert shape.integrate(times) == pytest.approx(areas, abs=1e-14)
    assert shape.mean == pytest.approx(areas[-1] / 2, abs=1e-14)

    step = -0.3 / shape.rate
    found = np.array([shape.expand(time, step, 50) for time in times])
    expected = [differentiate(m) * step**m / math.factorial(m) for m in range(50)]
    assert found == pytest.approx(np.transpose(expected), abs=1e-11)
    bounds = shape.bound_expansion(step, 50)
    assert np.all(abs(found) <= bounds * (1 + 1e-12))
    assert all(b <= shape.height * 0.3**m / math.factorial(m) * 1.001 for m, b in enumerate(bounds))


@pytest.mark.parametrize(
    ("function", "words"),
    [(lambda x: abs(x - 0.3), "cut it into pieces"), (lambda x: x + np.inf, "finite")],
)
def test_what_cannot_be_fitted_is_refused(function, words):
    with pytest.raises(ValueError, match=words):
        ChebyshevSeries.fit(function)


def test_only_a_true_copy_is_found_to_be_delayed():
    rise = CosineSeries((0.5, -0.5), half_periods=1, length=3)
    fall = CosineSeries((0.5, 0.5), half_periods=1, length=3)
    assert rise.find_delay(fall) == pytest.approx(3)
    assert rise.find_delay(fall.stretch(2)) is None
    assert rise.find_delay(ChebyshevSeries((0.5, 0.5), length=3)) is None


def test_the_pieces_of_the_released_envelopes_unpack_as_cosines():
    pulse = Pulse(rabi=1, omega=0, duration=10, envelope="sin2", ramp=2)
    pieces = [
        (0, 2, (0.5, -0.5), math.pi / 2),
        (2, 8, (1,), 0),
        (8, 10, (0.5, 0.5), math.pi / 2),
    ]
    assert pulse.split_envelope() == pieces
    assert pulse.split_envelope()[0]._fields == ("start", "stop", "cosines", "frequency")
    segments = make(pulses=[pulse]).resolve_drive()
    assert [(s.start, s.stop, s.cosines, s.frequency) for s in segments] == pieces
    assert [segment.is_flat for segment in segments] == [False, True, False]


def test_another_shape_does_not_pass_for_cosines(monkeypatch):
    monkeypatch.setitem(ENVELOPES, "line", EnvelopeKind.from_shape(ChebyshevSeries((0.5, 0.5))))
    pulse = Pulse(rabi=1, omega=0, duration=1.5e-16, envelope="line")
    [piece] = pulse.split_envelope()
    [_, segment] = make(pulses=[Pulse.wait(1), pulse]).resolve_drive()
    assert not hasattr(piece, "cosines")
    assert not hasattr(segment, "cosines")
    assert trace_envelope(pulse, 3)[1] == pytest.approx([0, 0.5, 1])
    # The clock rounds this pulse to half as long again, and the line must not overshoot.
    assert segment.envelope(segment.stop) == pytest.approx(1)
