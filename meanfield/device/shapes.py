"""Smooth functions of time, with what a propagator must know of them to bound its error.

Both kinds are cosine series Σ_k c_k cos kθ. In a `CosineSeries` θ grows evenly with time, so the
function is periodic. In a `ChebyshevSeries` cos θ does, which serves any smooth function.
"""

from __future__ import annotations

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from meanfield.support.arrays import EPSILON, Reals

# A function that needs more has a kink or a very narrow feature, and should be cut into pieces.
_HIGHEST_DEGREE = 256
# Empirical: the rounding of a function's values leaves its coefficients about this uncertain.
_COEFFICIENT_NOISE = 2 * EPSILON


@dataclass(frozen=True)
class Shape(ABC):
    """A real, analytic function s(t), which is used for 0 ≤ t ≤ `length`."""

    coefficients: tuple[float, ...]
    length: float = field(default=1.0, kw_only=True)

    def stretch(self, length: float) -> Self:
        """The same curve over another length of time."""
        return replace(self, length=length)

    @property
    def is_flat(self) -> bool:
        """Whether s = 1 throughout."""
        return self.coefficients == (1.0,)

    @property
    def is_constant(self) -> bool:
        """Whether s has one value throughout, which is then its `mean`."""
        return self.rate == 0

    @property
    def height(self) -> float:
        """Σ_k |c_k|, an upper bound on |s|."""
        return math.fsum(map(abs, self.coefficients))

    @property
    @abstractmethod
    def rate(self) -> float:
        """How fast s can change: every derivative obeys |s⁽ᵐ⁾| ≤ height · rateᵐ."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """The area under s, over its length."""

    @abstractmethod
    def evaluate(self, times: ArrayLike) -> Reals:
        """s(t) at each of the times."""

    @abstractmethod
    def integrate(self, times: Reals) -> Reals:
        """The area under s from 0 to each of the times."""

    @abstractmethod
    def expand(self, time: float, step: float, count: int) -> Reals:
        """The Taylor coefficients s⁽ᵐ⁾(time)·stepᵐ/m!, for m from 0 to count − 1."""

    @abstractmethod
    def bound_expansion(self, step: float, count: int) -> Reals:
        """Bounds on the sizes of those coefficients that hold at every time."""

    def find_delay(self, other: Shape) -> float | None:
        """A delay d with other(t) = s(t + d) over the same length, if one is evident."""
        return 0.0 if other == self else None


@dataclass(frozen=True)
class CosineSeries(Shape):
    """s(t) = Σ_k c_k cos(k·frequency·t), of which `half_periods` fit into the length."""

    half_periods: int = field(kw_only=True)

    @property
    def frequency(self) -> float:
        return self.half_periods * math.pi / self.length

    @property
    def rate(self) -> float:
        return self.frequency * (len(self.coefficients) - 1)

    @property
    def mean(self) -> float:
        return self.coefficients[0] if self.half_periods else math.fsum(self.coefficients)

    def evaluate(self, times: ArrayLike) -> Reals:
        return np.asarray(np.cos(self._list_angles(times)) @ self.coefficients)

    def integrate(self, times: Reals) -> Reals:
        return np.asarray(times * (np.sinc(self._list_angles(times) / math.pi) @ self.coefficients))

    def expand(self, time: float, step: float, count: int) -> Reals:
        # Each derivative advances a cosine by a quarter of a turn.
        advances = np.arange(count)[:, None] * (math.pi / 2)
        waves = np.cos(self._list_angles(time) + advances)
        return np.asarray((self._expand_exponentials(step, count) * waves) @ self.coefficients)

    def bound_expansion(self, step: float, count: int) -> Reals:
        return np.asarray(self._expand_exponentials(abs(step), count) @ np.abs(self.coefficients))

    def find_delay(self, other: Shape) -> float | None:
        # Half a period later, every odd harmonic has changed its sign.
        shifted = tuple((-1) ** k * c for k, c in enumerate(self.coefficients))
        if self.half_periods and other == replace(self, coefficients=shifted):
            return math.pi / self.frequency
        return super().find_delay(other)

    def _list_angles(self, times: ArrayLike) -> Reals:
        """k·frequency·t, with the harmonics k along a last axis."""
        angles = self.frequency * np.asarray(times, dtype=float)
        return np.asarray(np.multiply.outer(angles, np.arange(len(self.coefficients))))

    def _expand_exponentials(self, step: float, count: int) -> Reals:
        """(k·frequency·step)ᵐ/m!, with a row for each m and a column for each harmonic k."""
        factors = self._list_angles(step / np.maximum(np.arange(count), 1))
        factors[:1] = 1
        return np.cumprod(factors, axis=0, dtype=np.float64)


@dataclass(frozen=True)
class ChebyshevSeries(Shape):
    """s(t) = Σ_k c_k T_k(x), where x = 2t/length − 1. Its bounds rest on |T_k(x)| ≤ 1."""

    @classmethod
    def fit(cls, function: Callable[[Reals], ArrayLike]) -> ChebyshevSeries:
        """The series that equals a smooth function of 0 ≤ t ≤ 1, to rounding.

        Raises:
            ValueError: If the function is not finite, or not smooth enough for that.

        Examples:
            >>> decay = ChebyshevSeries.fit(lambda t: np.exp(-t))
            >>> round(decay.mean + math.exp(-1), 12)
            1.0
        """
        # Twice the highest degree is sampled, so that the upper half shows whether it converged.
        angles = np.linspace(0, 2 * math.pi, 4 * _HIGHEST_DEGREE, endpoint=False)
        times = (1 + np.cos(angles)) / 2
        values = np.broadcast_to(np.asarray(function(times), dtype=float), times.shape)
        if not np.isfinite(values).all():
            raise ValueError("a shape must be finite from t = 0 to 1")
        coefficients = 2 * np.fft.rfft(values).real / len(values)
        coefficients[0] /= 2
        significant = chebyshev.chebtrim(coefficients, _COEFFICIENT_NOISE * abs(values).max())
        if len(significant) > _HIGHEST_DEGREE + 1:
            rule = f"a shape must be smooth enough for a series of degree {_HIGHEST_DEGREE}"
            raise ValueError(f"{rule}: cut it into pieces, with an end at every kink")
        return cls(tuple(significant.tolist()))

    @property
    def rate(self) -> float:
        return _find_rate_in_x(self.coefficients) * 2 / self.length

    @property
    def mean(self) -> float:
        return float(self.integrate(np.array(self.length))) / self.length

    def evaluate(self, times: ArrayLike) -> Reals:
        return np.asarray(chebyshev.chebval(self._to_x(times), self.coefficients))

    def integrate(self, times: Reals) -> Reals:
        area = chebyshev.chebint(self.coefficients, lbnd=-1, scl=self.length / 2)
        return np.asarray(chebyshev.chebval(self._to_x(times), area))

    def expand(self, time: float, step: float, count: int) -> Reals:
        angle = math.acos(min(max(float(self._to_x(time)), -1.0), 1.0))
        polynomials = np.cos(angle * np.arange(len(self.coefficients)))
        return self._scale_to_step(_differentiate(self.coefficients) @ polynomials, step, count)

    def bound_expansion(self, step: float, count: int) -> Reals:
        bounds = abs(_differentiate(self.coefficients)).sum(axis=1)
        return self._scale_to_step(bounds, abs(step), count)

    def _to_x(self, times: ArrayLike) -> Reals:
        return np.asarray(2 * np.asarray(times, dtype=float) / self.length - 1)

    def _scale_to_step(self, terms: Reals, step: float, count: int) -> Reals:
        """From a Taylor series in x to `count` terms of one in t/step."""
        kept = terms[:count]
        scaled = np.zeros(count)
        scaled[: len(kept)] = kept * (2 * step / self.length) ** np.arange(len(kept))
        return scaled


@functools.lru_cache(maxsize=256)
def _differentiate(coefficients: tuple[float, ...]) -> Reals:
    """Row m holds the Chebyshev series of (dᵐs/dxᵐ)/m!."""
    rows = np.zeros((len(coefficients), len(coefficients)))
    rows[0] = coefficients
    for order in range(1, len(rows)):
        rows[order, :-1] = chebyshev.chebder(rows[order - 1]) / order
    return rows


@functools.lru_cache(maxsize=256)
def _find_rate_in_x(coefficients: tuple[float, ...]) -> float:
    """The largest (bound on |dᵐs/dxᵐ| / bound on |s|)^(1/m), in logarithms as m! overflows."""
    height, *bounds = abs(_differentiate(coefficients)).sum(axis=1)
    rates = (
        math.exp((math.log(bound / height) + math.lgamma(order + 1)) / order)
        for order, bound in enumerate(bounds, start=1)
        if bound
    )
    return max(rates, default=0.0)


FLAT = CosineSeries((1.0,), half_periods=0)
