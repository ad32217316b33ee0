"""What the verifier answers, as values, as text and as JSON."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from fockcheck.algebra.scalars.printing import language_text, sympy_text
from meanfield.support.results import Result

Status = Literal["proved", "refuted", "undecided"]

_MOST_BRANCHES_SHOWN = 16
_LONGEST_LINE = 300


def optional_text(number: Any) -> str | None:
    return None if number is None else sympy_text(number)


def values_text(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {language_text(value)}" for name, value in values.items())


def _cut(line: str) -> str:
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}… (--json has it whole)"


@dataclass(frozen=True)
class Image:
    """What the two sides make of one basis state, as amplitudes by state and as text."""

    left: Mapping[str, Any]
    right: Mapping[str, Any]
    text: str


@dataclass(frozen=True)
class Counterexample:
    """A basis state, and values of the symbols and outcomes, on which the sides differ.

    Under `~` the sides may agree on each state and differ only in the scalar. Then no one scalar
    serves both `state` and `second_state`. The images are left out where they would be too long.
    """

    state: str
    second_state: str | None = None
    image: Image | None = None
    second_image: Image | None = None
    symbols: Mapping[str, Any] = field(default_factory=dict)
    outcomes: Mapping[str, int] = field(default_factory=dict)

    def lines(self) -> list[str]:
        values = values_text({**self.outcomes, **self.symbols})
        where = f" with {values}" if values else ""
        lines = [f"counterexample{where}: {self.state}"]
        if self.image:
            lines[0] += f" {self.image.text}"
        if self.second_state:
            lines.append(f"together with {self.second_state}")
            lines[1] += f", which {self.second_image.text}" if self.second_image else ""
            lines[1] += ": no one scalar serves both"
        return lines

    def to_dict(self) -> dict[str, Any]:
        def sides(image: Image | None, prefix: str) -> dict[str, Any]:
            return {
                prefix + side: image
                and {state: sympy_text(c) for state, c in getattr(image, side).items()}
                for side in ("left", "right")
            }

        return {
            "state": self.state,
            **sides(self.image, ""),
            "second_state": self.second_state,
            **sides(self.second_image, "second_"),
            "symbols": {name: sympy_text(value) for name, value in self.symbols.items()},
            "outcomes": dict(self.outcomes),
        }


@dataclass(frozen=True)
class Branch:
    """One choice of the outcomes. `verdict` is None if it cannot occur.

    `probability` is the mean over the states of the space. It is shared equally between the values
    of the outcomes in `unmeasured`, which this branch never measures. `correction` is a Pauli
    operator that is proved to make the branch hold, if applied after the measuring side.
    """

    outcomes: Mapping[str, int]
    verdict: Status | None
    scalar: Any = None
    probability: Any = None
    correction: str | None = None
    unmeasured: tuple[str, ...] = ()

    def __str__(self) -> str:
        parts: list[str] = [self.verdict or "cannot occur"]
        if self.verdict and self.probability is not None:
            parts.append(f"probability {language_text(self.probability)}")
            if self.unmeasured:
                parts[-1] += f" (an equal share: {', '.join(self.unmeasured)} not measured here)"
        if self.scalar is not None:
            parts.append(f"scalar {language_text(self.scalar)}")
        if self.correction:
            parts.append(f"mended by {self.correction}")
        outcomes = ", ".join(f"{name} = {value:+d}" for name, value in self.outcomes.items())
        return f"{outcomes}: {', '.join(parts)}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "outcomes": dict(self.outcomes),
            "possible": self.verdict is not None,
            "verdict": self.verdict,
            "scalar": optional_text(self.scalar),
            "probability": optional_text(self.probability),
            "correction": self.correction,
            "unmeasured": list(self.unmeasured),
        }


@dataclass(frozen=True)
class Verdict(Result):
    """The fate of one statement. It is true if proved; an undecided one has no truth value.

    `scalar` is the sympy number c with left = c·right, for a proved statement. It is None if it
    differs between branches, or if `diagnosis` says that it was not computed.
    """

    verdict: Status
    scalar: Any = None
    counterexample: Counterexample | None = None
    diagnosis: tuple[str, ...] = ()
    branches: tuple[Branch, ...] = ()
    space: Literal["code", "manifold"] = "manifold"
    name: str = ""
    expected: bool = True
    file: str | None = None
    line: int | None = None
    statement: str | None = None

    @property
    def as_expected(self) -> bool:
        return self.verdict == ("proved" if self.expected else "refuted")

    def __bool__(self) -> bool:
        if self.verdict == "undecided":
            raise ValueError(f"an undecided verdict is neither true nor false:\n{self}")
        return self.verdict == "proved"

    def __str__(self) -> str:
        name = "".join(character if character.isprintable() else " " for character in self.name)
        head = f"{self.verdict:<9}  {name}".rstrip()
        if not self.as_expected and self.line is not None:
            head += f"   <-- NOT AS EXPECTED (line {self.line})"
        lines = [
            *self.diagnosis,
            *(self.counterexample.lines() if self.counterexample is not None else ()),
        ]
        shown = self.branches
        if len(shown) > _MOST_BRANCHES_SHOWN:
            shown = tuple(sorted(shown, key=lambda branch: branch.verdict in ("proved", None)))
        lines += map(str, shown[:_MOST_BRANCHES_SHOWN])
        if len(shown) > _MOST_BRANCHES_SHOWN:
            lines.append(f"… and {len(shown) - _MOST_BRANCHES_SHOWN} more branches (see --json)")
        return "\n".join([head, *(f"{'':11}  {_cut(line)}" for line in lines)])

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "verdict": self.verdict,
            "scalar": optional_text(self.scalar),
            "counterexample": self.counterexample.to_dict() if self.counterexample else None,
            "diagnosis": list(self.diagnosis),
            "branches": [branch.to_dict() for branch in self.branches],
            "space": self.space,
            "expected": "proved" if self.expected else "refuted",
            "as_expected": self.as_expected,
            "file": self.file,
            "line": self.line,
            "statement": self.statement,
        }


@dataclass(frozen=True)
class Report(Result):
    """The verdicts on every claim of some programs. It is true if all are as expected."""

    claims: tuple[Verdict, ...]

    @property
    def as_expected(self) -> bool:
        return all(claim.as_expected for claim in self.claims)

    def __bool__(self) -> bool:
        return self.as_expected

    def __str__(self) -> str:
        lines = []
        for file, claims in itertools.groupby(self.claims, key=lambda claim: claim.file):
            lines += [str(file), *(f"  {row}" for c in claims for row in str(c).split("\n")), ""]
        counts = Counter(claim.verdict for claim in self.claims)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))
        surprises = [f"{claim.file}:{claim.line}" for claim in self.claims if not claim.as_expected]
        ending = f"Not as expected: {', '.join(surprises)}" if surprises else "All as expected."
        return "\n".join([*lines, f"{tally}. {ending}"])

    def to_dict(self) -> dict[str, Any]:
        claims = [claim.to_dict() for claim in self.claims]
        return {"claims": claims, "as_expected": self.as_expected}
