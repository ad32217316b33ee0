"""A device cut down to the few dozen modes that matter to one line, for tuning its pulse.

The edge modes and the nearest levels are kept as they are. The far levels and the bulk are
replaced by their response to the drive (Rayleigh and Ritz's way), which keeps the light shifts.
No reported fidelity comes from this model.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from fockcheck.calibration.hardware import Hardware
from fockcheck.calibration.lines import Line
from meanfield.support.arrays import Complexes, Numbers, Reals

_NEAREST_LEVELS = 9
_SMALL_BULK = 16
_FAST_REACH = 6  # Sites that a probe atom may cross in a fast pulse.
_WEAKEST_DIRECTION = 1e-4


@dataclass(frozen=True, eq=False)
class Model:
    """Modes in pairs of Majoranas: the edges of the lit wires, the bulk, and then the probe.

    Light on half-wire a adds Σ_km couplings[a, k, m] c†_k γ_m + h.c. `ends` lists the edge
    Majoranas kept, and `mode` is the line's own mode among the `levels`.
    """

    ends: Numbers
    energies: Reals
    levels: Reals
    couplings: Complexes
    mode: Complexes
    has_whole_bulk: bool

    def build_static(self, omega: float) -> Reals:
        return build_static(np.append(self.energies, self.levels - omega))

    def build_drive(self, amplitudes: Complexes) -> Reals:
        return build_drive(np.tensordot(amplitudes, self.couplings, 1))


def build_static(energies: Numbers) -> Reals:
    """The matrix A in dγ/dt = Aγ, for modes of these energies."""
    lower = np.diag(np.stack([energies, 0 * energies], axis=-1).ravel()[:-1], -1)
    return np.asarray(lower - lower.T)


def build_drive(couplings: Numbers) -> Reals:
    """The matrix A of Σ_km couplings[k, m] c†_k γ_m + h.c., with the probe's Majoranas last."""
    levels, majoranas = couplings.shape
    lower = np.zeros((majoranas + 2 * levels,) * 2)
    lower[majoranas::2, :majoranas] = 2 * couplings.imag
    lower[majoranas + 1 :: 2, :majoranas] = 2 * couplings.real
    return lower - lower.T


def build_model(hardware: Hardware, line: Line, *, with_splitting: bool) -> Model:
    wires, sites = hardware.wires, hardware.device.wire.sites
    is_lit = line.amplitudes.reshape(-1, 2).any(axis=1)
    ends = np.flatnonzero(np.repeat(is_lit, 2))
    light, edge, bulk = (
        line.amplitudes @ hardware.halves,
        hardware.edge,
        hardware.ladder[:, 2 * wires :],
    )
    own = np.any(bulk[np.repeat(is_lit, sites)].reshape(-1, bulk.shape[1] // 2, 2), axis=(0, 2))
    lowering, raising = (bulk[:, 0::2] + sign * bulk[:, 1::2] for sign in (1j, -1j))
    lowering, raising, bulk_energies = (
        lowering[:, own],
        raising[:, own],
        hardware.energies[wires:][own],
    )

    if line.regime == "fast":
        distances = abs(np.subtract.outer(np.arange(len(light)), np.flatnonzero(light)))
        distances = np.minimum(distances, len(light) - distances).min(axis=1)
        probe = _span(hardware.waves[:, distances <= _FAST_REACH])
    else:
        to_edge = hardware.waves @ (light[:, None] * edge[:, ends])
        probe, dressing = _reduce_probe(hardware, line, to_edge)
    in_bulk = np.eye(len(bulk_energies), dtype=complex)
    if line.regime == "slow" and len(bulk_energies) > _SMALL_BULK:
        seeds = np.column_stack([line.mode, dressing]).conj().T @ hardware.waves * light
        sources = np.hstack([(seeds @ lowering).conj().T, (seeds @ raising).T])
        inverse = hardware.gap / bulk_energies.clip(hardware.gap)[:, None]
        in_bulk = _span(np.hstack([sources * inverse, sources[:, :: len(seeds)] * inverse**2]))

    levels, probe = _diagonalize(hardware.levels, probe)
    energies, in_bulk = _diagonalize(bulk_energies, in_bulk)
    lowering, raising = lowering @ in_bulk, raising @ in_bulk.conj()
    pairs = np.stack([lowering + raising, 1j * (raising - lowering)], axis=-1) / 2
    ladder = np.hstack([edge[:, ends], pairs.reshape(len(light), -1)])
    waves = probe.conj().T @ hardware.waves
    return Model(
        ends=ends,
        energies=np.append(hardware.energies[:wires][is_lit] * with_splitting, energies),
        levels=levels,
        couplings=np.array([waves[:, half] @ ladder[half] for half in hardware.halves]),
        mode=probe.conj().T @ line.mode,
        has_whole_bulk=len(energies) == len(bulk_energies),
    )


def _reduce_probe(
    hardware: Hardware, line: Line, to_edge: Complexes
) -> tuple[Complexes, Complexes]:
    """A basis of near levels and of the far ones' response; and what dresses the edge modes."""
    levels = hardware.levels
    # In units of the gap, so that `_span` weighs the two orders alike in any unit of energy.
    detunings = (levels - line.energy) / hardware.gap
    is_near = np.zeros(len(levels), bool)
    is_near[np.argsort(abs(detunings))[: max(_NEAREST_LEVELS, len(line.levels))]] = True
    detunings[list(line.levels)] = np.inf
    responses = np.hstack([to_edge / detunings[:, None], to_edge / detunings[:, None] ** 2])
    # Levels above and below are kept apart, so that no mixture of them lands on resonance.
    sides = [~is_near & (detunings > 0), ~is_near & (detunings < 0)]
    far = [_span(responses * side[:, None]) for side in sides]
    return np.hstack([np.eye(len(levels))[:, is_near], *far]), _span(to_edge / detunings[:, None])


def _span(vectors: Numbers) -> Complexes:
    """An orthonormal basis of the columns, each taken at unit length unless it is negligible."""
    sizes = np.linalg.norm(vectors, axis=0)
    is_kept = sizes > _WEAKEST_DIRECTION**3 * sizes.max(initial=0)
    if not is_kept.any():
        return np.zeros((len(vectors), 0), complex)
    return np.asarray(scipy.linalg.orth(vectors[:, is_kept] / sizes[is_kept], _WEAKEST_DIRECTION))


def _diagonalize(energies: Reals, basis: Numbers) -> tuple[Reals, Complexes]:
    """The modes of the Hamiltonian with these energies, within the span of `basis`."""
    values, mixing = np.linalg.eigh(basis.conj().T @ (energies[:, None] * basis))
    return values, basis @ mixing
