"""What a set of gates generates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Operand, merge_facts
from fockcheck.algebra.groups.structure import GroupStructure
from fockcheck.algebra.registers import choose_encoding
from fockcheck.language.expressions import read_operand
from fockcheck.limits import DEFAULT_MAX_STEPS, work_limit
from meanfield.support.errors import InputError
from meanfield.support.layout import Block, Table
from meanfield.support.results import Result

_NOT_UNIVERSAL = "not universal"


@dataclass(frozen=True)
class Group(Result):
    """The products of some gates on the code space, with scalars disregarded.

    Attributes:
        qubits: The number of logical qubits.
        order: The number of different products; None if there are infinitely many.
        is_clifford: Whether all are Clifford gates.
        dimension: The number of continuous parameters of the products themselves. Fixed gates
            give 0, even if their products are dense.
    """

    qubits: int
    order: int | None
    is_clifford: bool
    dimension: int

    def __str__(self) -> str:
        if self.order is not None:
            return f"{self._size_text()}, so {_NOT_UNIVERSAL}. {self._clifford_text()}."
        if not self.dimension:
            return f"{self._size_text()}. {self._clifford_text()}."
        return f"{self._size_text()}: {self._reach_text()}."

    def _lay_out(self) -> list[Block]:
        rows = [("size", self._size_text())]
        if self.order is not None:
            rows += [("reach", _NOT_UNIVERSAL), ("Clifford", self._clifford_text())]
        elif not self.dimension:
            rows.append(("Clifford", self._clifford_text()))
        else:
            rows.append(("reach", self._reach_text()))
        return [Table(rows)]

    def _size_text(self) -> str:
        if self.order is not None:
            return f"A finite group of {self.order} gates"
        if not self.dimension:
            return "An infinite group with no continuous parameter"
        return f"A continuous group of dimension {self.dimension}"

    def _clifford_text(self) -> str:
        return "All are Clifford gates" if self.is_clifford else "Not all are Clifford gates"

    def _reach_text(self) -> str:
        """How a continuous group compares with SU(n), whose dimension is n² − 1."""
        states = 2**self.qubits
        full_dimension = states**2 - 1
        if self.dimension == full_dimension:
            return f"it holds every gate of SU({states})"
        return f"every gate of SU({states}) would take {full_dimension}"

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def generate_group(
    gates: Sequence[Operand | str],
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Group:
    """Find exactly which group some gates generate on the code space.

    Args:
        gates: Expressions, or their texts. One with symbols stands for its whole family. In the
            parity encoding single pulses may be listed: their products of even length count.
        wires: The number of wires. It is needed for text and for a logical gate, unless an
            `Encoding` gives it. Otherwise it is by default the last wire that is named.
        encoding: "parity", "tetron" or an `Encoding`.
        max_steps: The limit on the steps of exact arithmetic.

    Returns:
        The group's order and dimension, and whether it holds Clifford gates alone.

    Raises:
        InputError: If `gates` is no list, if one of them cannot be read or is no gate on the code
            space, if the work passes a limit, or if the group is shown neither finite nor infinite.

    Examples:
        >>> generate_group(["H[1]", "S[1]"], wires=2).order
        24
    """
    if isinstance(gates, str) or not isinstance(gates, Sequence):
        raise InputError("the gates come as a list", "Write [H[1], S[1]].")
    operands = (read_operand(gate, wires, encoding, max_steps) for gate in gates)
    expressions = [expression for expression, _ in operands]
    facts = merge_facts(expression.facts for expression in expressions)
    code = choose_encoding(facts, wires, encoding)
    with work_limit(max_steps):
        group = GroupStructure(expressions, code)
        return Group(code.qubits, group.order, group.is_clifford, group.dimension)
