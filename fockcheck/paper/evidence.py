"""Single pieces of evidence, and the one rule that turns them into a verdict."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from fockcheck.paper.manifest import Criterion
from fockcheck.paper.observations import Measurement
from fockcheck.verify.verdict import Verdict

Judgement = Literal["holds", "holds with a correction", "false", "not reproduced"]
JUDGEMENTS: tuple[Judgement, ...] = get_args(Judgement)

_DIGITS = 5


@dataclass(frozen=True)
class Proof:
    """An exact verdict on a claim, and the one that would support the statement."""

    claim: Verdict
    wanted: str

    @property
    def is_met(self) -> bool | None:
        """None if the claim is undecided."""
        return None if self.claim.verdict == "undecided" else self.claim.verdict == self.wanted

    def __str__(self) -> str:
        return f"{self.claim.name}: {self.claim.verdict} ({self.claim.file}:{self.claim.line})"

    def to_dict(self) -> dict[str, Any]:
        return {"kind": "proof", "met": self.is_met, "wanted": self.wanted, **self.claim.to_dict()}


@dataclass(frozen=True)
class Reading:
    """A measurement, and the range in which it would support the statement."""

    measurement: Measurement
    criterion: Criterion

    @property
    def is_met(self) -> bool | None:
        """None unless the calculation converged, and its error leaves no doubt."""
        value, error = self.measurement.value, self.measurement.error
        low, high = self.criterion.low, self.criterion.high
        if not self.measurement.converged or not math.isfinite(value + error):
            return None
        if low <= value - error and value + error <= high:
            return True
        return False if value + error < low or value - error > high else None

    @property
    def found(self) -> str:
        """The value, with no digit far below its error, and that error."""
        value, error = self.measurement.value, self.measurement.error
        if not math.isfinite(value + error):
            return "not defined"
        if error:
            value = round(value, -math.floor(math.log10(error)))
        text = f"{value + 0.0:.{_DIGITS}g}"
        if abs(float(text)) == 1:  # A near miss must not look like a hit.
            text = f"{value:.{2 * _DIGITS}g}"
        text += f" (error {error:.0e})" if error else ""
        return text if self.measurement.converged else f"{text}, NOT CONVERGED"

    def __str__(self) -> str:
        needed = f"; needs {self.criterion.words}" if self.criterion.words else ""
        return f"{self.measurement.description}: {self.found}{needed}"

    def to_dict(self) -> dict[str, Any]:
        numbers = {
            "value": self.measurement.value,
            "error": self.measurement.error,
            "low": self.criterion.low,
            "high": self.criterion.high,
        }
        return {
            "kind": "measurement",
            "met": self.is_met,
            "name": self.criterion.measure,
            "description": self.measurement.description,
            "converged": bool(self.measurement.converged),
            **{name: float(x) if math.isfinite(x) else None for name, x in numbers.items()},
        }


Evidence = Proof | Reading


def judge(
    printed: Sequence[Evidence], corrected: Sequence[Evidence], *, refutable: bool
) -> Judgement:
    """Weigh the tests of a statement as printed, and those of its correction, if it has one.

    It holds if every printed test is met. If one fails, it holds with a correction if every test
    of the correction is met, and is otherwise false. It is only not reproduced if the evidence is
    undecided, or if the statement is not `refutable`.
    """
    as_printed = [evidence.is_met for evidence in printed]
    as_corrected = [evidence.is_met for evidence in corrected]
    if all(as_printed):
        return "holds"
    if False not in as_printed:
        return "not reproduced"
    if as_corrected and False not in as_corrected:
        return "holds with a correction" if all(as_corrected) else "not reproduced"
    return "false" if refutable else "not reproduced"
