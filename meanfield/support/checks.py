"""The rules that single values of a device obey. Each check returns the value in a plain type."""

from __future__ import annotations

import cmath
import decimal
import difflib
import math
import numbers
import reprlib
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory

T = TypeVar("T")

# Squares and sums of parameters must stay far from the overflow of a float.
LARGEST = 1e100

_BYTES_PER_ENTRY = 40  # Of a tuple of floats.


class KeyedError(InputError):
    """A mistake in one key, which the reader of a file can trace to its line."""

    def __init__(self, key: str, cause: str, remedy: str, *, pulse: int | None = None) -> None:
        super().__init__(cause if pulse is None else f"pulse {pulse}: {cause}", remedy)
        self.args = (key, self.cause, remedy)
        self.key = key
        self.pulse = pulse


def refuse(key: str, rule: str, value: object, remedy: str = "") -> KeyedError:
    """The error that gives the rule, then the value received."""
    shown = reprlib.repr(value.item() if isinstance(value, np.generic) else value)
    return KeyedError(key, f"{key} must be {rule}, got {shown}", remedy or f"Correct {key}.")


def suggest(word: object, known: Collection[str]) -> str:
    """A remedy that names the nearest known word, or else all of them."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(str(word).lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Choose from {', '.join(known)}."


def is_list(value: Any) -> bool:
    """Whether it holds values in order, as a list, a range, or an array of NumPy or sympy does."""
    if isinstance(value, str | bytes | Mapping | type) or not hasattr(value, "__len__"):
        return False
    return hasattr(value, "__getitem__") and getattr(value, "shape", None) != ()


def convert_number(value: Any) -> int | float | complex | None:
    """The Python number nearest to one of NumPy, sympy, mpmath, `fractions` or `decimal`.

    Every number that a user gives passes through here. None stands for what is no number: text, a
    truth value, a list, or an expression with a free symbol.

    >>> from fractions import Fraction
    >>> [convert_number(x) for x in (np.float32(0.5), Fraction(8, 2), np.array(1j), np.True_)]
    [0.5, 4, 1j, None]
    """
    if type(value) in (int, float, complex):
        return value  # type: ignore[no-any-return]
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool | np.bool_ | np.timedelta64 | np.flexible) or is_list(value):
        return None
    is_whole = isinstance(value, numbers.Rational) and value.denominator == 1
    if is_whole or (isinstance(value, decimal.Decimal) and value.as_tuple().exponent == 0):
        return int(value)
    if not (hasattr(value, "__float__") or hasattr(value, "__complex__")):
        return None
    try:
        number = complex(value)
    except OverflowError:
        return math.inf
    except (TypeError, ValueError):
        return None
    return number if number.imag else number.real


def make_plain(value: Any) -> Any:
    """A real number as Python's own. Anything else is left for the caller's own check to judge."""
    number = convert_number(value)
    return value if number is None or isinstance(number, complex) else number


def check_integer(key: str, value: Any, *, least: int) -> int:
    number = convert_number(value)
    if not isinstance(number, int) or not least <= number < 2**63:
        raise refuse(key, f"a whole number from {least} to 2^63 - 1", value, _hint_at(value))
    return number


def check_real(key: str, value: Any) -> float:
    number = convert_number(value)
    if number is None or isinstance(number, complex):
        raise refuse(key, "a real number", value, _hint_at(value))
    if not abs(number) < LARGEST:
        raise refuse(key, f"finite (under {LARGEST:g} in size)", value)
    return float(number)


def check_reals(key: str, values: Any) -> NDArray[np.float64]:
    """A real number, or an array of them of any shape."""
    is_numeric = isinstance(values, np.ndarray) and values.dtype.kind in "iuf"
    if is_numeric and np.isfinite(values).all():
        return np.asarray(values, dtype=float)
    entries = np.asarray(values, dtype=object)
    return np.reshape([check_real(key, entry) for entry in entries.flat], entries.shape)


def _hint_at(value: Any) -> str:
    """The remedy for a value that only looks like a number."""
    if symbols := getattr(value, "free_symbols", None):
        return f"Substitute a number for {', '.join(sorted(map(str, symbols)))}."
    return "Write a number, without quotes or arithmetic." if isinstance(value, str) else ""


def check_wire(value: Any, count: int) -> int:
    """One of `count` wires, from 1."""
    if (wire := check_integer("wire", value, least=1)) > count:
        raise refuse("wire", f"between 1 and wire.count ({count})", value)
    return wire


def check_not_negative(key: str, value: Any) -> float:
    if (number := check_real(key, value)) < 0:
        raise refuse(key, "zero or positive", value)
    return number


def check_complex(key: str, value: Any) -> complex:
    """A number, `{re, im}` or `{abs, phase}`. One with no imaginary part comes back a float."""
    if isinstance(value, Mapping) and value and set(value) <= {"re", "im"}:
        number = complex(check_real(key, value.get("re", 0)), check_real(key, value.get("im", 0)))
    elif isinstance(value, Mapping) and set(value) == {"abs", "phase"}:
        number = cmath.rect(check_real(key, value["abs"]), check_real(key, value["phase"]))
    elif (plain := convert_number(value)) is not None:
        number = complex(check_real(key, plain.real), check_real(key, plain.imag))
    else:
        remedy = _hint_at(value) or "Write 0.5, {re = 0.3, im = 0.4} or {abs = 0.5, phase = 0.9}."
        raise refuse(key, "a real or complex number", value, remedy)
    return number if number.imag else number.real


def check_choice(key: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        rule = "one of " + ", ".join(f'"{choice}"' for choice in choices)
        raise refuse(key, rule, value, suggest(value, choices))
    return value


def check_each(key: str, value: Any, check: Callable[[str, Any], T]) -> T | tuple[T, ...]:
    """One value, or a list of them, which comes back as a tuple."""
    if not is_list(value):
        return check(key, value)
    require_memory(_BYTES_PER_ENTRY * len(value), f"the list {key}", "Give fewer entries.")
    return tuple(check(f"{key}[{place}]", entry) for place, entry in enumerate(value, start=1))


def check_length(key: str, value: object, *, per: str, in_wire: int, wires: int) -> None:
    """A list covers one wire, and then holds for each, or all the wires one after another."""
    if isinstance(value, tuple) and len(value) not in (in_wire, in_wire * wires):
        lengths = f"{in_wire}" if wires == 1 else f"{in_wire}, or {in_wire * wires} for all wires"
        cause = f"{key} must have one entry per {per} ({lengths}), got {len(value)}"
        raise KeyedError(key, cause, f"Give a list of {in_wire} numbers.")


def store(instance: object, **values: object) -> None:
    """Put checked values into a frozen dataclass."""
    for name, value in values.items():
        object.__setattr__(instance, name, value)
