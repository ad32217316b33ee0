"""Families of operators that take wires or qubits in square brackets."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from fockcheck.algebra.expression import Expression, Operand, as_expression, as_fraction
from fockcheck.limits import MAX_WIRES
from meanfield.support.errors import InputError

# An error repeats a wrong index only if it is short enough to read.
_LARGEST_INDEX_SHOWN = 10**9


@dataclass(frozen=True, repr=False)
class Family:
    """Such as `L`, `H` or `RZ(theta)`: an operator once it is given `size` wires or qubits."""

    name: str
    unit: Literal["wire", "qubit"]
    size: int
    build: Callable[..., Expression]

    # Python would otherwise iterate by calling __getitem__ with 0, 1, …
    __iter__ = None

    def __getitem__(self, key: Operand) -> Expression:
        keys = key if type(key) is tuple else (key,)
        indices = [read_index(index, self.unit) for index in keys]
        if len(indices) != self.size or len(set(indices)) != self.size:
            wanted = f"one {self.unit}" if self.size == 1 else f"{self.size} different {self.unit}s"
            raise InputError(f"{self.name} takes {wanted}; got {indices}", f"Write {self.example}.")
        return self.build(*indices)

    @property
    def example(self) -> str:
        return f"{self.name}[{','.join(str(k + 1) for k in range(self.size))}]"

    def __repr__(self) -> str:
        return f"<operators such as {self.example}>"


def read_index(index: Operand, unit: str, *, last: int = MAX_WIRES, remedy: str = "") -> int:
    """The whole number from 1 to `last` that names a wire or a qubit."""
    remedy = remedy or f"{unit.capitalize()}s count from 1 to {last}."
    if type(index) in (int, Fraction):
        value = index
    else:
        value = as_fraction(as_expression(index), f"a {unit}", remedy)
    if value.denominator != 1 or not 1 <= value <= last:
        is_short = max(abs(value), value.denominator) < _LARGEST_INDEX_SHOWN
        shown = value if is_short else "of that number"
        raise InputError(f"there is no {unit} {shown}", remedy)
    return int(value)
