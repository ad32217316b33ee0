"""The error of a π pulse through one line, by time-dependent perturbation theory.

An unwanted transition whose coupling is M times the wanted one, at the detuning δ, happens with
the probability

    P = (π/2)² |M|² S(δT),

where T is the duration and S is the power spectrum of the envelope, with S(0) = 1. The error is the
sum of P over the transitions. Detunings and durations lie on logarithmic grids, so a longer pulse
only shifts the place at which S is read. Energies here are in units of the gap.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from fockcheck.calibration.envelopes import BINS_PER_OCTAVE, OCTAVES, Envelope, tabulate_spectra
from fockcheck.calibration.lines import Line
from fockcheck.engines.solved import SolvedDevice
from meanfield.support.arrays import Complexes, Indices, Numbers, Reals

# The grid of durations runs from 1/gap to 2²⁴/gap, in steps of 4.4%.
_DURATION_OCTAVES = 24
_STEPS_PER_OCTAVE = 16
STEPS = _DURATION_OCTAVES * _STEPS_PER_OCTAVE
_DURATIONS = 2 ** (np.arange(STEPS) / _STEPS_PER_OCTAVE)

# Where the estimate holds, as phases in radians that build up over the pulse. All are empirical.
# The levels that make up the line's mode must stay in phase with each other.
_MOST_DEPHASING = 1.5
# The nearest other level must fall out of phase with the line.
_LEAST_SEPARATION = 3.0
# The light shift from the bulk must be small enough for tuning to cancel it.
_MOST_LIGHT_SHIFT = 1.5


def find_duration(solved: SolvedDevice, step: int) -> float:
    """The duration at this step of the grid, in the device's unit."""
    return float(_DURATIONS[step] / solved.gap)


class Prediction(NamedTuple):
    """Errors at each step of the grid of durations.

    Attributes:
        total: The whole error. It is above 1 where the estimate does not hold.
        bulk: The part from bulk excitations.
        pairs: The part from stray pairs of probe atoms.
    """

    total: Reals
    bulk: Reals
    pairs: Reals


class Estimate:
    """The unwanted transitions of one line, from which the error of any envelope follows.

    One photon can put an atom in another level, or make an atom and a bulk excitation. Two photons
    can lift a pair out of the wire, into levels on either side of the line. That does not harm a
    gate, as the probe is traced out, so only pairs with an atom in a `guarded` level count.
    """

    def __init__(
        self, solved: SolvedDevice, coupling: Complexes, line: Line, guarded: Collection[int]
    ) -> None:
        drive = _expand_drive(solved, line)
        # The pulse turns the combination z·γ of the edge Majoranas, and leaves the others still.
        direction = coupling / np.linalg.norm(coupling)
        along = drive.edge @ direction.conj()
        across = drive.edge - np.outer(along, direction)
        self._turned = _bin_transitions(drive.detunings, abs(along) ** 2)
        self._still = _bin_transitions(drive.detunings, (abs(across) ** 2).sum(axis=1))
        bulk_detunings = np.add.outer(drive.detunings, drive.bulk_energies)
        self._bulk = _bin_transitions(bulk_detunings, abs(drive.raising) ** 2)
        self._pairs = _find_pair_transitions(drive, line, np.array(list(guarded), int))
        self._penalty = _penalize_invalid_durations(drive, line)

    def predict(self, envelope: Envelope) -> Prediction:
        spectra = tabulate_spectra(envelope)
        other_levels = self._still.add_up(spectra.still) + self._turned.add_up(spectra.turned)
        bulk = self._bulk.add_up(spectra.still)
        # The second photon brings one more factor of the mean rate r = π/2T to the amplitude.
        pairs = self._pairs.add_up(spectra.pairs) * (math.pi / 2 / _DURATIONS) ** 2
        return Prediction(other_levels + bulk + pairs + self._penalty, bulk, pairs)


class _Drive(NamedTuple):
    """The light of a line at r = 1, with a row for each probe level k.

    H = Σ_k c†_k (Σ_m edge[k, m] γ_m + Σ_n lowering[k, n] b_n + raising[k, n] b†_n) + h.c.
    """

    edge: Complexes
    lowering: Complexes
    raising: Complexes
    detunings: Reals
    bulk_energies: Reals


def _expand_drive(solved: SolvedDevice, line: Line) -> _Drive:
    light_on_sites = line.amplitudes @ solved.halves
    lit_waves = solved.probe.waves * light_on_sites
    return _Drive(
        edge=lit_waves @ solved.edge.elements,
        lowering=lit_waves @ solved.bulk.lowering,
        raising=lit_waves @ solved.bulk.raising,
        detunings=(solved.probe.energies - line.energy) / solved.gap,
        bulk_energies=(solved.bulk.energies / solved.gap).clip(min=1),
    )


class _Transitions(NamedTuple):
    """The `bins` of a spectrum that hold transitions at T = 1/gap, and Σ|M|² in each."""

    bins: Indices
    weights: Reals

    def add_up(self, spectrum: Reals) -> Reals:
        """Σ (π/2)² |M|² S(δT) at each step of the grid of durations."""
        shifts = np.arange(STEPS) * (BINS_PER_OCTAVE // _STEPS_PER_OCTAVE)
        at_each_step = spectrum[shifts[:, None] + self.bins]
        return np.asarray((math.pi / 2) ** 2 * (at_each_step @ self.weights))


def _bin_transitions(detunings: Reals, weights: Numbers) -> _Transitions:
    # Detunings are clipped so that δT stays within the tabulated spectra at every duration.
    smallest = 2.0**-OCTAVES
    largest = 2.0 ** (OCTAVES - _DURATION_OCTAVES - 1)
    octaves = np.log2(abs(detunings).ravel().clip(smallest, largest)) + OCTAVES
    totals = np.bincount(np.rint(octaves * BINS_PER_OCTAVE).astype(int), weights.ravel())
    bins = np.flatnonzero(totals)
    return _Transitions(bins, totals[bins].astype(float))


def _find_pair_transitions(drive: _Drive, line: Line, guarded: Indices) -> _Transitions:
    """Second order: two atoms appear, in a guarded level k and in any level l, at δ_k + δ_l.

    Between the two photons the wire holds a bulk excitation n, or is in another ground state:

        M_kl = Σ_n (lowering_kn raising_ln − raising_kn lowering_ln) / E_n
             + Σ_m edge_km edge_lm (1/δ_l − 1/δ_k).

    The second sum leaves out the line's own levels, which are resonant.
    """
    through_bulk = (drive.lowering[guarded] / drive.bulk_energies) @ drive.raising.T
    through_bulk -= (drive.raising[guarded] / drive.bulk_energies) @ drive.lowering.T

    is_off_line = ~np.isin(np.arange(len(drive.detunings)), line.levels)
    inverse_detunings = 1 / np.where(is_off_line, drive.detunings, np.inf)
    through_edge = drive.edge[guarded] @ drive.edge.T
    through_edge *= inverse_detunings - inverse_detunings[guarded, None]
    through_edge *= np.outer(is_off_line[guarded], is_off_line)

    pair_detunings = np.add.outer(drive.detunings[guarded], drive.detunings)
    return _bin_transitions(pair_detunings, abs(through_bulk + through_edge) ** 2)


def _penalize_invalid_durations(drive: _Drive, line: Line) -> Reals:
    """0 where the estimate holds, and elsewhere the factor by which T is too short or too long."""
    separation = np.min(abs(np.delete(drive.detunings, line.levels)), initial=np.inf)
    to_resolve_levels = _LEAST_SEPARATION / separation

    # A smooth pulse peaks near r = π/T, and its Rabi rate must stay under the gap.
    to_stay_under_gap = math.pi * abs(line.amplitudes).max()

    # The bulk shifts the line by r² times this. With r = π/2T, that is a phase of (π²/4T) times it.
    raising = abs(line.mode.conj() @ drive.raising) ** 2
    lowering = abs(line.mode.conj() @ drive.lowering) ** 2
    light_shift = abs(np.sum((raising - lowering) / drive.bulk_energies))
    to_limit_light_shift = math.pi**2 / 4 * light_shift / _MOST_LIGHT_SHIFT

    too_short_by = max(to_resolve_levels, to_stay_under_gap, to_limit_light_shift) / _DURATIONS
    energy_spread = math.sqrt(abs(line.mode) ** 2 @ drive.detunings**2)
    too_long_by = energy_spread * _DURATIONS / _MOST_DEPHASING
    factor = np.maximum(too_short_by, too_long_by)
    return np.where(factor > 1, factor, 0.0)
