"""The error of a π pulse through a line, to lowest order in all that is off resonance.

A coupling r′ at a detuning δ adds (π/2)² |r′/r|² times the envelope's spectrum at δT. Detunings
and durations lie on logarithmic grids, so that one lookup serves every duration.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fockcheck.calibration.envelopes import (
    BINS_PER_OCTAVE,
    OCTAVES,
    Envelope,
    tabulate_spectra,
)
from fockcheck.calibration.hardware import Hardware
from fockcheck.calibration.lines import Line
from meanfield.support.arrays import Complexes, Numbers, Reals

STEPS_PER_OCTAVE = 16
STEPS = 24 * STEPS_PER_OCTAVE
_DURATIONS = 2 ** (np.arange(STEPS) / STEPS_PER_OCTAVE)  # Times the gap.

# The estimate holds while Ω is under the gap and, in radians over the pulse, the line's own levels
# stay in step, all the others fall out of step, and the light shift is small enough to be tuned.
_MOST_SPREAD, _LEAST_SEPARATION, _MOST_SHIFT = 1.5, 3.0, 1.5

_Bins = tuple[NDArray[np.intp], Reals]


class Prediction(NamedTuple):
    """At each step of the grid: the error, and the parts from bulk excitations and stray pairs."""

    total: Reals
    bulk: Reals
    pairs: Reals


def find_duration(hardware: Hardware, step: int) -> float:
    return float(_DURATIONS[step] / hardware.gap)


class Estimate:
    """Two photons can also lift a pair out of the wire, into levels on either side of the line.

    That does not harm a gate, as the probe is traced out. The atoms that it puts in the `guarded`
    levels count as errors.
    """

    def __init__(
        self, hardware: Hardware, coupling: Complexes, line: Line, guarded: Collection[int]
    ) -> None:
        every = hardware.waves @ ((line.amplitudes @ hardware.halves)[:, None] * hardware.ladder)
        edge, bulk = every[:, : len(coupling)], every[:, len(coupling) :]
        lowering, raising = (bulk[:, 0::2] + sign * bulk[:, 1::2] for sign in (1j, -1j))
        unit = coupling / np.linalg.norm(coupling)
        along = edge @ unit.conj()
        across = (abs(edge - np.outer(along, unit)) ** 2).sum(axis=1)
        detunings = (hardware.levels - line.energy) / hardware.gap
        energies = (hardware.energies[hardware.wires :] / hardware.gap).clip(1)
        self._turned = _sort_into_bins(detunings, abs(along) ** 2)
        self._still = _sort_into_bins(detunings, across)
        self._bulk = _sort_into_bins(np.add.outer(detunings, energies), abs(raising) ** 2)
        rows = np.array([*guarded], int)
        pairs = (lowering[rows] / energies) @ raising.T - (raising[rows] / energies) @ lowering.T
        inverse = 1 / np.where(np.isin(np.arange(len(edge)), line.levels), np.inf, detunings)
        is_apart = np.outer(inverse[rows] != 0, inverse != 0)
        pairs += edge[rows] @ edge.T * (inverse - inverse[rows, None]) * is_apart
        self._pairs = _sort_into_bins(np.add.outer(detunings[rows], detunings), abs(pairs) ** 2)
        spread = math.sqrt(abs(line.mode) ** 2 @ detunings**2)
        separation = np.min(abs(np.delete(detunings, line.levels)), initial=np.inf)
        up, down = (abs(line.mode.conj() @ part) ** 2 / energies for part in (raising, lowering))
        shortest = max(
            _LEAST_SEPARATION / separation,
            math.pi * abs(line.amplitudes).max(),
            math.pi**2 / 4 * abs(np.sum(up - down)) / _MOST_SHIFT,
        )
        excess = np.maximum(shortest / _DURATIONS, spread * _DURATIONS / _MOST_SPREAD)
        self._penalty = np.where(excess > 1, excess, 0.0)

    def predict(self, envelope: Envelope) -> Prediction:
        spectra = tabulate_spectra(envelope)
        bulk = _weigh(self._bulk, spectra.still)
        pairs = _weigh(self._pairs, spectra.pairs) * (math.pi / 2 / _DURATIONS) ** 2
        total = _weigh(self._still, spectra.still) + _weigh(self._turned, spectra.turned)
        return Prediction(total + bulk + pairs + self._penalty, bulk, pairs)


def _sort_into_bins(detunings: Reals, weights: Numbers) -> _Bins:
    """The bins of the spectra that are in use at the first step, and the weight in each."""
    reach = OCTAVES - STEPS // STEPS_PER_OCTAVE - 1
    octaves = np.log2(abs(detunings).ravel().clip(2.0**-OCTAVES, 2.0**reach)) + OCTAVES
    totals = np.bincount(np.rint(octaves * BINS_PER_OCTAVE).astype(int), weights.ravel())
    return np.flatnonzero(totals), totals[totals != 0].astype(float)


def _weigh(bins: _Bins, spectrum: Reals) -> Reals:
    shifts = np.arange(STEPS) * (BINS_PER_OCTAVE // STEPS_PER_OCTAVE)
    return np.asarray((math.pi / 2) ** 2 * (spectrum[shifts[:, None] + bins[0]] @ bins[1]))
