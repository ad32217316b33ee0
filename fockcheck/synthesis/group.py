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
from meanfield.support.results import Result


@dataclass(frozen=True)
class Group(Result):
    """The products of some gates on `qubits` logical qubits, with scalars disregarded.

    `order` is None if there are infinitely many. `dimension` counts the continuous parameters of
    the products themselves: fixed gates give 0, even if their products are dense.
    """

    qubits: int
    order: int | None
    is_clifford: bool
    dimension: int

    def __str__(self) -> str:
        clifford = "All are Clifford gates." if self.is_clifford else "Not all are Clifford gates."
        if self.order is not None:
            return f"A finite group of {self.order} gates, so not universal. {clifford}"
        if not self.dimension:
            return f"An infinite group with no continuous parameter. {clifford}"
        full = 4**self.qubits - 1
        reach = f"every gate of SU({2**self.qubits})"
        extent = f"it holds {reach}" if self.dimension == full else f"{reach} would take {full}"
        return f"A continuous group of dimension {self.dimension}: {extent}."

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def generate_group(
    gates: Sequence[Operand | str],
    *,
    wires: int | None = None,
    encoding: str | Encoding = "parity",
    max_steps: int = DEFAULT_MAX_STEPS,
) -> Group:
    """The group of these gates on the code space, exactly. A gate with symbols is a family.

    In the parity encoding single pulses may be listed: their products of even length count.

    >>> generate_group(["H[1]", "S[1]"], wires=2).order
    24
    """
    if isinstance(gates, str) or not isinstance(gates, Sequence):
        raise InputError("the gates come as a list", "Write [H[1], S[1]].")
    expressions = [read_operand(gate, wires, encoding, max_steps)[0] for gate in gates]
    code = choose_encoding(merge_facts(e.facts for e in expressions), wires, encoding)
    with work_limit(max_steps):
        group = GroupStructure(expressions, code)
        return Group(code.qubits, group.order, group.is_clifford, group.dimension)
