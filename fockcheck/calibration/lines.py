"""The probe modes through which a pulse could go.

A pulse asks for the coupling r·c†(z·γ) + h.c., where γ = L_1, R_1, L_2, … and ∫r dt = π/2. A real
unit z is the gate z·γ. With z·γ = g or g†, the pulse empties or fills an edge mode.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fockcheck.algebra.majoranas import majorana_name
from fockcheck.calibration.hardware import Hardware
from meanfield.support.arrays import Complexes
from meanfield.support.errors import InputError

_SAME_LEVEL = 1e-12  # As a fraction of the largest |ε_k|.
_NODE = 1e-7  # A coupling that counts as none; the strongest possible is about 1.
_STRONGEST = 500  # The most that a half-wire's Rabi rate may be, over the coupling that it makes.
_BEST_LEVELS, _OTHER_LEVELS = 6, 18


@dataclass(frozen=True, eq=False)
class Line:
    """The probe mode Σ_k mode[k] c†_k, and the `amplitudes` of the half-wires that give it r = 1.

    `levels` holds the indices of one level, of a degenerate set, or of all in the fast regime.
    """

    regime: str
    levels: tuple[int, ...]
    mode: Complexes
    energy: float
    amplitudes: Complexes


def list_lines(
    hardware: Hardware, coupling: Complexes, *, taken: Collection[int], faintest: float
) -> list[Line]:
    """The few best levels that are not `taken`, and for one end also the mode at that end.

    Half-wires that would get under `faintest` of the largest amplitude stay dark.
    """
    levels = hardware.levels
    cuts = np.flatnonzero(np.diff(levels) > _SAME_LEVEL * abs(levels).max()) + 1
    groups = np.split(np.arange(len(levels)), cuts)
    groups = [group for group in groups if set(taken).isdisjoint(group.tolist())] or groups
    overlaps = np.array([hardware.waves[:, h] @ hardware.edge[h] for h in hardware.halves])
    is_one_end = np.count_nonzero(coupling) == 1

    def build(regime: str, chosen: list[NDArray[np.intp]]) -> list[Line]:
        built = (_build_line(hardware, overlaps, coupling, regime, g, faintest) for g in chosen)
        return [line for line in built if line]

    # Two ends meet different mixtures of a degenerate pair, which would tell them apart.
    slow = [] if is_one_end else build("slow", [group for group in groups if len(group) == 1])
    slow = slow or build("slow", groups)
    # Mirror levels tie, and rounding must not decide between them.
    slow.sort(key=lambda line: float(f"{_rate_line(hardware, overlaps, line):.5e}"))
    fast = build("fast", [np.arange(len(levels))]) if is_one_end else []
    if fast and len(groups) == 1:
        return fast
    if not slow and not fast:
        ends = ", ".join(map(majorana_name, np.flatnonzero(coupling).tolist()))
        cause = (
            f"one level of the probe must reach all the ends of a pulse, and none reaches {ends}"
        )
        remedy = "Raise probe.J or weaken probe.trap, so that the levels spread over the wires."
        raise InputError(cause, remedy, hardware.device.location)
    # Setting a wire also minds stray pairs of probe atoms, which the rating does not see.
    others = slow[_BEST_LEVELS :: 1 + len(slow) // _OTHER_LEVELS] if coupling.imag.any() else []
    return [*slow[:_BEST_LEVELS], *others, *fast]


def _build_line(
    hardware: Hardware,
    overlaps: Complexes,
    coupling: Complexes,
    regime: str,
    group: NDArray[np.intp],
    faintest: float,
) -> Line | None:
    """`overlaps[half, k, m]` couples Majorana m to level k. None if an end is near a node."""
    bright = np.zeros(len(group), complex)
    for end in np.flatnonzero(coupling):
        own = overlaps[:, group, end]
        own = own[np.argmax(np.linalg.norm(own, axis=1))]
        if (size := np.linalg.norm(own)) < _NODE:
            return None
        bright += own / size * np.exp(1j * np.angle(np.vdot(own, bright)))
    mode = np.zeros(len(hardware.levels), complex)
    mode[group] = bright / np.linalg.norm(bright)
    matrix, is_lit = (mode.conj() @ overlaps).T, np.ones(len(coupling), bool)
    for _ in range(2):
        amplitudes = np.zeros(len(coupling), complex)
        amplitudes[is_lit] = np.linalg.lstsq(matrix[:, is_lit], coupling, rcond=_NODE)[0]
        is_lit = abs(amplitudes) > faintest * abs(amplitudes).max()
    if abs(amplitudes).max() > _STRONGEST:
        return None
    # The phase of the probe mode is free: it is spent on making the first strong amplitude real.
    phase = np.exp(
        -1j * np.angle(amplitudes[np.argmax(abs(amplitudes) > abs(amplitudes).max() / 9)])
    )
    energy = float(abs(mode) ** 2 @ hardware.levels)
    return Line(regime, tuple(group.tolist()), mode * phase, energy, amplitudes * phase)


def _rate_line(hardware: Hardware, overlaps: Complexes, line: Line) -> float:
    """Σ |coupling|²/detuning⁴ over the other levels and the bulk: lower is better."""
    couplings = np.tensordot(line.amplitudes, overlaps, 1)
    weights = (abs(couplings) ** 2).sum(axis=1)
    detunings = np.delete(hardware.levels - line.energy, line.levels) / hardware.gap
    closest = np.min(abs(detunings), initial=1.0) / 30  # Stands in for a detuning of zero.
    # A photon above the gap plus the lowest level makes a probe atom and a bulk excitation.
    margin = max(1 - (line.energy - hardware.levels[0]) / hardware.gap, closest)
    in_bulk = abs(line.amplitudes) ** 2 @ hardware.halves.sum(axis=1) / margin**4
    own = line.mode.conj() @ couplings
    in_partners = weights[list(line.levels)].sum() - np.vdot(own, own).real
    apart = np.delete(weights, line.levels) @ detunings**-4.0
    return float(apart + in_bulk + in_partners / closest**4)
