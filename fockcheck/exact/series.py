"""One step of the Schrödinger equation, as a series whose truncation error has a proven bound.

Chebyshev's series serves a constant Hamiltonian, and Taylor's a shaped drive. Both have the form
ψ(t) = Σ_n c_n(t) φ_n, so one pass gives the state at several times.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.special import jv

from fockcheck.exact.blocks import allocate
from fockcheck.exact.operators import SectorOperator
from fockcheck.exact.sectors import Vectors
from meanfield.support.arrays import EPSILON, Complexes, Numbers, Reals

# Terms are held so many at a time, as far as they fit in these bytes. Empirical.
_FEWEST_IN_BATCH = 2
_MOST_IN_BATCH = 16
_BATCH_BYTES = 2**25
_BYTES_PER_AMPLITUDE = 16
# Terms are listed until they are this small, which no tolerance or rounding can feel.
_NEGLIGIBLE_TERM = 1e-25
_POWERS_OF_I = np.array([1, 1j, -1, -1j])


def choose_batch(amplitudes: int) -> int:
    """How many arrays of so many amplitudes to hold at once, to add them by a matrix product."""
    fitting = _BATCH_BYTES // (_BYTES_PER_AMPLITUDE * amplitudes)
    return min(max(fitting, _FEWEST_IN_BATCH), _MOST_IN_BATCH)


def step_constant(
    operator: SectorOperator, vectors: Vectors, delays: Reals, *, tolerance: float
) -> tuple[Vectors, float]:
    """e^{−iHt} vectors for each of the rising delays t, and the error in a unit vector.

    With H = centre + radius·x,
    e^{−iHt} = e^{−i centre t} Σ_n (2 − δ_n0) (−i)^n J_n(radius t) T_n(x).
    As ‖T_n(x)‖ ≤ 1, the error is at most the sum of the coefficients left out.
    """
    angles = operator.radius * delays
    # Past n = z, J_n(z) dies away over a few times ∛z. From here on it is negligible.
    orders = np.arange(int(angles[-1] + 16 * np.cbrt(angles[-1]) + 20))
    weights = jv(orders, angles[:, None]) * np.where(orders == 0, 1, 2)
    count, truncation = _truncate(_sum_tails(np.abs(weights)).max(axis=0), tolerance)
    coefficients = _list_phases(operator.centre, delays, count) * weights[:, :count]

    def advance(order: int, earlier: Vectors, out: Vectors) -> None:
        """T_1 = x T_0, and then T_n = 2x T_n−1 − T_n−2."""
        scale = (1.0 if order == 1 else 2.0) / operator.radius
        keep = 0.0 if order == 1 else -1.0
        operator.apply(earlier[-1], earlier[0], out, scale=scale, shift=operator.centre, keep=keep)

    first = vectors.astype(np.result_type(vectors, operator.dtype), copy=False)
    states = _sum_series(first, advance, coefficients, memory=2)
    rounding = EPSILON * (count + abs(operator.centre) * delays[-1])
    return states, float(truncation + rounding)


def step_shaped(
    static: SectorOperator,
    drive: SectorOperator,
    envelope: Reals,
    vectors: Vectors,
    delays: Reals,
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
    count, truncation = _truncate(_sum_tails(norms), tolerance)
    powers_of_s = (delays[:, None] / length) ** np.arange(count)
    coefficients = _list_phases(static.centre, delays, count) * powers_of_s
    # The weights of φ_{n−m}, in the order in which those are held: the oldest first.
    weights = (envelope * _POWERS_OF_I[np.arange(len(envelope)) % 4])[::-1].copy()
    mixed = allocate(vectors.shape, complex)

    def advance(order: int, earlier: Vectors, out: Vectors) -> None:
        np.dot(weights[-len(earlier) :], earlier.reshape(len(earlier), -1), out=mixed.reshape(-1))
        drive.apply(mixed, mixed, out, scale=length / order, shift=0.0, keep=0.0)
        static.apply(earlier[-1], out, out, scale=length / order, shift=static.centre, keep=1.0)

    states = _sum_series(vectors.astype(complex), advance, coefficients, memory=len(envelope))
    rounding = EPSILON * (norms.max() + abs(static.centre) * length)
    return states, float(truncation + rounding)


def _list_phases(centre: float, delays: Reals, count: int) -> Complexes:
    """e^{−i centre t} (−i)^n, with a row for each delay t and a column for each n < count."""
    return np.outer(np.exp(-1j * centre * delays), _POWERS_OF_I[-np.arange(count) % 4])


def _sum_tails(sizes: Numbers) -> Reals:
    """For each n along the last axis, the sum of the sizes from n on."""
    return np.cumsum(sizes[..., ::-1], axis=-1)[..., ::-1]


def _truncate(tails: Reals, tolerance: float) -> tuple[int, float]:
    """The fewest terms, at least one, whose tail is within the tolerance, and that tail."""
    left_out = np.append(tails[1:], 0.0)
    last = int(np.argmax(left_out <= tolerance))
    return last + 1, float(left_out[last])


def _bound_terms(rates: Reals) -> Reals:
    """Taylor coefficients of the solution of y' = y Σ_m rates[m] s^m, until they are negligible."""
    factors = rates.tolist()
    norms = [1.0]
    # Past twice the sum of the rates, each is under half the largest of those that it comes from.
    while len(norms) <= 2 * sum(factors) or max(norms[-len(factors) :]) > _NEGLIGIBLE_TERM:
        products = (rate * norm for rate, norm in zip(factors, reversed(norms), strict=False))
        norms.append(math.fsum(products) / len(norms))
    return np.array(norms)


def _sum_series(
    first: Vectors,
    advance: Callable[[int, Vectors, Vectors], None],
    coefficients: Complexes,
    *,
    memory: int,
) -> Vectors:
    """Σ_n coefficients[:, n] φ_n, where advance(n, the last `memory` terms, out) sets φ_n.

    Terms gather in a buffer, and are added by one matrix product whenever that is full.
    """
    outputs, count = coefficients.shape
    is_real = first.dtype.kind != "c"
    # Real terms stay real to the end: the two parts of each coefficient get a row each.
    rows = np.concatenate([coefficients.real, coefficients.imag]) if is_real else coefficients
    capacity = min(count, memory + choose_batch(first.size))
    terms = allocate((capacity, *first.shape), first.dtype)
    terms[0] = first
    total = np.zeros((len(rows), first.size), first.dtype)
    held = 1
    summed = 0
    for order in range(1, count + 1):
        if held == capacity or order == count:
            fresh = terms[held - (order - summed) : held]
            total += rows[:, summed:order] @ fresh.reshape(len(fresh), -1)
            summed = order
        if order == count:
            break
        if held == capacity:
            terms[:memory] = terms[-memory:]
            held = memory
        advance(order, terms[max(0, held - memory) : held], terms[held])
        held += 1
    if is_real:
        total = total[:outputs] + 1j * total[outputs:]
    return total.reshape(outputs, *first.shape)
