"""The rules that single values of a device obey. Each check returns the value in a plain type."""

from __future__ import annotations

import cmath
import difflib
import numbers
import reprlib
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

import numpy as np

from meanfield.errors import InputError

T = TypeVar("T")

# Squares and sums of parameters must stay far from the overflow of a float.
LARGEST = 1e100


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


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def check_integer(key: str, value: Any, *, least: int) -> int:
    is_integer = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not is_integer or not least <= int(value) < 2**63:
        raise refuse(key, f"a whole number from {least} to 2^63 - 1", value)
    return int(value)


def check_real(key: str, value: Any) -> float:
    number: Any = value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        hint = "Write a number, without quotes or arithmetic." if isinstance(value, str) else ""
        raise refuse(key, "a real number", value, hint)
    if not abs(number) < LARGEST:
        raise refuse(key, f"finite (under {LARGEST:g} in size)", value)
    return float(value)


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
    elif isinstance(value, numbers.Complex) and not isinstance(value, bool):
        number = complex(check_real(key, value.real), check_real(key, value.imag))
    else:
        remedy = "Write 0.5, {re = 0.3, im = 0.4} or {abs = 0.5, phase = 0.9}."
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
