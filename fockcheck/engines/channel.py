"""What a schedule does to the edge qubits, as dense matrices on the 2^wires ground states.

Wire 1 is the most significant and |0> = g+. The probe's operators stand to the left of the
wires', so that an ideal pulse (c† − c)·h acts on the qubits as h.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from meanfield.device import Pulse
from meanfield.support.arrays import Complexes, Numbers, Reals

MAX_WIRES = 6
"""A channel on more wires has over 10⁷ entries."""

# What rounding may add to a probability. Empirical.
_ROUNDING = 1e-13

_PAULIS = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}


@dataclass(frozen=True, eq=False)
class Channel:
    """The map ρ → Σ_c K_c ρ K_c†, from some input states k to the ground states a.

    The Kraus operator K_c leaves the probe in state c and the bulk empty, so bulk excitations
    lower the trace.

    Attributes:
        choi: The Choi matrix, choi[a, k, b, l] = Σ_c K_c[a, k] K_c[b, l]*.
        atoms: The number of probe atoms at the end, from each input state.
        occupation: The final <g†g>, with a row per input state and a column per wire.
        error: That of the state of wires and probe, in norm.
    """

    choi: Complexes
    atoms: Reals
    occupation: Reals
    error: float

    def measure_fidelity(self, target: Numbers) -> float:
        """The entanglement fidelity Σ_c |Tr target† K_c|² / d², with a column per input state."""
        value = np.einsum("ak,akbl,bl->", target.conj(), self.choi, target, optimize=True)
        return float(np.clip(value.real / target.shape[1] ** 2, 0, 1))

    def measure_loss(self, states: Numbers | None = None) -> float:
        """The mean chance of ending outside these orthonormal columns, or outside the manifold."""
        mixture = np.einsum("akbk->ab", self.choi) / self.choi.shape[1]
        kept = np.trace(mixture if states is None else states.conj().T @ mixture @ states)
        return float(np.clip(1 - kept.real, 0, 1))

    def measure_process(self, states: Numbers) -> Complexes:
        """χ in Σ_PQ χ_PQ P ρ Q, in the order of `list_paulis`, within the span of `states`."""
        size = states.shape[1]
        qubits = size.bit_length() - 1
        paulis = np.array([build_pauli(name) for name in list_paulis(qubits)])
        kets = (states @ paulis).reshape(size**2, -1)
        flat = self.choi.reshape(kets.shape[1], -1)
        return np.asarray(kets.conj() @ flat @ kets.T / size**2)

    def bound_error(self, probability: float) -> float:
        """How far `error` can move a probability p: 2·error·√(p(1 − p)) + error², and rounding."""
        spread = np.sqrt(probability * (1 - probability))
        return float(2 * self.error * spread + self.error**2 + _ROUNDING)


class PulseRunner(Protocol):
    """Runs pulses on a device, from columns of ground-state amplitudes and an empty probe."""

    def run(self, pulses: Sequence[Pulse], inputs: Numbers) -> Channel: ...


def list_paulis(qubits: int) -> list[str]:
    """The Pauli strings, with qubit 1 first.

    Examples:
        >>> list_paulis(2)[:5]
        ['II', 'IX', 'IY', 'IZ', 'XI']
    """
    return ["".join(letters) for letters in itertools.product(_PAULIS, repeat=qubits)]


def build_pauli(name: str) -> Complexes:
    factors = [_PAULIS[letter] for letter in name]
    return functools.reduce(np.kron, factors, np.eye(1, dtype=complex))


@functools.cache
def build_majoranas(wires: int) -> Complexes:
    """L_1, R_1, L_2, … by Jordan-Wigner: X and Y of one wire, times −Z of each wire before it."""
    return np.array(
        [
            (-1) ** wire * build_pauli("Z" * wire + letter + "I" * (wires - wire - 1))
            for wire in range(wires)
            for letter in "XY"
        ]
    )


def list_occupations(wires: int) -> Reals:
    """<g†g> of each wire, with a row per ground state."""
    return np.array([*itertools.product((1.0, 0.0), repeat=wires)])


def name_ground_state(index: int, wires: int) -> list[str]:
    """The state of each wire, as a device file names it."""
    return ["g+" if is_full else "g-" for is_full in list_occupations(wires)[index]]
