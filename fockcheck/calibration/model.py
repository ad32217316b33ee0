"""Rayleigh-Ritz reduction of a device to the few dozen modes that matter to one line.

For a Hamiltonian H and orthonormal trial vectors Q, the Ritz modes are the eigenvectors of Q†HQ.
They give the self-energy v†(E − H)⁻¹v exactly if Q spans (E − H)⁻¹v. So the trial vectors are the
responses v/δ and v/δ² of the far modes, at the detunings δ, to each vector v that the light drives.
That keeps the light shifts, which are what tuning must cancel.

The probe and the bulk are reduced in this way, each by itself. The edge modes of the lit wires and
the nearest levels are kept as they are. No reported fidelity comes from this model.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from fockcheck.calibration.generators import build_drive_generator, build_free_generator
from fockcheck.calibration.lines import Line
from fockcheck.engines.solved import BulkCouplings, SolvedDevice
from meanfield.support.arrays import Complexes, Indices, Numbers, Reals

# The sizes of the model. All are empirical.
# This many levels nearest to the line are kept as they are.
_NEAREST_LEVELS = 9
# A bulk of at most this many modes is kept whole.
_MOST_UNREDUCED_BULK_MODES = 16
# During a fast pulse, a probe atom is taken to move by at most this many sites.
_FAST_REACH = 6
# Among unit trial vectors, directions with a smaller relative singular value are dropped.
_SMALLEST_SINGULAR_VALUE = 1e-4

# A trial vector shorter than this share of the longest is only rounding.
_NEGLIGIBLE_LENGTH = 1e-12


@dataclass(frozen=True, kw_only=True, eq=False)
class ReducedModel:
    """Modes in pairs of Majoranas: the edge modes of the lit wires, the bulk, and then the probe.

    Attributes:
        ends: The indices of the edge Majoranas that are kept, among L_1, R_1, L_2, ….
        splittings: The energies of their edge modes.
        bulk_energies: The Ritz values of the bulk.
        probe_energies: The Ritz values of the probe.
        couplings: Light of amplitude 1 on half-wire h adds Σ_km couplings[h, k, m] c†_k γ_m + h.c.
        line_mode: The line's own mode, as a vector over the probe modes that are kept.
        has_whole_bulk: Whether no bulk mode of the lit wires was dropped.
    """

    ends: Indices
    splittings: Reals
    bulk_energies: Reals
    probe_energies: Reals
    couplings: Complexes
    line_mode: Complexes
    has_whole_bulk: bool

    @property
    def edge_majoranas(self) -> slice:
        return slice(0, len(self.ends))

    @property
    def bulk_majoranas(self) -> slice:
        return slice(len(self.ends), len(self.ends) + 2 * len(self.bulk_energies))

    @property
    def probe_majoranas(self) -> slice:
        return slice(self.bulk_majoranas.stop, None)

    def build_static(self, omega: float) -> Reals:
        """The generator without light, in the frame that turns at its frequency."""
        energies = [self.splittings, self.bulk_energies, self.probe_energies - omega]
        return build_free_generator(np.concatenate(energies))

    def build_drive(self, amplitudes: Complexes) -> Reals:
        """The generator of light with these amplitudes on the half-wires."""
        return build_drive_generator(np.tensordot(amplitudes, self.couplings, 1))


def reduce_device(solved: SolvedDevice, line: Line, *, with_splitting: bool) -> ReducedModel:
    """The model of a line. The wires are separate chains, so the dark ones are left out."""
    is_wire_lit = line.amplitudes.reshape(solved.wires, 2).any(axis=1)
    ends = np.flatnonzero(np.repeat(is_wire_lit, 2))
    edge_elements = solved.edge.elements[:, ends]
    light_on_sites = line.amplitudes @ solved.halves
    whole_bulk = _select_bulk(solved.bulk, np.repeat(is_wire_lit, solved.device.wire.sites))

    bulk_trials = np.eye(len(whole_bulk.energies), dtype=complex)
    if line.regime == "fast":
        probe_trials = _span_sites_near_light(solved, light_on_sites)
    else:
        lit_waves = solved.probe.waves * light_on_sites
        edge_to_levels = lit_waves @ edge_elements
        probe_trials = _span_probe_response(solved, line, edge_to_levels)
        if len(whole_bulk.energies) > _MOST_UNREDUCED_BULK_MODES:
            occupied = _list_occupied_probe_modes(solved, line, edge_to_levels)
            bulk_trials = _span_bulk_response(whole_bulk, occupied.conj().T @ lit_waves, solved.gap)

    probe_energies, probe_modes = _find_ritz_modes(solved.probe.energies, probe_trials)
    bulk_energies, bulk_modes = _find_ritz_modes(whole_bulk.energies, bulk_trials)
    waves = probe_modes.conj().T @ solved.probe.waves
    elements = np.hstack([edge_elements, _expand_in_majoranas(whole_bulk, bulk_modes)])
    splittings = solved.edge.splittings[is_wire_lit]
    return ReducedModel(
        ends=ends,
        splittings=splittings if with_splitting else np.zeros_like(splittings),
        bulk_energies=bulk_energies,
        probe_energies=probe_energies,
        couplings=np.array([waves[:, half] @ elements[half] for half in solved.halves]),
        line_mode=probe_modes.conj().T @ line.mode,
        has_whole_bulk=len(bulk_energies) == len(whole_bulk.energies),
    )


def _find_ritz_modes(energies: Reals, trials: Numbers) -> tuple[Reals, Complexes]:
    """The Ritz values and vectors of H = diag(energies), for orthonormal trial vectors."""
    values, mixing = np.linalg.eigh(trials.conj().T @ (energies[:, None] * trials))
    return values, trials @ mixing


def _select_bulk(bulk: BulkCouplings, is_site_kept: NDArray[np.bool_]) -> BulkCouplings:
    """The bulk modes that have any weight on these sites."""
    is_kept = bulk.lowering[is_site_kept].any(axis=0) | bulk.raising[is_site_kept].any(axis=0)
    return BulkCouplings(
        lowering=bulk.lowering[:, is_kept],
        raising=bulk.raising[:, is_kept],
        energies=bulk.energies[is_kept],
    )


def _expand_in_majoranas(bulk: BulkCouplings, modes: Complexes) -> Complexes:
    """The weights in each a_j of the Majoranas (L, R) of these mixtures of the bulk modes."""
    lowering = bulk.lowering @ modes
    raising = bulk.raising @ modes.conj()
    on_left = (lowering + raising) / 2
    on_right = 1j * (raising - lowering) / 2
    return np.stack([on_left, on_right], axis=-1).reshape(len(lowering), -1)


def _span_sites_near_light(solved: SolvedDevice, light_on_sites: Complexes) -> Complexes:
    """Trial vectors for a fast pulse: the probe's sites that an atom can reach in its time."""
    sites = len(light_on_sites)
    along_line = abs(np.subtract.outer(np.arange(sites), np.flatnonzero(light_on_sites)))
    # The probe may be a ring, on which the other way round can be shorter.
    distances = np.minimum(along_line, sites - along_line).min(axis=1)
    return _orthonormalize(solved.probe.waves[:, distances <= _FAST_REACH])


def _span_probe_response(solved: SolvedDevice, line: Line, edge_to_levels: Complexes) -> Complexes:
    """Trial vectors for a slow pulse: the nearest levels, and the response of the far ones."""
    energies = solved.probe.energies
    nearest_first = np.argsort(abs(energies - line.energy) / solved.gap)
    is_near = np.zeros(len(energies), bool)
    is_near[nearest_first[: max(_NEAREST_LEVELS, len(line.levels))]] = True

    detunings = _list_detunings(solved, line)
    responses = np.hstack([edge_to_levels / detunings, edge_to_levels / detunings**2])
    far_responses = responses * ~is_near[:, None]
    # Levels above and below are kept apart, so that no mixture of them lands on resonance.
    above = _orthonormalize(far_responses * (detunings > 0))
    below = _orthonormalize(far_responses * (detunings < 0))
    return np.hstack([np.eye(len(energies))[:, is_near], above, below])


def _list_occupied_probe_modes(
    solved: SolvedDevice, line: Line, edge_to_levels: Complexes
) -> Complexes:
    """As columns: the line's own mode, and then those that dress the edge modes at first order."""
    dressing = _orthonormalize(edge_to_levels / _list_detunings(solved, line))
    return np.column_stack([line.mode, dressing])


def _list_detunings(solved: SolvedDevice, line: Line) -> Reals:
    """A column of δ_k. It is infinite on the line's own levels, which so drop out of a response.

    The unit is the gap, so that v/δ and v/δ² compare alike in any unit of energy.
    """
    detunings = (solved.probe.energies - line.energy) / solved.gap
    detunings[list(line.levels)] = np.inf
    return detunings[:, None]


def _span_bulk_response(bulk: BulkCouplings, lit_waves: Complexes, gap: float) -> Complexes:
    """Trial vectors for the bulk: its response to the probe modes with these rows of `lit_waves`.

    The first row is the line's own mode, and only it gets the second order.
    """
    by_lowering = (lit_waves @ bulk.lowering).conj().T
    by_raising = (lit_waves @ bulk.raising).T
    inverse_energies = gap / bulk.energies.clip(min=gap)[:, None]
    first_order = np.hstack([by_lowering, by_raising]) * inverse_energies
    second_order = np.column_stack([by_lowering[:, 0], by_raising[:, 0]]) * inverse_energies**2
    return _orthonormalize(np.hstack([first_order, second_order]))


def _orthonormalize(vectors: Numbers) -> Complexes:
    """An orthonormal basis of the columns, each taken at unit length unless it is negligible."""
    lengths = np.linalg.norm(vectors, axis=0)
    is_kept = lengths > _NEGLIGIBLE_LENGTH * lengths.max(initial=0)
    if not is_kept.any():
        return np.zeros((len(vectors), 0), complex)
    unit_vectors = vectors[:, is_kept] / lengths[is_kept]
    return np.asarray(scipy.linalg.orth(unit_vectors, _SMALLEST_SINGULAR_VALUE))
