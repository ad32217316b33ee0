"""The state of each wire's edge qubit at t = 0."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meanfield.support.checks import KeyedError, check_choice, check_each, check_real, refuse, store

_SQRT_HALF = math.sqrt(0.5)
_NAMED: dict[str, tuple[complex, complex]] = {
    "g-": (0, 1),
    "g+": (1, 0),
    "x+": (_SQRT_HALF, _SQRT_HALF),
    "x-": (_SQRT_HALF, -_SQRT_HALF),
    "y+": (_SQRT_HALF, 1j * _SQRT_HALF),
    "y-": (_SQRT_HALF, -1j * _SQRT_HALF),
}


@dataclass(frozen=True, kw_only=True)
class Bloch:
    """The qubit state cos(θ/2) g+ + e^{iφ} sin(θ/2) g−.

    Attributes:
        theta: The polar angle on the Bloch sphere, in radians from g+.
        phi: The azimuth, in radians.

    Raises:
        InputError: An angle is not a finite real number.
    """

    theta: float
    phi: float = 0.0

    def __post_init__(self) -> None:
        store(
            self,
            theta=check_real("start.state.theta", self.theta),
            phi=check_real("start.state.phi", self.phi),
        )


States = str | Bloch | Sequence[str | Bloch]


@dataclass(frozen=True, kw_only=True)
class Start:
    """One state for every wire, or a list with one per wire. There are no probe atoms.

    With amplitudes α_w of g+ and β_w of g−, the run starts from
    (β_1 + α_1 g†_1)(β_2 + α_2 g†_2)… acting on the state with every wire in g−.

    Attributes:
        state: "g-", "g+", "x+", "x-", "y+", "y-" or a `Bloch`; or a list of those. "x±" is
            (g+ ± g−)/√2, and "y±" is (g+ ± i·g−)/√2.

    Raises:
        InputError: A state is none of these.
    """

    state: States = "g-"

    def __post_init__(self) -> None:
        store(self, state=check_each("start.state", self.state, _check_state))


def resolve_states(states: States, wires: int, *, key: str) -> NDArray[np.complex128]:
    """The amplitudes of (g+, g−), one row per wire.

    >>> resolve_states(["g+", "g-"], 2, key="target").real.tolist()
    [[1.0, 0.0], [0.0, 1.0]]
    """
    checked = check_each(key, states, _check_state)
    if not isinstance(checked, tuple):
        return np.tile(np.array(_amplitudes(checked), dtype=complex), (wires, 1))
    check_state_count(checked, wires, key=key)
    return np.array([_amplitudes(state) for state in checked], dtype=complex)


def check_state_count(states: States, wires: int, *, key: str) -> None:
    if isinstance(states, tuple) and len(states) != wires:
        cause = f"{key} must have one entry per wire ({wires}), got {len(states)}"
        raise KeyedError(key, cause, "Give one state for all the wires, or one for each.")


def _check_state(key: str, state: Any) -> str | Bloch:
    if isinstance(state, Bloch):
        return state
    if not isinstance(state, Mapping):
        return check_choice(key, state, _NAMED)
    if "theta" not in state or not set(state) <= {"theta", "phi"}:
        remedy = "Write {theta = 1, phi = 0}."
        raise refuse(key, "a name or a table of theta and phi", state, remedy)
    return Bloch(**state)


def _amplitudes(state: str | Bloch) -> tuple[complex, complex]:
    if isinstance(state, str):
        return _NAMED[state]
    return math.cos(state.theta / 2), cmath.rect(math.sin(state.theta / 2), state.phi)
