"""The sentences that say where a theory differs from the exact result, and what that means."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from fockcheck.compare.quantities import FREE_THEORY, Side
from fockcheck.compare.rows import Row, Yardstick

_NEARLY_WHOLE = 1e-6  # Atoms short of a full wire, or beyond an empty one. It is a choice.


def judge_agreement(rows: Sequence[Row], yardstick: Yardstick) -> str:
    """The verdict with no interaction, where any difference is a fault of an engine."""
    if failed := _list_labels(rows, FREE_THEORY, parts=True):
        return f"With V = 0 mean field is exact, yet the engines DISAGREE on: {failed}."
    differences = {row.quantity: row.theories[FREE_THEORY].largest_difference for row in rows}
    largest = yardstick.format_largest(differences)
    caveat = _write_caveat(rows, FREE_THEORY)
    return f"With V = 0 mean field is exact: the engines agree to {largest}.{caveat}"


def judge_theory(rows: Sequence[Row], theory: str, threshold: float) -> str:
    """The verdict on one theory of an interaction."""
    limit = f"{100 * threshold:g}%"
    if failed := _list_labels(rows, theory, parts=True):
        verdict = f'The "{theory}" theory is off by over {limit} in: {failed}.'
        if held := _list_labels(rows, theory, parts=False):
            verdict += f" It holds for: {held}."
    else:
        verdict = f'The "{theory}" theory holds to {limit} throughout.'
    return verdict + _write_caveat(rows, theory)


def explain_ground_state(
    exact: Side, theories: Mapping[str, Side], *, has_imposed_gap: bool
) -> Iterator[str]:
    """What a reader should know of an interacting ground state, beyond the table."""
    splitting = exact.values["splitting"].item()
    parity = "even" if splitting > 0 else "odd"
    for name, side in theories.items():
        predicted = side.values["splitting"].item()
        error = exact.errors["splitting"] + side.errors["splitting"]
        if predicted * splitting < 0 and min(abs(predicted), abs(splitting)) > error:
            yield f'The exact ground state is {parity}; the "{name}" theory gets that wrong.'
    if "density" in exact.values:
        density = exact.values["density"]
        for word, atoms in (("full", density.size), ("empty", 0)):
            if abs(density.sum() - atoms) < _NEARLY_WHOLE:
                yield f"The exact ground state is simply {word}: it is no superfluid."
    if not has_imposed_gap:
        yield (
            "With no imposed gap the exact wire conserves its atoms, so its pair amplitude is "
            "zero by symmetry; the pair correlation is the fair test."
        )


def _write_caveat(rows: Sequence[Row], theory: str) -> str:
    unclear = _list_labels(rows, theory, parts=None)
    return f" Numerical error is too large to judge: {unclear}." if unclear else ""


def _list_labels(rows: Sequence[Row], theory: str, *, parts: bool | None) -> str:
    """The labels of the rows in which a theory has this verdict, joined by commas."""
    return ", ".join(row.label for row in rows if row.theories[theory].parts is parts)
