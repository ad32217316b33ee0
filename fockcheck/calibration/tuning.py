"""Tunes the amplitudes, phases and frequency of one pulse against the light shifts."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

import numpy as np

from fockcheck.calibration.envelopes import Envelope, sample_envelope
from fockcheck.calibration.hardware import Hardware
from fockcheck.calibration.lines import Line
from fockcheck.calibration.model import build_drive, build_model, build_static
from fockcheck.engines.rotation import integrate_pulse
from meanfield.support.arrays import Complexes, Numbers, Reals

_MOST_ITERATIONS = 8
_LONGEST_STEP = 0.5
_SLACK = 10  # A rotation's stated error is far above its true one, which only steers the search.
_NULL_DIRECTION = 1e-3
# Tuning stops when it could remove only this share of the error that is left.
_WORTH_REMOVING = 0.02


@dataclass(frozen=True, eq=False)
class Tuning:
    """A pulse with the peak `amplitudes` of the half-wires, and its `error` in the model."""

    line: Line
    envelope: Envelope
    duration: float
    omega: float
    amplitudes: Complexes
    error: float


class Tuner:
    """Broyden's method on the model of one line. Errors under `floor` are not worth removing.

    The knobs are the real and imaginary parts of each lit half-wire's amplitude, and the detuning
    times the duration. They cancel what goes wrong among the edge modes and the line's own mode.
    A gate is tuned as if there were no splitting, which no choice of them undoes.
    """

    def __init__(self, hardware: Hardware, coupling: Complexes, line: Line, floor: float) -> None:
        self._line, self._floor, self._is_gate = line, floor, not coupling.imag.any()
        self._tolerance = _SLACK * math.sqrt(floor)
        self._model = build_model(hardware, line, with_splitting=not self._is_gate)
        self._coupling = coupling[self._model.ends]
        left, right = self._coupling.reshape(-1, 2).T
        self._shift = float(4 * (right * left.conj()).imag @ self._model.energies[: len(left)])
        units = np.eye(len(coupling))[line.amplitudes != 0] * abs(line.amplitudes).max()
        self._knobs = np.vstack([units, 1j * units])
        self._find_jacobian = functools.cache(self._differentiate)
        self._try_untuned = functools.cache(
            functools.partial(self._try, np.zeros(len(self._knobs) + 1))
        )

    def screen(self, envelope: Envelope, duration: float, bulk_estimate: float) -> float:
        """Roughly the error that tuning would leave, at the cost of one trial."""
        tuning, residual = self._try_untuned(envelope, duration, bulk_estimate)
        return tuning.error - float(residual @ residual)

    def tune(self, envelope: Envelope, duration: float, bulk_estimate: float) -> Tuning:
        """`bulk_estimate` stands for the bulk excitations where the model lacks the modes."""
        jacobian = self._find_jacobian(envelope)
        inverse = np.linalg.pinv(jacobian, rcond=_NULL_DIRECTION)
        settings, response = np.zeros(jacobian.shape[1]), np.eye(jacobian.shape[1])
        tried: list[Tuning] = []
        step: Numbers = settings
        last = settings
        for _ in range(_MOST_ITERATIONS):
            attempt = functools.partial(self._try, settings) if tried else self._try_untuned
            tuning, residual = attempt(envelope, duration, bulk_estimate)
            tried.append(tuning)
            misfit = inverse @ residual
            if np.sum((jacobian @ misfit) ** 2) <= max(_WORTH_REMOVING * tuning.error, self._floor):
                break
            if step.any():
                response += np.outer(misfit - last - response @ step, step) / (step @ step)
            step, last = -np.linalg.lstsq(response, misfit)[0], misfit
            step *= _LONGEST_STEP / max(_LONGEST_STEP, float(np.linalg.norm(step)))
            settings = settings + step
        return min(tried, key=lambda tuning: tuning.error)

    def _try(
        self, settings: Reals, envelope: Envelope, duration: float, bulk_estimate: float
    ) -> tuple[Tuning, Reals]:
        """The pulse at these settings, and the part of its error that they can change."""
        model, pulse, edge = self._model, envelope.build_pulse(duration), len(self._coupling)
        amplitudes = (
            (self._line.amplitudes + settings[:-1] @ self._knobs) * math.pi / 2 / pulse.area
        )
        omega = self._line.energy + self._shift + math.pi * float(settings[-1]) / duration
        static, drive = model.build_static(omega), model.build_drive(amplitudes)
        rotation = integrate_pulse(static, drive, pulse, tolerance=self._tolerance).matrix
        wires = 2 * len(model.energies)
        packed = np.ascontiguousarray(rotation[:edge, wires:]).view(complex) @ model.mode
        inside = np.column_stack([rotation[:edge, :edge], packed.real, packed.imag])
        residual = self._compare(inside, np.exp(-1j * self._shift * duration))
        if self._is_gate:
            residual -= self._compare(self._reflect(), 1.0)
        strayed = (np.sum(rotation[:edge, edge:] ** 2) - np.sum(abs(packed) ** 2)) / 4
        bulk = _count_excitations(rotation[edge:wires], edge) if model.has_whole_bulk else 0.0
        error = residual @ residual + max(strayed, 0.0) + (bulk or bulk_estimate)
        return Tuning(self._line, envelope, duration, omega, amplitudes, float(error)), residual

    def _reflect(self) -> Reals:
        """The edge rows of a perfect gate, which turns h into −h and leaves the rest."""
        h = self._coupling.real
        return np.eye(len(h), len(h) + 2) - 2 * np.outer(h, np.append(h, [0, 0]))

    def _compare(self, rows: Reals, phase: complex) -> Reals:
        """The edge rows on the edge and the line's mode, weighed so that squares add to 1 − F.

        To empty a mode is to turn it into the probe's c, with nothing left of the edge or of c†.
        """
        if self._is_gate:
            return np.append(rows[:, :-2] / math.sqrt(8), rows[:, -2:] / 2)
        row = phase * self._coupling @ rows
        return np.append(row[:-2], row[-2] - 1j * row[-1]).view(float)

    def _differentiate(self, envelope: Envelope) -> Reals:
        """The residual's derivatives for an ideal pulse: dO = O(T) ∫ O(t)ᵀ dA(t) O(t) dt."""
        _, weights, values, areas = sample_envelope(envelope)
        edge = len(self._coupling)
        rates, axes = np.linalg.eigh(1j * build_drive(math.pi / 2 * self._coupling[None]))
        waves = np.exp(-1j * np.outer([*areas, 1.0], rates))
        *path, final = ((axes * waves[:, None]) @ axes.conj().T).real
        to_mode = self._model.mode.conj() @ self._model.couplings[:, :, :edge]
        changes = [(build_drive(math.pi / 2 * row[None]), values) for row in self._knobs @ to_mode]
        changes.append((build_static(np.append(np.zeros(edge // 2), -math.pi)), 1 + 0 * values))
        columns = [
            final @ np.tensordot(weights * shape, np.transpose(path, (0, 2, 1)) @ change @ path, 1)
            for change, shape in changes
        ]
        return np.column_stack([self._compare(column[:edge], 1.0) for column in columns])


def _count_excitations(rows: Numbers, edge: int) -> float:
    """The occupation of the modes with these pairs of rows, from a mixed edge and else vacuum."""
    lowering = (rows[0::2] - 1j * rows[1::2]) / 2
    created = lowering[:, edge::2] - 1j * lowering[:, edge + 1 :: 2]
    return float(np.sum(abs(lowering[:, :edge]) ** 2) + np.sum(abs(created) ** 2))
