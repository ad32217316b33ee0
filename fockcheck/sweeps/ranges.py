"""The text of one axis, such as `mu=-3:3:61`, as a key and its values."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from fockcheck.sweeps.grid import MAX_POINTS, Value, is_whole, resolve_key
from meanfield.support.checks import LARGEST
from meanfield.support.errors import InputError

_FORMS = "Write KEY=A,B,C, or KEY=FIRST:LAST:COUNT, or KEY=FIRST:LAST:COUNT:log."
# The lengths are bounded, since a `Fraction` holds every digit of a number such as 1e999999999.
_NUMBER = re.compile(r"[+-]?(\d{1,100}(\.\d{0,200})?|\.\d{1,200})([eE][+-]?\d{1,3})?")
_SMALLEST = 1e-200  # The ratio of a range's ends must not overflow.
_GEOMETRIC_DIGITS = 12  # Fewer than a float's, so that every machine's pow gives the same grid.


def parse_axes(texts: Iterable[str]) -> dict[str, list[Value]]:
    """The `vary` of `run_sweep`. A range includes both ends, and is spaced in exact decimals.

    >>> parse_axes(["mu=0:0.3:4", "sites=4:6", "probe.boundary=box,ring"])
    {'wire.mu': [0.0, 0.1, 0.2, 0.3], 'wire.sites': [4, 5, 6], 'probe.boundary': ['box', 'ring']}
    """
    axes: dict[str, list[Value]] = {}
    for text in texts:
        name, values = split_assignment(text, _FORMS)
        if (key := resolve_key(name)) in axes:
            raise InputError(f"a key may be varied once, got {key} twice", "Join the two lists.")
        if ":" in values:
            axes[key] = _parse_range(key, values)
        else:
            axes[key] = [_parse_value(entry) for entry in values.split(",")]
    return axes


def split_assignment(text: str, remedy: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise InputError(f"this must be a name, = and a value, got {text!r}", remedy)
    return name, value


def _parse_value(text: str) -> Value:
    """A whole number, a real number, or else a word."""
    text = text.strip()
    if not _NUMBER.fullmatch(text):
        _require_ascii(text)
        return text
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def _require_ascii(text: str) -> None:
    if culprit := next((character for character in text if not character.isascii()), None):
        name = unicodedata.name(culprit, "a character").lower()
        cause = f"a value must be plain ASCII, got {name} in {text!r}"
        raise InputError(cause, "Type it again, with numbers like -0.5 or 1e-3.")


def _parse_range(key: str, text: str) -> list[Value]:
    """FIRST:LAST for whole numbers, FIRST:LAST:COUNT, or FIRST:LAST:COUNT:log."""
    _require_ascii(text)
    parts = [part.strip() for part in text.split(":")]
    is_geometric = parts[3:] == ["log"]
    numbers = _read_numbers(key, text, parts[:3] if is_geometric else parts)
    first, last = numbers[:2]
    if len(numbers) == 3:
        count = numbers[2]
    elif is_whole(key):
        count = abs(last - first) + 1
    else:
        raise InputError(f"the range of {key} needs a count of values, got {text!r}", _FORMS)
    if count.denominator != 1 or not 2 <= count <= MAX_POINTS:
        cause = f"a range must have from 2 to {MAX_POINTS} values, got {float(count):g} in {text!r}"
        raise InputError(cause, "The third number is a count, not a step: 0:1:11 steps by 0.1.")
    shares = [Fraction(step, int(count) - 1) for step in range(int(count))]
    if is_geometric:
        return _space_geometrically(key, first, last, shares)
    return _space_evenly(key, first, last, shares)


def _read_numbers(key: str, text: str, parts: list[str]) -> list[Fraction]:
    if not all(map(_NUMBER.fullmatch, parts)) or len(parts) > 3:
        raise InputError(f"the range of {key} must be made of numbers, got {text!r}", _FORMS)
    numbers = [Fraction(part) for part in parts]
    if any(number and not _SMALLEST < abs(number) < LARGEST for number in numbers):
        cause = f"a number in a range must be 0, or from {_SMALLEST:g} to {LARGEST:g} in size"
        raise InputError(f"{cause}, got {text!r}", "Choose another unit.")
    return numbers


def _space_evenly(key: str, first: Fraction, last: Fraction, shares: list[Fraction]) -> list[Value]:
    """first + (last − first)·share, rounded once. A fraction of a site is refused later."""
    values = [first + (last - first) * share for share in shares]
    if is_whole(key):
        return [int(value) if value.denominator == 1 else float(value) for value in values]
    return [float(value) for value in values]


def _space_geometrically(
    key: str, first: Fraction, last: Fraction, shares: list[Fraction]
) -> list[Value]:
    """first·(last/first)^share. Whole numbers are rounded, and their repeats dropped."""
    if first * last <= 0:
        ends = f"{float(first):g} and {float(last):g}"
        cause = f"a log range must have ends of one sign, and not 0, got {ends}"
        raise InputError(cause, "Change an end, or list the values: 0,0.01,0.1,1.")
    values = [float(first) * math.pow(last / first, share) for share in shares]
    if is_whole(key):
        return list(dict.fromkeys(map(round, values)))
    return [float(f"{value:.{_GEOMETRIC_DIGITS}g}") for value in values]
