"""Cancels the light shifts of one pulse, by the Gauss-Newton method with Broyden's update.

The settings x are corrections to the pulse: the real and the imaginary part of each lit half-wire's
amplitude, in units of the largest, and last the detuning, in units of π/T. A trial in the reduced
model gives the residual r(x), whose square is the error among the edge modes and the line's mode.

The Jacobian J = ∂r/∂x of the ideal pulse takes one quadrature, and no trial. The Gauss-Newton step
would be −m, where m(x) = J⁺ r(x) estimates how far x is from the best settings. As the real pulse
responds differently, m(x) = 0 is solved by Broyden's method, which starts from B = 1:

    Δx = −B⁻¹ m,    B ← B + (Δm − B Δx) Δxᵀ / |Δx|².
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fockcheck.calibration.envelopes import Envelope, sample_envelope
from fockcheck.calibration.generators import build_drive_generator, build_free_generator
from fockcheck.calibration.lines import Line, is_gate
from fockcheck.calibration.model import reduce_device
from fockcheck.calibration.residuals import (
    build_gate_rows,
    count_excitations,
    weigh_gate_error,
    weigh_transfer_error,
)
from fockcheck.engines.solved import SolvedDevice
from meanfield.dynamics.rotation import integrate_pulse
from meanfield.support.arrays import Complexes, Numbers, Reals

# All of these are empirical.
_MOST_TRIALS = 8
# The trust radius: no step changes the settings by more.
_LONGEST_STEP = 0.5
# Settings along a smaller relative singular value of J have no effect, and are left alone.
_SMALLEST_SINGULAR_VALUE = 1e-3
# Tuning stops when it could remove only this share of the error that is left.
_WORTH_REMOVING = 0.02
# A rotation's stated error is far above its true one, so trials loosen their tolerance by this.
_TOLERANCE_FACTOR = 10


@dataclass(frozen=True, eq=False)
class Tuning:
    """A pulse with the peak `amplitudes` of the half-wires, and its `error` in the model."""

    line: Line
    envelope: Envelope
    duration: float
    omega: float
    amplitudes: Complexes
    error: float


class _Trial(NamedTuple):
    tuning: Tuning
    residual: Reals


class Tuner:
    """Tunes pulses of any envelope and duration on one line.

    A gate is tuned as if there were no splitting, which no choice of the settings undoes. Where
    the model lacks some bulk modes, a `bulk_estimate` stands for the chance of exciting them.
    """

    def __init__(
        self, solved: SolvedDevice, coupling: Complexes, line: Line, negligible_error: float
    ) -> None:
        self._line = line
        self._negligible_error = negligible_error
        self._tolerance = _TOLERANCE_FACTOR * math.sqrt(negligible_error)
        self._is_gate = is_gate(coupling)
        self._model = reduce_device(solved, line, with_splitting=not self._is_gate)
        self._coupling = coupling[self._model.ends]

        # The energy that the wire gains: −ε if its edge mode is emptied, and +ε if it is filled.
        on_left, on_right = self._coupling.reshape(-1, 2).T
        occupation_gained = 4 * (on_right * on_left.conj()).imag
        self._energy_gained = float(occupation_gained @ self._model.splittings)

        # A row for each setting but the last: what it adds to the amplitudes of the half-wires.
        lit_halves = np.eye(len(coupling))[line.amplitudes != 0] * abs(line.amplitudes).max()
        self._amplitude_changes = np.vstack([lit_halves, 1j * lit_halves])
        self._untuned_settings = np.zeros(len(self._amplitude_changes) + 1)

        self._find_jacobian = functools.cache(self._differentiate)
        self._try_untuned = functools.cache(functools.partial(self._try, self._untuned_settings))

    def predict_error(self, envelope: Envelope, duration: float, bulk_estimate: float) -> float:
        """The error that is left if tuning removes the whole residual. It costs one trial."""
        trial = self._try_untuned(envelope, duration, bulk_estimate)
        return trial.tuning.error - float(trial.residual @ trial.residual)

    def tune(self, envelope: Envelope, duration: float, bulk_estimate: float) -> Tuning:
        """The pulse of least error among those that the iteration tries."""
        jacobian = self._find_jacobian(envelope)
        pseudoinverse = np.linalg.pinv(jacobian, rcond=_SMALLEST_SINGULAR_VALUE)
        settings: Numbers = self._untuned_settings
        broyden = np.eye(len(settings))
        trials = [self._try_untuned(envelope, duration, bulk_estimate)]
        misfit = pseudoinverse @ trials[-1].residual

        while len(trials) < _MOST_TRIALS:
            removable_error = np.sum((jacobian @ misfit) ** 2)
            worth_a_trial = max(_WORTH_REMOVING * trials[-1].tuning.error, self._negligible_error)
            if removable_error <= worth_a_trial:
                break
            step = -np.linalg.lstsq(broyden, misfit)[0]
            step *= _LONGEST_STEP / max(_LONGEST_STEP, float(np.linalg.norm(step)))
            settings = settings + step
            trials.append(self._try(settings, envelope, duration, bulk_estimate))
            new_misfit = pseudoinverse @ trials[-1].residual
            if step.any():
                broyden += np.outer(new_misfit - misfit - broyden @ step, step) / (step @ step)
            misfit = new_misfit
        return min((trial.tuning for trial in trials), key=lambda tuning: tuning.error)

    def _try(
        self, settings: Numbers, envelope: Envelope, duration: float, bulk_estimate: float
    ) -> _Trial:
        """Run the pulse with these settings in the model."""
        model = self._model
        pulse = envelope.build_pulse(duration)
        at_unit_rate = self._line.amplitudes + settings[:-1] @ self._amplitude_changes
        amplitudes = at_unit_rate * math.pi / 2 / pulse.area
        detuning = math.pi * float(settings[-1]) / duration
        omega = self._line.energy + self._energy_gained + detuning
        static = model.build_static(omega)
        drive = model.build_drive(amplitudes)
        rotation = integrate_pulse(static, drive, pulse, tolerance=self._tolerance).matrix

        edge_rows = rotation[model.edge_majoranas]
        among_edge = edge_rows[:, model.edge_majoranas]
        to_line_mode = self._project_on_line_mode(edge_rows[:, model.probe_majoranas])
        residual = self._find_residual(np.hstack([among_edge, to_line_mode]), duration)

        # The settings do not reach what goes to the other modes. Each entry θ there costs θ²/4.
        weight_off_edge = np.sum(edge_rows[:, model.edge_majoranas.stop :] ** 2)
        leakage = max(weight_off_edge - np.sum(to_line_mode**2), 0.0) / 4
        excitations = bulk_estimate
        if model.has_whole_bulk:
            excitations = count_excitations(rotation[model.bulk_majoranas], len(model.ends))
        error = float(residual @ residual + leakage + excitations)
        return _Trial(Tuning(self._line, envelope, duration, omega, amplitudes, error), residual)

    def _project_on_line_mode(self, rows: Reals) -> Reals:
        """Rows over the Majoranas of all the probe modes, on the pair (L, R) of the line's own."""
        # x L + y R holds the annihilation operator with the weight x + iy.
        weights = (rows[:, 0::2] + 1j * rows[:, 1::2]) @ self._model.line_mode
        return np.column_stack([weights.real, weights.imag])

    def _find_residual(self, rows: Reals, duration: float) -> Reals:
        if self._is_gate:
            return weigh_gate_error(rows - build_gate_rows(self._coupling.real))
        # The Jacobian knows no splitting, so the phase that the splitting adds is taken out.
        phase = np.exp(-1j * self._energy_gained * duration)
        return weigh_transfer_error(rows, phase * self._coupling)

    def _differentiate(self, envelope: Envelope) -> Reals:
        """The Jacobian of an ideal pulse of duration 1, on the edge modes and the line's mode.

        To first order, a change δA(t) of the generator gives δO = O(1) ∫ O(t)ᵀ δA(t) O(t) dt.
        """
        samples = sample_envelope(envelope)
        edge = self._model.edge_majoranas
        path = _rotate_ideally(self._coupling, samples.areas)
        [final] = _rotate_ideally(self._coupling, np.ones(1))

        def differentiate(generator: Reals, weights: Reals) -> Reals:
            in_interaction_picture = np.transpose(path, (0, 2, 1)) @ generator @ path
            rows = (final @ np.tensordot(weights, in_interaction_picture, 1))[edge]
            if self._is_gate:
                return weigh_gate_error(rows)
            return weigh_transfer_error(rows, self._coupling)

        # An amplitude acts with the envelope, and a detuning acts evenly all through the pulse.
        halves_to_line_mode = self._model.line_mode.conj() @ self._model.couplings[:, :, edge]
        columns = [
            differentiate(_build_pi_pulse(change), samples.weights * samples.values)
            for change in self._amplitude_changes @ halves_to_line_mode
        ]
        detuned_energies = np.append(np.zeros_like(self._model.splittings), -math.pi)
        columns.append(differentiate(build_free_generator(detuned_energies), samples.weights))
        return np.column_stack(columns)


def _build_pi_pulse(coupling: Complexes) -> Reals:
    """The generator of (π/2) d†(z·γ) + h.c., on the edge modes and d."""
    return build_drive_generator(math.pi / 2 * coupling[None])


def _rotate_ideally(coupling: Complexes, areas: Reals) -> Reals:
    """O = exp(area·A) of the ideal pulse, after each of these shares of its area."""
    rates, axes = np.linalg.eigh(1j * _build_pi_pulse(coupling))
    phases = np.exp(-1j * np.outer(areas, rates))
    return np.asarray(((axes * phases[:, None]) @ axes.conj().T).real)
