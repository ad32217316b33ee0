"""A scalar as the sympy expression that a person would write.

A scalar holds cos x as (eⁱˣ + e⁻ⁱˣ)/2, and cos(π/7) as a sum of roots of unity. Here they become
sines and cosines again.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import sympy

from fockcheck.algebra.scalars.atoms import (
    CONJUGATE,
    Exponential,
    ImaginaryUnit,
    Pi,
    Prime,
    Radical,
    Turn,
    Variable,
)
from fockcheck.algebra.scalars.elementary import (
    conjugate,
    cos,
    exponent_of,
    imaginary_part,
    is_real,
    real_part,
)
from fockcheck.algebra.scalars.enclosure import rough_enclosure
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.ring import (
    HALF,
    IMAGINARY,
    PI,
    SQRT_HALF,
    UNIT,
    Atom,
    Monomial,
    Scalar,
    is_symbolic,
    rational,
    sort_key,
)
from fockcheck.algebra.scalars.simplification import estimate, guess_fraction, polar_form, simplify
from fockcheck.algebra.scalars.vanishing import is_phase
from fockcheck.limits import remembered

# Beyond these, sympy is kept from evaluating, which could take it any length of time.
_LARGEST_EVALUATED_ARGUMENT = 2**1000
_HIGHEST_EVALUATED_ROOT = 1000
# A real constant is tried as each of these times one cosine.
_COSINE_MULTIPLES = [
    base * k for base in (rational(1), SQRT_HALF) for k in (1, 2, HALF, Fraction(1, 4))
]


@remembered
def to_sympy(value: Scalar) -> Any:
    """The scalar as a sympy expression, with opposite phases paired into cosines and sines."""
    value = simplify(value)
    divisors = {atom for atom, e in value.factors() if e < 0 and isinstance(atom, Radical)}
    parts = value.collect(divisors.__contains__)
    return sympy.Add(*(_waves(numerator) * _monomial(over) for over, numerator in parts.items()))


def _waves(value: Scalar) -> Any:
    """By a·eⁱˣ + b·e⁻ⁱˣ = (a + b)·cos x + i(a − b)·sin x."""
    waves = value.collect(lambda atom: is_phase(atom) or _is_mixed_exponential(atom))
    if not all(is_real(IMAGINARY * exponent_of(wave)) for wave in waves):
        waves = value.collect(is_phase)
    terms = []
    for wave in sorted(waves, key=sort_key):
        opposite = frozenset((atom, -exponent) for atom, exponent in wave)
        if wave == UNIT or opposite not in waves:
            terms.append(_amplitude(waves[wave]) * _monomial(wave))
        elif sort_key(wave) > sort_key(opposite):
            angle = _argument(-IMAGINARY * exponent_of(wave))
            terms.append(_amplitude(waves[wave] + waves[opposite]) * sympy.cos(angle))
            terms.append(_amplitude((waves[wave] - waves[opposite]) * IMAGINARY) * sympy.sin(angle))
    return sympy.Add(*terms)


def _amplitude(value: Scalar) -> Any:
    parts = value.collect(is_symbolic)
    return sympy.Add(*(_constant(c) * _monomial(monomial) for monomial, c in parts.items()))


def _constant(value: Scalar) -> Any:
    """In polar form where that is simpler, and otherwise as its real and imaginary parts."""
    has_turn = any(isinstance(atom, Turn) for atom, _ in value.factors())
    if (has_turn or len(value.terms) > 1) and (polar := polar_form(value)):
        modulus, turns = polar
        if has_turn or modulus.as_fraction():
            return _plain(modulus) * sympy.exp(2 * sympy.pi * sympy.I * sympy.Rational(turns))
    if not has_turn:
        return _plain(value)
    return _real_constant(real_part(value)) + sympy.I * _real_constant(imaginary_part(value))


def _real_constant(value: Scalar) -> Any:
    """One cosine or sine if it is one; else a sum, by Re(c·eⁱᵃ) = Re c cos a − Im c sin a."""
    if (cosine := _as_one_cosine(value)) is not None:
        return cosine
    terms = []
    for turn, c in value.collect(lambda atom: isinstance(atom, Turn)).items():
        share = 2 * sum((exponent for _, exponent in turn), Fraction())
        terms += _scaled_cosines(real_part(c), share)
        terms += _scaled_cosines(imaginary_part(c), share + HALF)
    return sympy.Add(*terms)


def _as_one_cosine(value: Scalar) -> Any:
    """The value as k·cos(π·share), guessed in floats and confirmed exactly; or else None."""
    if not (number := estimate(value)):
        return None
    for multiple in _COSINE_MULTIPLES:
        ratio = number.real / (estimate(multiple) or 1).real
        share = guess_fraction(math.acos(ratio) / math.pi) if abs(ratio) < 1 else None
        if share and is_zero(value - multiple * cos(PI * share)):
            return _plain(multiple) * _cosine(share)
    return None


def _scaled_cosines(coefficient: Scalar, share: Fraction) -> list[Any]:
    """coefficient·cos(π·share), with √2 = 2cos(π/4) folded in so that like terms meet."""
    terms = []
    for monomial, c in coefficient.terms.items():
        shifts = [Fraction()]
        if (Prime(2), HALF) in monomial and share.denominator % 8 == 0:
            # 2·cos(π/4)·cos x = cos(x + π/4) + cos(x − π/4)
            monomial -= {(Prime(2), HALF)}
            shifts = [Fraction(1, 4), Fraction(-1, 4)]
        terms += [sympy.Rational(c) * _monomial(monomial) * _cosine(share + s) for s in shifts]
    return terms


def _cosine(share: Fraction) -> Any:
    """cos(π·share) with an angle of at most π/4, which sympy must not turn into nested roots."""
    share = abs((share + 1) % 2 - 1)
    if share > HALF:
        return -_cosine(1 - share)
    function = sympy.cos
    if share > Fraction(1, 4):
        function = sympy.sin
        share = HALF - share
    return function(sympy.pi * sympy.Rational(share), evaluate=share.denominator in (1, 4, 6))


def _plain(value: Scalar) -> Any:
    return sympy.Add(*(sympy.Rational(c) * _monomial(m) for m, c in value.terms.items()))


def _monomial(monomial: Monomial) -> Any:
    sort_key(monomial)  # Refuses what is nested so deeply that its text would not fit in memory.
    # The parts of exp(cos(a)) are complex one by one, and read well only together.
    mixed = frozenset(factor for factor in monomial if _is_mixed_exponential(factor[0]))
    factors = [_power(*factor) for factor in monomial - mixed]
    if mixed:
        factors.append(sympy.exp(_argument(exponent_of(mixed))))
    return sympy.Mul(*factors)


def _is_mixed_exponential(atom: Atom) -> bool:
    """Whether it is exp(z) for a z that is neither real nor imaginary."""
    return isinstance(atom, Exponential) and not is_real(atom.argument) and not is_phase(atom)


class Unevaluated(sympy.UnevaluatedExpr):  # type: ignore[misc]
    """A number that sympy must not evaluate. A cosine takes as many digits as its angle has."""

    is_number = False

    def _eval_evalf(self, precision: int) -> None:
        return None


def _argument(value: Scalar) -> Any:
    """The argument of exp, cos or sin."""
    constants = value.collect(is_symbolic).values()
    intervals = (rough_enclosure(constant) for constant in constants)
    is_modest = all(x is not None and abs(x).b < _LARGEST_EVALUATED_ARGUMENT for x in intervals)
    return to_sympy(value) if is_modest else Unevaluated(to_sympy(value))


def _power(atom: Atom, fraction: Fraction) -> Any:
    exponent = sympy.Rational(fraction)
    match atom:
        case ImaginaryUnit():
            return sympy.I
        case Prime(prime):
            return _root(sympy.Integer(prime), exponent)
        case Turn():
            return sympy.exp(2 * sympy.pi * sympy.I * exponent)
        case Pi():
            return sympy.pi**exponent
        case Variable(name):
            return sympy.Symbol(name, real=True) ** exponent
        case Exponential(argument):
            return sympy.exp(_argument(argument * fraction))
        case Radical(base, cut) if cut == CONJUGATE:
            return sympy.conjugate(_root(to_sympy(conjugate(base)), exponent), evaluate=False)
        case Radical(base):
            return _root(to_sympy(base), exponent)


def _root(base: Any, exponent: Any) -> Any:
    """sympy takes a high root of a whole number by way of its power to the numerator."""
    is_modest = exponent.q <= _HIGHEST_EVALUATED_ROOT
    return base**exponent if is_modest else Unevaluated(sympy.Pow(base, exponent, evaluate=False))
