"""Fermions that are linear in the atoms' operators: g† = Σ_j U_j a†_j + V_j a_j.

Such a mode is a row (U_1, U_2, ..., V_1, V_2, ...). Its Majoranas are L = g + g† and
R = i(g − g†), each of the form Σ_j (f_j a†_j + h.c.), with the *profile* f.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.sparse

from fockcheck.exact.sectors import build_linear_matrix
from meanfield.support.arrays import Numbers

NEGLIGIBLE = 1e-8
"""A coefficient this far below the largest one does not decide the sign of g."""


class Orthonormalized(NamedTuple):
    """Orthonormal rows, and the least singular value of the rows from which they were made."""

    rows: Numbers
    least_singular_value: float


def find_left_profile(mode: Numbers) -> Numbers:
    U, V = np.split(mode, 2)
    return np.asarray(U + V.conj())


def find_right_profile(mode: Numbers) -> Numbers:
    U, V = np.split(mode, 2)
    return np.asarray(1j * (V.conj() - U))


def build_raising_matrix(mode: Numbers) -> scipy.sparse.csr_array:
    """g† on Fock vectors."""
    U, V = np.split(mode, 2)
    return build_linear_matrix(lowering=V, raising=U)


def find_moment(mode: Numbers) -> complex:
    """M = Σ_j j U_j V_j, which tells how a phase of g moves L along the wire.

    With g† multiplied by z, the centre Σ_j j |f_j|² of L is a constant + 2 Re(z² M).
    """
    U, V = np.split(mode, 2)
    return complex(np.arange(len(U)) @ (U * V))


def choose_phase(mode: Numbers) -> complex:
    """The phase z for which z g† follows the project's convention for L.

    On a real wire the profile f of L is real; on any other, L lies as far left as it can. That
    leaves a sign: the first of Re f_1, −Im f_1, Re f_2, ... that is not negligible is positive.
    """
    phase: complex = 1.0
    if np.iscomplexobj(mode):
        phase = 1j * np.exp(-0.5j * np.angle(find_moment(mode)))  # Makes z² M negative.
    profile = find_left_profile(phase * mode)
    parts = np.stack([profile.real, -profile.imag], axis=1).ravel()
    leading = parts[np.argmax(abs(parts) > NEGLIGIBLE * abs(parts).max())]
    return -phase if leading < 0 else phase


def orthonormalize(rows: Numbers) -> Orthonormalized:
    """Löwdin's orthonormalization: the nearest orthonormal rows, from rows = A Σ B to A B.

    A direction whose singular value is negligible is dropped.
    """
    left, values, right = np.linalg.svd(rows, full_matrices=False)
    return Orthonormalized((left * (values > NEGLIGIBLE)) @ right, float(values[-1]))


def make_fermions(modes: Numbers) -> Orthonormalized:
    """The nearest modes that anticommute as fermions do.

    They do so if their rows, together with the rows (V*, U*) of their adjoints, are orthonormal.
    """
    U, V = np.split(modes, 2, axis=1)
    adjoints = np.hstack([V, U]).conj()
    both = orthonormalize(np.concatenate([modes, adjoints]))
    return Orthonormalized(both.rows[: len(modes)], both.least_singular_value)
