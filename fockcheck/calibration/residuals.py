"""How far a pulse is from the ideal one, as a real vector r with |r|² = 1 − F to lowest order.

In the Heisenberg picture a pulse turns the Majoranas as γ(T) = O γ(0). The functions here take the
`rows` of O for the edge Majoranas. Their columns are the edge Majoranas, and then the pair (L, R)
of the line's own probe mode d. Both are linear, so they also take a derivative of those rows.
"""

from __future__ import annotations

import math

import numpy as np

from meanfield.support.arrays import Complexes, Numbers, Reals


def build_gate_rows(coupling: Reals) -> Reals:
    """The rows of the perfect gate h = z·γ, which turns h into −h and leaves the rest."""
    reflection = np.eye(len(coupling)) - 2 * np.outer(coupling, coupling)
    return np.hstack([reflection, np.zeros((len(coupling), 2))])


def weigh_gate_error(rows: Reals) -> Reals:
    """The residual of a gate, from the difference of its rows from the perfect ones.

    An unwanted rotation by θ between two Majoranas costs θ²/4. Between two edge Majoranas it shows
    twice in the rows, and between an edge Majorana and any other it shows once.
    """
    among_edge = rows[:, :-2]
    to_line_mode = rows[:, -2:]
    return np.append(among_edge / math.sqrt(8), to_line_mode / 2)


def weigh_transfer_error(rows: Reals, coupling: Complexes) -> Reals:
    """The residual of a pulse that should empty the mode f = z·γ, which is g or g†.

    It succeeds if f(T) is a multiple of d, as the probe starts empty. Whatever f(T) keeps of the
    edge Majoranas, or gains of d†, adds its square to the final <f†f>.
    """
    *on_edge, on_left, on_right = coupling @ rows
    unwanted = np.array([*on_edge, on_left - 1j * on_right])
    return np.append(unwanted.real, unwanted.imag)


def count_excitations(rows: Numbers, edge_majoranas: int) -> float:
    """Σ <b†b> at the end, from the rows of O for some modes b over all the Majoranas.

    The edge Majoranas come first and start fully mixed. Every other mode starts empty.
    """
    lowering = (rows[0::2] - 1j * rows[1::2]) / 2
    on_edge, on_others = np.hsplit(lowering, [edge_majoranas])
    on_creation_operators = on_others[:, 0::2] - 1j * on_others[:, 1::2]
    return float(np.sum(abs(on_edge) ** 2) + np.sum(abs(on_creation_operators) ** 2))
