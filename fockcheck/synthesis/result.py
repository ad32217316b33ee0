"""The answer to a request for a pulse sequence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fockcheck.algebra.expression import Expression
from fockcheck.algebra.scalars.printing import language_text
from fockcheck.verify.verdict import optional_text
from meanfield.support.results import Result


@dataclass(frozen=True)
class Synthesis(Result):
    """A sequence for the target, or the reason that there is none.

    `sequence` is text of the pulse language, and `operator` is that text read back. If `proved`,
    the verifier has shown that it is `scalar` times the target wherever nothing in `nonzero`
    vanishes. Otherwise the target was in floating point, and `error` is the distance to it in the
    operator norm, after matching the phase. No sequence has fewer than `lower_bound` pulses.

    `reachable` is None if a floating-point target is missed so narrowly that rounding may be the
    cause. For a circuit, `qubits` gives the logical qubit for the name of each of Cirq's.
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

    @property
    def minimal(self) -> bool | None:
        """True if no sequence is shorter; None if that is not known."""
        return True if self.pulses is not None and self.pulses == self.lower_bound else None

    def __str__(self) -> str:
        if not self.qubits:
            return self._answer()
        places = ", ".join(f"{name} is qubit {number}" for name, number in self.qubits.items())
        return f"{self._answer()}\nIn the circuit, {places}."

    def _answer(self) -> str:
        if self.sequence is None:
            return f"{'Undecided' if self.reachable is None else 'Out of reach'}: {self.reason}."
        lines = [f"{self.pulses} pulse{'s' * (self.pulses != 1)}:", ""]
        lines += ["  " + self.sequence.replace(" then ", " then\n  "), ""]
        if not self.proved:
            lines.append(f"Approximate: within {self.error:.1e} of the target, up to a phase.")
        elif self.scalar is None:
            lines.append("Proved to be the target, up to a scalar.")
        else:
            lines.append(f"Proved to be the target, times {language_text(self.scalar)}.")
        lines += (f"It needs: assume {condition} != 0" for condition in self.nonzero)
        return "\n".join([*lines, f"{self.reason[0].upper()}{self.reason[1:]}."])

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
    return " then ".join(f"pulse({drive})" for drive in reversed(drives)) or "1"
