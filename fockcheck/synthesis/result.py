"""The answer to a request for a pulse sequence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expression import Expression
from fockcheck.algebra.scalars.printing import language_text
from fockcheck.synthesis.targets import Matrix
from fockcheck.verify.evidence import optional_text
from meanfield.support.layout import Block, Table
from meanfield.support.results import Result

_THEN = " then "


class Goal(NamedTuple):
    """What a sequence was found for: an operator, or a matrix on all the logical qubits."""

    target: Expression | Matrix
    encoding: Encoding


@dataclass(frozen=True)
class Synthesis(Result):
    """A sequence for the target, or the reason that there is none.

    Attributes:
        reachable: Whether pulses make the target. None if a target in floating point is missed so
            narrowly that rounding may be the cause.
        reason: Why the sequence is the shortest, or what is known of that; or why there is none.
        sequence: The pulses in time order, as text of the pulse language. It is "1" if no pulse
            is needed, and None unless the target is reachable.
        pulses: Their number.
        lower_bound: A number of pulses that no sequence can undercut. None unless `proved`.
        proved: Whether the verifier has shown that the sequence is `scalar` times the target,
            wherever nothing in `nonzero` vanishes.
        scalar: That sympy number, if it was computed.
        nonzero: The text of each number that the proof assumes is not zero.
        error: For a fit in floating point, its distance to the target in the operator norm, after
            matching the scale and the phase. Otherwise None.
        operator: The text of `sequence`, read back as an expression.
        qubits: For a circuit, the logical qubit for the name of each of Cirq's. Otherwise None.
    """

    reachable: bool | None
    reason: str
    sequence: str | None = None
    pulses: int | None = None
    lower_bound: int | None = None
    proved: bool = False
    scalar: Any = None
    nonzero: tuple[str, ...] = ()
    error: float | None = None
    operator: Expression | None = field(default=None, compare=False, repr=False)
    qubits: dict[str, int] | None = field(default=None, hash=False)
    _goal: Goal | None = field(default=None, compare=False, repr=False)

    @property
    def minimal(self) -> bool | None:
        """True if no sequence is shorter; None if that is not known."""
        return True if self.pulses is not None and self.pulses == self.lower_bound else None

    def __str__(self) -> str:
        if self.sequence is None:
            lines = [f"{self._heading()}: {self.reason}."]
        else:
            pulses = self.sequence.replace(_THEN, " then\n  ")
            lines = [f"{self._heading()}:", "", f"  {pulses}", "", *self._list_guarantees()]
        if self.qubits:
            places = ", ".join(" is ".join(row) for row in self._list_qubits())
            lines.append(f"In the circuit, {places}.")
        return "\n".join(lines)

    def _lay_out(self) -> list[Block]:
        blocks: list[Block]
        if self.sequence is None:
            blocks = [Table([(self._heading(), f"{self.reason}.")])]
        elif not self.pulses:
            blocks = [Table([(self._heading(), self.sequence)]), *self._list_guarantees()]
        else:
            steps = enumerate(self.sequence.split(_THEN), start=1)
            rows = [(str(step), pulse) for step, pulse in steps]
            table = Table(rows, header=("step", "pulse"), caption=self._heading())
            blocks = [table, *self._list_guarantees()]
        if self.qubits:
            blocks.append(Table(self._list_qubits(), caption="In the circuit"))
        return blocks

    def _heading(self) -> str:
        if self.sequence is None:
            return "Undecided" if self.reachable is None else "Out of reach"
        return "1 pulse" if self.pulses == 1 else f"{self.pulses} pulses"

    def _list_guarantees(self) -> list[str]:
        """Sentences on how well the sequence makes the target, and on whether it is shortest."""
        if not self.proved:
            accuracy = f"Approximate: within {self.error:.1e} of the target, up to a phase."
        elif self.scalar is None:
            accuracy = "Proved to be the target, up to a scalar."
        else:
            accuracy = f"Proved to be the target, times {language_text(self.scalar)}."
        assumptions = [f"It needs: assume {condition} != 0" for condition in self.nonzero]
        return [accuracy, *assumptions, f"{self.reason[0].upper()}{self.reason[1:]}."]

    def _list_qubits(self) -> list[tuple[str, str]]:
        return [(name, f"qubit {number}") for name, number in (self.qubits or {}).items()]

    def to_dict(self) -> dict[str, Any]:
        return {
            "reachable": self.reachable,
            "pulses": self.pulses,
            "sequence": self.sequence,
            "reason": self.reason,
            "minimal": self.minimal,
            "lower_bound": self.lower_bound,
            "proved": self.proved,
            "scalar": optional_text(self.scalar),
            "nonzero": list(self.nonzero),
            "error": self.error,
            "qubits": self.qubits,
        }


def sequence_text(drives: Sequence[str]) -> str:
    """The h of each pulse, in operator order, as a sequence in time order."""
    return _THEN.join(f"pulse({drive})" for drive in reversed(drives)) or "1"
