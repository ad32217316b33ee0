"""The absorption lines through which a pulse could go, and the light that each needs.

A pulse asks for H = r(t) d†(z·γ) + h.c., with ∫r dt = π/2. Here γ = L_1, R_1, L_2, …, the vector z
is the pulse's `coupling`, and d is one mode of the probe. A real unit z makes the gate z·γ. With
z·γ = g or g†, the pulse empties or fills an edge mode.

Light of amplitude Ω_h on each half-wire h gives Σ_hkm Ω_h overlaps[h, k, m] c†_k γ_m + h.c. Once
d is chosen, the amplitudes that make z follow by linear least squares.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fockcheck.algebra.majoranas import majorana_name
from fockcheck.calibration.rounding import round_significant
from fockcheck.engines.solved import SolvedDevice
from meanfield.support.arrays import Complexes, Indices, Reals
from meanfield.support.errors import InputError

# Levels closer than this share of the largest |ε_k| differ only by rounding.
_DEGENERATE_WITHIN = 1e-12
# An overlap below this counts as a node of the level. The largest possible is about 1.
_NODE = 1e-7
# Mirror levels tie. Ratings are compared to this many digits, so rounding does not break the tie.
_RATING_DIGITS = 6

# The rest are empirical.
# A line that needs a larger Ω_h / r on some half-wire is too near a node to be of use.
_LARGEST_AMPLITUDE = 500
# The phases are referred to the first half-wire that has this share of the largest amplitude.
_REFERENCE_SHARE = 1 / 9
# In a rating, this share of the smallest detuning stands in for a detuning of zero.
_RESONANT_DETUNING = 1 / 30
# The best-rated levels are all tried. To set or read a wire, so are up to this many of the others.
_BEST_LEVELS = 6
_OTHER_LEVELS = 18


@dataclass(frozen=True, eq=False)
class Line:
    """A probe mode d† = Σ_k mode[k] c†_k, and the light that couples it to the edge modes.

    Attributes:
        regime: "slow" if the pulse resolves the levels, and "fast" if it drives them all at once.
        levels: The indices of one level, of a degenerate set, or of all in the fast regime.
        mode: A unit vector over all the levels.
        energy: The mean energy of that mode.
        amplitudes: The Ω_h of each half-wire that give r = 1.
    """

    regime: str
    levels: tuple[int, ...]
    mode: Complexes
    energy: float
    amplitudes: Complexes


def is_gate(coupling: Complexes) -> bool:
    """Whether the pulse is a gate, and not one that empties or fills an edge mode."""
    return not coupling.imag.any()


def list_lines(
    solved: SolvedDevice, coupling: Complexes, *, taken: Collection[int], faintest: float
) -> list[Line]:
    """The lines worth trying: the best-rated levels first, and last any fast line.

    Levels that are `taken` are avoided, unless all are. Half-wires that would get under `faintest`
    of the largest amplitude stay dark.
    """
    energies = solved.probe.energies
    all_groups = _group_degenerate_levels(energies)
    free_groups = [group for group in all_groups if set(taken).isdisjoint(group.tolist())]
    groups = free_groups or all_groups
    overlaps = _find_overlaps(solved)
    is_one_end = np.count_nonzero(coupling) == 1

    def build(regime: str, chosen: Sequence[Indices]) -> list[Line]:
        built = (
            _build_line(regime, group, energies, overlaps, coupling, faintest) for group in chosen
        )
        return [line for line in built if line]

    # Two ends meet different mixtures of a degenerate pair, which would tell them apart.
    slow = [] if is_one_end else build("slow", [group for group in groups if len(group) == 1])
    slow = slow or build("slow", groups)
    slow.sort(key=lambda line: round_significant(_rate(solved, overlaps, line), _RATING_DIGITS))
    fast = build("fast", [np.arange(len(energies))]) if is_one_end else []
    if fast and len(groups) == 1:
        return fast
    if not slow and not fast:
        raise _refuse_ends(solved, coupling)
    if is_gate(coupling):
        return [*slow[:_BEST_LEVELS], *fast]
    # Setting a wire also minds stray pairs of probe atoms, which the rating does not see.
    stride = 1 + len(slow) // _OTHER_LEVELS
    return [*slow[:_BEST_LEVELS], *slow[_BEST_LEVELS::stride], *fast]


def _group_degenerate_levels(energies: Reals) -> list[Indices]:
    is_step = np.diff(energies) > _DEGENERATE_WITHIN * abs(energies).max()
    return np.split(np.arange(len(energies)), np.flatnonzero(is_step) + 1)


def _find_overlaps(solved: SolvedDevice) -> Complexes:
    """overlaps[h, k, m], by which light on half-wire h couples Majorana m to level k."""
    waves = solved.probe.waves
    return np.array([waves[:, half] @ solved.edge.elements[half] for half in solved.halves])


def _refuse_ends(solved: SolvedDevice, coupling: Complexes) -> InputError:
    ends = ", ".join(map(majorana_name, np.flatnonzero(coupling).tolist()))
    cause = f"one level of the probe must reach all the ends of a pulse, and none reaches {ends}"
    remedy = "Raise probe.J or weaken probe.trap, so that the levels spread over the wires."
    return InputError(cause, remedy, solved.device.location)


def _build_line(
    regime: str,
    group: Indices,
    energies: Reals,
    overlaps: Complexes,
    coupling: Complexes,
    faintest: float,
) -> Line | None:
    """The line through this group of levels, or None if an end lies near a node of theirs."""
    bright = _find_bright_mode(overlaps[:, group], np.flatnonzero(coupling))
    if bright is None:
        return None
    mode = np.zeros(len(energies), complex)
    mode[group] = bright
    amplitudes = _solve_for_amplitudes((mode.conj() @ overlaps).T, coupling, faintest)
    sizes = abs(amplitudes)
    if sizes.max() > _LARGEST_AMPLITUDE:
        return None
    # The phase of the probe mode is free. It is chosen to make one strong amplitude real.
    reference = amplitudes[np.argmax(sizes > _REFERENCE_SHARE * sizes.max())]
    phase = np.exp(-1j * np.angle(reference))
    return Line(
        regime=regime,
        levels=tuple(group.tolist()),
        mode=mode * phase,
        energy=float(abs(mode) ** 2 @ energies),
        amplitudes=amplitudes * phase,
    )


def _find_bright_mode(overlaps: Complexes, ends: Indices) -> Complexes | None:
    """The mixtures of these levels that the ends meet, added in phase. None if one meets none."""
    bright = np.zeros(overlaps.shape[1], complex)
    for end in ends:
        by_half = overlaps[:, :, end]
        mixture = by_half[np.argmax(np.linalg.norm(by_half, axis=1))]
        size = np.linalg.norm(mixture)
        if size < _NODE:
            return None
        bright += mixture / size * np.exp(1j * np.angle(np.vdot(mixture, bright)))
    return np.asarray(bright / np.linalg.norm(bright))


def _solve_for_amplitudes(response: Complexes, coupling: Complexes, faintest: float) -> Complexes:
    """Solve response·Ω = z by least squares, and then again without the faintest half-wires."""
    on_all = np.linalg.lstsq(response, coupling, rcond=_NODE)[0]
    is_lit = abs(on_all) > faintest * abs(on_all).max()
    amplitudes = np.zeros(len(coupling), complex)
    amplitudes[is_lit] = np.linalg.lstsq(response[:, is_lit], coupling, rcond=_NODE)[0]
    return amplitudes


def _rate(solved: SolvedDevice, overlaps: Complexes, line: Line) -> float:
    """Σ |coupling|²/detuning⁴ over the unwanted transitions: a rough rating, best when lowest."""
    energies = solved.probe.energies
    couplings = np.tensordot(line.amplitudes, overlaps, 1)
    weights = (abs(couplings) ** 2).sum(axis=1)
    detunings = np.delete(energies - line.energy, line.levels) / solved.gap
    to_other_levels = np.delete(weights, line.levels) @ detunings**-4.0

    resonant = _RESONANT_DETUNING * np.min(abs(detunings), initial=1.0)
    wanted = line.mode.conj() @ couplings
    degenerate_weight = weights[list(line.levels)].sum() - np.vdot(wanted, wanted).real
    to_degenerate_levels = degenerate_weight / resonant**4

    # A photon above the gap plus the lowest level makes a probe atom and a bulk excitation.
    below_threshold = 1 - (line.energy - energies[0]) / solved.gap
    bulk_weight = abs(line.amplitudes) ** 2 @ solved.halves.sum(axis=1)
    to_bulk = bulk_weight / max(below_threshold, resonant) ** 4
    return float(to_other_levels + to_bulk + to_degenerate_levels)
