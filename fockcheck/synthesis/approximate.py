"""Floating-point targets: a sequence is fitted, and its measured error stands in for a proof."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.majoranas import majorana_name
from fockcheck.language.expressions import parse_expression
from fockcheck.synthesis.float_rotations import (
    ROUNDINGS_IN_A_MATRIX,
    Real,
    build_pair_matrices,
    find_reflections,
    fit_rotation,
    measure_error,
)
from fockcheck.synthesis.result import Goal, Synthesis, sequence_text
from fockcheck.synthesis.targets import FloatTarget, Matrix, distance_from_unitary

DEFAULT_TOLERANCE = 1e-9
LEAST_TOLERANCE = 1e-12  # A hundred times the error of the arithmetic.

_SINGLE_PRECISION = float(np.finfo(np.float32).eps)
# An estimate: rounding to two decimals leaves a small matrix nearer than this to a unitary.
_COARSEST_ROUNDING = 0.05
# A margin, chosen and not derived. The fitted sequence is not quite the nearest in the operator
# norm, so a miss by less than this factor does not show that the target is out of reach.
_NEAR_MISS = 10
# A target is not rescaled if its scale is within this share of the tolerance from 1. A choice.
_SHARE_FOR_SCALE = 1 / 4
# Turns below these multiples of the tolerance are dropped on trial. Both are choices.
_BOLD_CUTOFF = 2
_CAUTIOUS_CUTOFF = 1 / 8


class _Fit(NamedTuple):
    normals: list[Real]
    error: float


def synthesize_approximately(
    target: FloatTarget, code: Encoding, *, two_wires: bool, tolerance: float | None
) -> Synthesis:
    """With no `tolerance`, it is the default one or what the target's precision allows."""
    attainable = min(ROUNDINGS_IN_A_MATRIX * target.precision, _COARSEST_ROUNDING)
    if tolerance is None:
        tolerance = max(DEFAULT_TOLERANCE, _round_to_one_digit(attainable))
    singular = np.linalg.svd(target.matrix, compute_uv=False)
    defect = distance_from_unitary(target.matrix)
    if defect >= max(tolerance, _COARSEST_ROUNDING if target.precision else 0):
        reason = (
            f"the target is no multiple of a unitary within {tolerance:g}: "
            f"its singular values run from {singular[-1]:.12g} to {singular[0]:.12g}"
        )
        return Synthesis(reachable=False, reason=reason)
    # A scale that is 1 but for rounding is left in, so that the error is to the target as given.
    is_normalised = abs(singular.mean() - 1) <= min(attainable, tolerance * _SHARE_FOR_SCALE)
    unitary = target.matrix / (1 if is_normalised else singular.mean())

    fitter = _Fitter(unitary, code, tolerance)
    fit = fitter.fit(two_wires=False)
    if fit.error > tolerance:
        # Floats may have been rounded more coarsely than their present type shows.
        rounding = max(target.precision, defect, _SINGLE_PRECISION) if target.precision else 0
        return _report_miss(fit.error, tolerance, rounding)
    fewest = len(fit.normals)
    reason = f"the count is the rank of O - 1 at the tolerance {tolerance:g}, found numerically"
    if two_wires:
        fit = fitter.fit(two_wires=True)
        if len(fit.normals) > fewest:
            reason = f"not known to be the shortest: pulses on any number of wires take {fewest}"
    text = sequence_text([_drive_text(normal) for normal in fit.normals])
    operator, _ = parse_expression(text, encoding=code)
    return Synthesis(
        reachable=True,
        reason=reason,
        sequence=text,
        pulses=len(fit.normals),
        error=fit.error,
        operator=operator,
        _goal=Goal(unitary, code),
    )


def _round_to_one_digit(number: float) -> float:
    return float(f"{number:.0e}")


class _Fitter:
    def __init__(self, unitary: Matrix, code: Encoding, tolerance: float) -> None:
        self._unitary = unitary
        self._tolerance = tolerance
        self._pairs = build_pair_matrices(code)
        rotation = fit_rotation(unitary, self._pairs, code.wires)
        # O and −O are the same gate. For one qubit, `fit_rotation` has already chosen the sign.
        self._rotations = [rotation, -rotation] if code.wires > 2 else [rotation]

    def fit(self, *, two_wires: bool) -> _Fit:
        """The shortest of the trials that meet the tolerance; or else the nearest.

        Dropping a turn by a small angle saves two pulses, if the measured error allows it.
        """
        tolerance = self._tolerance
        trials = []
        for cutoff in (_BOLD_CUTOFF * tolerance, _CAUTIOUS_CUTOFF * tolerance, LEAST_TOLERANCE):
            for rotation in self._rotations:
                normals = find_reflections(rotation, cutoff, two_wires=two_wires)
                trials.append(_Fit(normals, measure_error(normals, self._unitary, self._pairs)))
        return min(trials, key=lambda fit: (max(fit.error, tolerance), len(fit.normals), fit.error))


def _report_miss(error: float, tolerance: float, rounding: float) -> Synthesis:
    """Out of reach only if neither the target's rounding nor the fit can be to blame."""
    miss = f"the sequence fitted to it is {error:.2g} away, beyond the tolerance {tolerance:g}"
    if error <= _NEAR_MISS * max(tolerance, rounding):
        reason = (
            f"the target may differ from a sequence by rounding alone: {miss}. "
            "Raise the tolerance to accept it"
        )
        return Synthesis(reachable=None, reason=reason, error=error)
    reason = (
        "the target does not take products of two Majoranas to such products, as pulses do: "
        f"{miss}. This is a numerical finding"
    )
    return Synthesis(reachable=False, reason=reason, error=error if np.isfinite(error) else None)


def _drive_text(normal: Real) -> str:
    """`L[1] - 0.5*R[2]`, in plain decimals with no exponent."""
    text = ""
    for index, amplitude in enumerate(normal.tolist()):
        if not amplitude:
            continue
        if text:
            text += " - " if amplitude < 0 else " + "
        elif amplitude < 0:
            text = "-"
        if abs(amplitude) != 1:
            text += f"{Decimal(repr(abs(amplitude))):f}*"
        text += majorana_name(index)
    return text
