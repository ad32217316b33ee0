"""Single pieces of evidence, and the one rule that turns them into a verdict."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from fockcheck.paper.observations import ComputedValue
from fockcheck.paper.statements import Criterion
from fockcheck.verify.verdict import Verdict

Judgement = Literal["holds", "holds with a correction", "false", "not reproduced"]
JUDGEMENTS: tuple[Judgement, ...] = get_args(Judgement)

_DIGITS = 5  # The page of a reproduction states this number.
_DIGITS_NEAR_ONE = 10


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
    """A computed value, and the range in which it would support the statement."""

    measurement: ComputedValue
    criterion: Criterion

    @property
    def is_met(self) -> bool | None:
        """None unless the calculation converged, and its error leaves no doubt."""
        if not (self.measurement.converged and self._is_defined):
            return None
        least = self.measurement.value - self.measurement.error
        greatest = self.measurement.value + self.measurement.error
        if self.criterion.low <= least and greatest <= self.criterion.high:
            return True
        if greatest < self.criterion.low or least > self.criterion.high:
            return False
        return None

    @property
    def _is_defined(self) -> bool:
        return math.isfinite(self.measurement.value) and math.isfinite(self.measurement.error)

    @property
    def found(self) -> str:
        """The value, with no digit far below its error, and that error."""
        if not self._is_defined:
            return "not defined"
        value = self.measurement.value
        error = self.measurement.error
        if error:
            value = round(value, -math.floor(math.log10(error)))
        text = f"{value + 0.0:.{_DIGITS}g}"  # Adding 0.0 turns −0.0 into 0.0.
        if abs(float(text)) == 1:  # A near miss must not look like a hit.
            text = f"{value:.{_DIGITS_NEAR_ONE}g}"
        if error:
            text += f" (error {error:.0e})"
        return text if self.measurement.converged else f"{text}, NOT CONVERGED"

    def __str__(self) -> str:
        needed = f"; needs {self.criterion.words}" if self.criterion.words else ""
        return f"{self.measurement.description}: {self.found}{needed}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": "measurement",
            "met": self.is_met,
            "name": self.criterion.measure,
            "description": self.measurement.description,
            "converged": bool(self.measurement.converged),
            "value": _keep_finite(self.measurement.value),
            "error": _keep_finite(self.measurement.error),
            "low": _keep_finite(self.criterion.low),
            "high": _keep_finite(self.criterion.high),
        }


def _keep_finite(number: float) -> float | None:
    """JSON has no infinity and no NaN."""
    return float(number) if math.isfinite(number) else None


Evidence = Proof | Reading


def judge(
    printed: Sequence[Evidence], corrected: Sequence[Evidence], *, refutable: bool
) -> Judgement:
    """Weigh the tests of a statement as printed, and those of its correction, if it has one.

    It holds if every printed test is met. If one fails, it holds with a correction if every test
    of the correction is met, and is otherwise false. It is only not reproduced if the evidence is
    undecided, or if the statement is not `refutable`.
    """
    as_printed = _weigh(printed)
    if as_printed is None:
        return "not reproduced"
    if as_printed:
        return "holds"
    as_corrected = _weigh(corrected) if corrected else False
    if as_corrected is None:
        return "not reproduced"
    if as_corrected:
        return "holds with a correction"
    return "false" if refutable else "not reproduced"


def _weigh(tests: Sequence[Evidence]) -> bool | None:
    """False if a test fails; otherwise None if one is undecided, and True if all are met."""
    results = [test.is_met for test in tests]
    if any(result is False for result in results):
        return False
    return None if None in results else True
