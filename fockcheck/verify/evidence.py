"""What backs a verdict: a counterexample, and the branches of a claim with outcomes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from fockcheck.algebra.scalars.printing import language_text, sympy_text
from meanfield.support.layout import Table, render_html

Status = Literal["proved", "refuted", "undecided"]

_LONGEST_LINE = 300  # In characters.
_NO_SHARED_SCALAR = "no one scalar serves both"
_BRANCH_DETAILS = ("probability", "scalar", "mended by")


def optional_text(number: Any) -> str | None:
    """A sympy number for JSON, where a missing one is null."""
    return None if number is None else sympy_text(number)


def values_text(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {language_text(value)}" for name, value in values.items())


def cut_long_line(line: str) -> str:
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}… (--json has it whole)"


@dataclass(frozen=True)
class Image:
    """What the two sides make of one basis state.

    Attributes:
        left: Its image under the left side, as a sympy amplitude for the label of each state.
        right: The same under the right side.
        text: Both in words, with the first few states of each.
    """

    left: Mapping[str, Any]
    right: Mapping[str, Any]
    text: str


@dataclass(frozen=True)
class Counterexample:
    """A basis state, and values of the symbols and outcomes, on which the sides differ.

    Attributes:
        state: Its label, such as `|01>` on the code space or `|g+ g->` on the manifold.
        second_state: Another state, if the argument needs two: no one scalar c makes
            left = c·right hold on both. Otherwise None.
        image: The amplitudes that the `left` and the `right` side give to `state`. It is None
            where they would be too long, were not computed, or would tell nothing.
        second_image: The same for `second_state`.
        symbols: The value of each symbol, as a sympy number.
        outcomes: The value of each outcome, +1 or −1.
    """

    state: str
    second_state: str | None = None
    image: Image | None = None
    second_image: Image | None = None
    symbols: Mapping[str, Any] = field(default_factory=dict)
    outcomes: Mapping[str, int] = field(default_factory=dict)

    def lines(self) -> list[str]:
        """The counterexample in words.

        Returns:
            One line for each of its states.
        """
        first = f"{_title_counterexample(self)}: {self.state}"
        if self.image:
            first += f" {self.image.text}"
        if not self.second_state:
            return [first]
        second = f"together with {self.second_state}"
        if self.second_image:
            second += f", which {self.second_image.text}"
        return [first, f"{second}: {_NO_SHARED_SCALAR}"]

    def to_dict(self) -> dict[str, Any]:
        """The counterexample as plain Python types.

        Returns:
            The object under `counterexample` in the output of `verify --json`.
        """
        first = self.image
        second = self.second_image
        return {
            "state": self.state,
            "left": _numbers_as_text(first.left) if first else None,
            "right": _numbers_as_text(first.right) if first else None,
            "second_state": self.second_state,
            "second_left": _numbers_as_text(second.left) if second else None,
            "second_right": _numbers_as_text(second.right) if second else None,
            "symbols": _numbers_as_text(self.symbols),
            "outcomes": dict(self.outcomes),
        }

    def _repr_html_(self) -> str:
        return render_html([tabulate_counterexample(self)])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text("\n".join(self.lines()))


def _numbers_as_text(numbers: Mapping[str, Any]) -> dict[str, str]:
    return {name: sympy_text(number) for name, number in numbers.items()}


def _title_counterexample(found: Counterexample) -> str:
    values = values_text({**found.outcomes, **found.symbols})
    return f"counterexample with {values}" if values else "counterexample"


def tabulate_counterexample(found: Counterexample) -> Table:
    def make_row(state: str, image: Image | None) -> list[str]:
        return [state, cut_long_line(image.text) if image else ""]

    rows = [make_row(found.state, found.image)]
    caption = _title_counterexample(found)
    if found.second_state:
        rows.append(make_row(found.second_state, found.second_image))
        caption += f": {_NO_SHARED_SCALAR}"
    return Table(rows, caption=cut_long_line(caption))


@dataclass(frozen=True)
class Branch:
    """One choice of the outcomes, and what the claim comes to there.

    Attributes:
        outcomes: The value of each outcome, +1 or −1.
        verdict: "proved", "refuted" or "undecided"; None if the branch cannot occur.
        scalar: The sympy number c with left = c·right, if it is proved and c was computed.
        probability: How often it occurs, as a sympy number: the mean over the states of the
            space. None if the claim measures nothing, or no probabilities were found.
        correction: For a refuted branch, the text of a Pauli operator that is proved to make it
            hold if applied after the measuring side. None if none was found.
        unmeasured: The outcomes that this branch never measures. Their values share its
            probability equally.
    """

    outcomes: Mapping[str, int]
    verdict: Status | None
    scalar: Any = None
    probability: Any = None
    correction: str | None = None
    unmeasured: tuple[str, ...] = ()

    def __str__(self) -> str:
        outcomes = ", ".join(f"{name} = {value:+d}" for name, value in self.outcomes.items())
        details = (f"{label} {text}" for label, text in _list_details(self).items())
        return f"{outcomes}: {', '.join([_status_text(self), *details])}"

    def to_dict(self) -> dict[str, Any]:
        """The branch as plain Python types.

        Returns:
            One entry of `branches` in the output of `verify --json`.
        """
        return {
            "outcomes": dict(self.outcomes),
            "possible": self.verdict is not None,
            "verdict": self.verdict,
            "scalar": optional_text(self.scalar),
            "probability": optional_text(self.probability),
            "correction": self.correction,
            "unmeasured": list(self.unmeasured),
        }

    def _repr_html_(self) -> str:
        return render_html([tabulate_branches([self])])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def _status_text(branch: Branch) -> str:
    return branch.verdict or "cannot occur"


def _list_details(branch: Branch) -> dict[str, str]:
    """The text for each of `_BRANCH_DETAILS` that the branch has."""
    details = {}
    if branch.verdict and branch.probability is not None:
        probability = language_text(branch.probability)
        if branch.unmeasured:
            probability += f" (an equal share: {', '.join(branch.unmeasured)} not measured here)"
        details["probability"] = probability
    if branch.scalar is not None:
        details["scalar"] = language_text(branch.scalar)
    if branch.correction:
        details["mended by"] = branch.correction
    return details


def tabulate_branches(branches: Sequence[Branch]) -> Table:
    """One row for each of these branches, which are of one claim. Empty columns are left out."""
    all_details = [_list_details(branch) for branch in branches]
    labels = [label for label in _BRANCH_DETAILS if any(label in each for each in all_details)]
    rows = []
    for branch, details in zip(branches, all_details, strict=True):
        signs = [f"{value:+d}" for value in branch.outcomes.values()]
        cells = [cut_long_line(details.get(label, "")) for label in labels]
        rows.append([*signs, _status_text(branch), *cells])
    return Table(rows, header=[*branches[0].outcomes, "verdict", *labels])
