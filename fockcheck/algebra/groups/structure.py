"""Order, dimension and Clifford property together."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.groups.dimension import find_dimension
from fockcheck.algebra.groups.generators import is_clifford, read_generators
from fockcheck.algebra.groups.order import find_order
from meanfield.support.errors import InputError


class GroupStructure:
    """Each property is worked out when it is first asked for."""

    def __init__(self, gates: Sequence[Expression], code: Encoding) -> None:
        if not gates or not code.qubits:
            raise InputError("a group needs a gate and a qubit", "List a gate, on 2 wires or more.")
        self._generators = read_generators(gates, code)
        self._qubits = code.qubits

    @cached_property
    def is_clifford(self) -> bool:
        return is_clifford(self._generators, self._qubits)

    @cached_property
    def dimension(self) -> int:
        return find_dimension(self._generators, self._qubits)

    @cached_property
    def order(self) -> int | None:
        """None if it is infinite."""
        return None if self.dimension else find_order(self._generators, self._qubits)
