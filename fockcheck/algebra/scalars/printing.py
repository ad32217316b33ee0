"""Scalars as sympy expressions, as text that sympy reads, and as text of the pulse language."""

from __future__ import annotations

import builtins
import keyword
import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from fockcheck.algebra.scalars.atoms import (
    Atom,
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
from fockcheck.algebra.scalars.enclosure import PRECISIONS, enclosures
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.ring import (
    HALF,
    IMAGINARY,
    PI,
    SQRT_HALF,
    UNIT,
    Monomial,
    Scalar,
    is_symbolic,
    rational,
    sort_key,
)
from fockcheck.algebra.scalars.simplification import estimate, guess_fraction, polar_form, simplify
from fockcheck.algebra.scalars.vanishing import is_phase
from fockcheck.limits import remembered

_LARGEST_EVALUATED_ARGUMENT = 2**1000
_HIGHEST_EVALUATED_ROOT = 1000
_COSINE_MULTIPLES = [
    base * k for base in (rational(1), SQRT_HALF) for k in (1, 2, HALF, Fraction(1, 4))
]


@remembered
def to_sympy(value: Scalar) -> Any:
    """The scalar as a sympy expression, with opposite phases paired into cosines and sines."""
    value = simplify(value)
    divisors = {atom for atom, e in value.factors() if e < 0 and isinstance(atom, Radical)}
    parts = value.collect(divisors.__contains__)
    return sympy.Add(*(_waves(above) * _monomial(below) for below, above in parts.items()))


def _waves(value: Scalar) -> Any:
    waves = value.collect(lambda atom: is_phase(atom) or _is_tangled(atom))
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
    number = estimate(value)
    for multiple in _COSINE_MULTIPLES if number else ():
        ratio = (number or 0).real / (estimate(multiple) or 1).real
        share = guess_fraction(math.acos(ratio) / math.pi) if abs(ratio) < 1 else None
        if share and is_zero(value - multiple * cos(PI * share)):
            return _plain(multiple) * _cosine(share)
    terms = []
    for turn, c in value.collect(lambda atom: isinstance(atom, Turn)).items():
        share = 2 * sum((exponent for _, exponent in turn), Fraction())
        terms += _scaled_cosines(real_part(c), share)
        terms += _scaled_cosines(imaginary_part(c), share + HALF)
    return sympy.Add(*terms)


def _scaled_cosines(coefficient: Scalar, share: Fraction) -> list[Any]:
    """coefficient·cos(π·share), with √2 = 2cos(π/4) folded in so that like terms meet."""
    terms = []
    for monomial, c in coefficient.terms.items():
        shifts = [Fraction()]
        if (Prime(2), HALF) in monomial and share.denominator % 8 == 0:
            monomial, shifts = monomial - {(Prime(2), HALF)}, [HALF / 2, -HALF / 2]
        terms += [sympy.Rational(c) * _monomial(monomial) * _cosine(share + s) for s in shifts]
    return terms


def _cosine(share: Fraction) -> Any:
    """cos(π·share) with an angle of at most π/4, which sympy must not turn into nested roots."""
    share = abs((share + 1) % 2 - 1)
    if share > HALF:
        return -_cosine(1 - share)
    function = sympy.cos
    if share > Fraction(1, 4):
        function, share = sympy.sin, HALF - share
    return function(sympy.pi * sympy.Rational(share), evaluate=share.denominator in (1, 4, 6))


def _plain(value: Scalar) -> Any:
    return sympy.Add(*(sympy.Rational(c) * _monomial(m) for m, c in value.terms.items()))


def _monomial(monomial: Monomial) -> Any:
    sort_key(monomial)  # Refuses what is nested so deeply that its text would not fit in memory.
    # The parts of exp(cos(a)) are complex one by one, and read well only together.
    tangled = frozenset(factor for factor in monomial if _is_tangled(factor[0]))
    powers = (_power(*factor) for factor in monomial - tangled)
    return sympy.Mul(*powers, *([sympy.exp(_argument(exponent_of(tangled)))] if tangled else []))


def _is_tangled(atom: Atom) -> bool:
    return isinstance(atom, Exponential) and not is_real(atom.argument) and not is_phase(atom)


class _Huge(sympy.UnevaluatedExpr):  # type: ignore[misc]
    """A number that sympy must not evaluate. A cosine takes as many digits as its angle has."""

    is_number = False

    def _eval_evalf(self, precision: int) -> None:
        return None


def _argument(value: Scalar) -> Any:
    """The argument of exp, cos or sin."""
    constants = value.collect(is_symbolic).values()
    intervals = (next(enclosures(constant, PRECISIONS[:1]), None) for constant in constants)
    is_modest = all(x is not None and abs(x).b < _LARGEST_EVALUATED_ARGUMENT for x in intervals)
    return to_sympy(value) if is_modest else _Huge(to_sympy(value))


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
        case Radical(base, -1):
            return sympy.conjugate(_root(to_sympy(conjugate(base)), exponent), evaluate=False)
        case Radical(base):
            return _root(to_sympy(base), exponent)


def _root(base: Any, exponent: Any) -> Any:
    """sympy takes a high root of a whole number by way of its power to the numerator."""
    is_modest = exponent.q <= _HIGHEST_EVALUATED_ROOT
    return base**exponent if is_modest else _Huge(sympy.Pow(base, exponent, evaluate=False))


class _Printer(StrPrinter):  # type: ignore[misc]
    """Prints through Decimal, as Python refuses to turn very long integers into text."""

    def _print__Huge(self, argument: Any) -> str:
        return f"({self._print(argument.args[0])})"

    def _print_Integer(self, number: Any) -> str:
        return str(Decimal(number.p))

    def _print_Rational(self, number: Any) -> str:
        return f"{Decimal(number.p)}/{Decimal(number.q)}"


class _SympyPrinter(_Printer):
    def _print_Symbol(self, symbol: Any) -> str:
        """sympy would read a bare `gamma` as its function, and `lambda` not at all."""
        name = str(symbol.name)
        taken = keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
        return f"Symbol({name!r})" if taken else name


class _LanguagePrinter(_Printer):
    def _print_Abs(self, call: Any) -> str:
        return f"sqrt(({self._print(call.args[0])})^2)"

    def _print_conjugate(self, call: Any) -> str:
        return f"dag({self._print(call.args[0])})"

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"


def sympy_text(expression: Any) -> str:
    """Text that `sympy.sympify` reads back."""
    return str(_SympyPrinter().doprint(expression))


def language_text(expression: Any) -> str:
    """Text that a `.pulse` file reads back."""
    return str(_LanguagePrinter().doprint(expression)).replace("**", "^")


def scalar_text(value: Scalar) -> str:
    return language_text(to_sympy(value))


def combination_text(terms: list[tuple[Scalar, str]], *, most: int | None = None) -> str:
    """`2*L[1] - R[1]` from coefficients and names; an empty name is the identity."""
    pieces = []
    for scalar, name in terms[:most]:
        coefficient = to_sympy(scalar)
        is_negative = coefficient.could_extract_minus_sign() and (name or not coefficient.is_Add)
        size = -coefficient if is_negative else coefficient
        text = language_text(size)
        if name:
            text = name if size == 1 else f"({text})*{name}" if size.is_Add else f"{text}*{name}"
        elif text.startswith("-"):
            is_negative, text = True, text[1:]
        pieces.append(f"- {text}" if is_negative else f"+ {text}")
    if most is not None and len(terms) > most:
        pieces.append(f"+ … ({len(terms) - most} more terms)")
    joined = " ".join(pieces) or "+ 0"
    return joined[2:] if joined.startswith("+") else f"-{joined[2:]}"
