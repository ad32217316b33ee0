"""One step of the Schrödinger equation, as a series whose truncation error has a proven bound.

Both series have the form ψ(t) = Σ_n c_n(t) φ_n, so one pass gives the state at several times.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.special import jv

from fockcheck.exact.blocks import allocate
from fockcheck.exact.operators import Operator
from fockcheck.exact.sectors import Vectors

EPSILON = float(np.finfo(float).eps)
_BATCH_BYTES = 2**25
_POWERS_OF_I = np.array([1, 1j, -1, -1j])


def choose_batch(amplitudes: int) -> int:
    """How many arrays of so many amplitudes to hold at once, to add them by a matrix product."""
    return min(max(_BATCH_BYTES // (16 * amplitudes), 2), 16)


def step_constant(
    operator: Operator, vectors: Vectors, delays: NDArray[np.float64], *, tolerance: float
) -> tuple[Vectors, float]:
    """e^{−iHt} vectors for each of the rising delays t, and the error in a unit vector.

    With H = centre + radius·x,
    e^{−iHt} = e^{−i centre t} Σ_n (2 − δ_n0) (−i)^n J_n(radius t) T_n(x).
    As ‖T_n(x)‖ ≤ 1, the error is at most the sum of the coefficients left out.
    """
    angles = operator.radius * delays
    orders = np.arange(int(angles[-1] + 16 * np.cbrt(angles[-1]) + 20))  # Then J_n < 1e-25.
    weights = jv(orders, angles[:, None]) * np.where(orders, 2, 1)
    tails = np.append(np.cumsum(abs(weights[:, ::-1]), axis=1)[:, ::-1].max(axis=0)[1:], 0)
    count = int(np.argmax(tails <= tolerance)) + 1
    phases = np.outer(np.exp(-1j * operator.centre * delays), _POWERS_OF_I[-orders[:count] % 4])

    def advance(order: int, earlier: Vectors, out: Vectors) -> None:
        scale, keep = (1.0, 0.0) if order == 1 else (2.0, -1.0)
        scale /= operator.radius
        operator.apply(earlier[-1], earlier[0], out, scale=scale, shift=operator.centre, keep=keep)

    first = vectors.astype(np.result_type(vectors, operator.dtype), copy=False)
    states = _sum_series(first, advance, phases * weights[:, :count], memory=2)
    return states, float(tails[count - 1] + EPSILON * (count + abs(operator.centre) * delays[-1]))


def step_shaped(
    static: Operator,
    drive: Operator,
    envelope: NDArray[np.float64],
    vectors: Vectors,
    delays: NDArray[np.float64],
    *,
    tolerance: float,
) -> tuple[Vectors, float]:
    """The same for H + f(s) D, where f = Σ_m envelope[m] s^m, s = t/h and h is the last delay.

    With ψ = e^{−i centre t} Σ_n (−is)^n φ_n, the Schrödinger equation is
    (n + 1) φ_{n+1} = h [(H − centre) φ_n + D Σ_m i^m envelope[m] φ_{n−m}].
    The same recurrence, with norms in place of operators, bounds the terms left out.
    """
    length = float(delays[-1])
    drive_norm = abs(drive.centre) + drive.radius
    rates = length * drive_norm * abs(envelope)
    rates[0] += length * static.radius
    norms = _bound_terms(rates)
    tails = np.append(np.cumsum(norms[::-1])[::-1][1:], 0)
    count = int(np.argmax(tails <= tolerance)) + 1
    orders = np.arange(count)
    phases = np.outer(np.exp(-1j * static.centre * delays), _POWERS_OF_I[-orders % 4])
    weights = (envelope * _POWERS_OF_I[np.arange(len(envelope)) % 4])[::-1].copy()
    mixed = allocate(vectors.shape, complex)

    def advance(order: int, earlier: Vectors, out: Vectors) -> None:
        np.dot(weights[-len(earlier) :], earlier.reshape(len(earlier), -1), out=mixed.reshape(-1))
        drive.apply(mixed, mixed, out, scale=length / order, shift=0.0, keep=0.0)
        static.apply(earlier[-1], out, out, scale=length / order, shift=static.centre, keep=1.0)

    coefficients = phases * (delays[:, None] / length) ** orders
    states = _sum_series(vectors.astype(complex), advance, coefficients, memory=len(envelope))
    return states, float(tails[count - 1] + EPSILON * (norms.max() + abs(static.centre) * length))


def _bound_terms(rates: NDArray[np.float64]) -> NDArray[np.float64]:
    """Taylor coefficients of the solution of y' = y Σ_m rates[m] s^m, until they are negligible."""
    norms, factors = [1.0], rates.tolist()
    while len(norms) <= 2 * sum(factors) or max(norms[-len(factors) :]) > 1e-25:
        products = (rate * norm for rate, norm in zip(factors, reversed(norms), strict=False))
        norms.append(math.fsum(products) / len(norms))
    return np.array(norms)


def _sum_series(
    first: Vectors,
    advance: Callable[[int, Vectors, Vectors], None],
    coefficients: NDArray[np.complex128],
    *,
    memory: int,
) -> Vectors:
    """Σ_n coefficients[:, n] φ_n, where advance(n, the last `memory` terms, out) sets φ_n."""
    outputs, count = coefficients.shape
    if first.dtype.kind != "c":  # Keep a real series real to the end.
        coefficients = np.concatenate([coefficients.real, coefficients.imag])
    terms = allocate((min(count, memory + choose_batch(first.size)), *first.shape), first.dtype)
    terms[0] = first
    total = np.zeros((len(coefficients), first.size), first.dtype)
    held, summed = 1, 0
    for order in range(1, count + 1):
        if held == len(terms) or order == count:
            fresh = terms[held - (order - summed) : held]
            total += coefficients[:, summed:order] @ fresh.reshape(len(fresh), -1)
            summed = order
        if order == count:
            break
        if held == len(terms):
            terms[:memory], held = terms[-memory:], memory
        advance(order, terms[max(0, held - memory) : held], terms[held])
        held += 1
    if first.dtype.kind != "c":
        total = total[:outputs] + 1j * total[outputs:]
    return total.reshape(outputs, *first.shape)
