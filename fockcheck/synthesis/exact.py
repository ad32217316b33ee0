"""Exact targets: exact amplitudes, and a proof before the sequence is returned."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import facts_on_code
from fockcheck.algebra.expression import Expression, leaf, merge_facts
from fockcheck.algebra.gates import Id
from fockcheck.algebra.majoranas import MajoranaSum, constant
from fockcheck.algebra.registers import space_for
from fockcheck.algebra.scalars.elementary import is_real
from fockcheck.algebra.scalars.inversion import content, inverse
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import Scalar, rational
from fockcheck.algebra.scalars.simplification import (
    common_symbols,
    exact_root,
    plainest_with_same_zeros,
    simplify,
)
from fockcheck.algebra.scalars.sympy_form import to_sympy
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.scalars.zero import is_nonzero, numerators_of
from fockcheck.algebra.sequences.reflections import fewest_reflections, simplest_first
from fockcheck.algebra.sequences.rotations import OutOfReachError, find_rotations
from fockcheck.language.expressions import read_back
from fockcheck.limits import LimitError
from fockcheck.synthesis.result import Goal, Synthesis, sequence_text
from fockcheck.synthesis.two_wires import find_two_wire_sequence
from fockcheck.verify.decide import decide
from fockcheck.verify.sides import multiply_out
from fockcheck.verify.verdict import Verdict

_WHY_FEWEST = (
    "no sequence is shorter: the target's action O on the Majoranas has rank(O - 1) = {}, "
    "and a pulse changes that rank by one at most"
)


class _Plan(NamedTuple):
    """A sequence that is not yet proved, and what is known about shorter ones."""

    normals: list[MajoranaSum]
    """In operator order."""
    lower_bound: int
    reason: str


class _Attempt(NamedTuple):
    verdict: Verdict
    assumed_nonzero: list[Scalar]


def synthesize_exactly(
    target: Expression, code: Encoding, *, on_code: bool, two_wires: bool, max_steps: int
) -> Synthesis:
    """Raises `LimitError` rather than return a sequence that is not proved."""
    try:
        rotations = find_rotations(target, code, on_code=on_code)
    except OutOfReachError as error:
        return Synthesis(reachable=False, reason=error.reason)
    options = fewest_reflections(rotations)
    ranks = [len(option) for option in options]
    normals = min(options, key=lambda option: (len(option), _total_weight(option)))
    lower_bound = min(ranks)
    reason = _WHY_FEWEST.format(lower_bound)
    if on_code:
        reason += f" (-O, the same gate on the code space, has {max(ranks)})"
    if two_wires:
        normals, lower_bound = find_two_wire_sequence(rotations, ranks)
        if len(normals) > lower_bound:
            reason = f"not known to be the shortest: two-wire pulses take at least {lower_bound}"
        elif lower_bound > min(ranks):
            reason = (
                f"no two-wire sequence is shorter: all candidates of {lower_bound - 2} pulses fail"
            )
    elif not on_code:
        reason += _mention_saving_on_code(target, code, len(normals))
    # Naming a gate puts the claim on the code space.
    claimed = target * Id[1] if on_code and not target.facts.names_gate else target
    plan = _Plan([_rescale_to_read_well(normal) for normal in normals], lower_bound, reason)
    return _prove(plan, claimed, code, max_steps)


def _total_weight(normals: list[MajoranaSum]) -> int:
    """How complicated the amplitudes are."""
    return sum(c.weight for normal in normals for c in normal.terms.values())


def _mention_saving_on_code(target: Expression, code: Encoding, count: int) -> str:
    if code.name == "parity" and code.qubits:
        with suppress(OutOfReachError, LimitError):
            rotations = find_rotations(target, code, on_code=True)
            if (fewer := min(map(len, fewest_reflections(rotations)))) < count:
                return f". It holds on all states; on the code space alone (--on-code), {fewer} do"
    return ""


def _rescale_to_read_well(normal: MajoranaSum) -> MajoranaSum:
    """The real multiple with the shortest text, of a few that are tried. pulse() normalises it."""
    (normal,) = simplest_first([normal])
    multiples = [normal]
    if any(c.variables() for c in normal.terms.values()):
        multiples = [_clear_denominators(normal)]
    elif is_nonzero(first := _first_amplitude(normal)):
        multiples.append(normal.scaled(inverse(first)).map(simplify))
        multiples += [
            vector.scaled(rational(1 / content(*vector.terms.values()))) for vector in multiples
        ]
    return min(map(_without_leading_minus, multiples), key=lambda vector: len(vector.text()))


def _clear_denominators(normal: MajoranaSum) -> MajoranaSum:
    numerators = numerators_of(list(normal.terms.values()))
    whole = MajoranaSum(dict(zip(normal.terms, numerators, strict=True)))
    cleared = whole.scaled(inverse(common_symbols(numerators)))
    # A complex denominator would leave its phase behind.
    return cleared if all(map(is_real, cleared.terms.values())) else normal


def _first_amplitude(vector: MajoranaSum) -> Scalar:
    return vector.terms[min(vector.terms)]


def _without_leading_minus(vector: MajoranaSum) -> MajoranaSum:
    return -vector if to_sympy(_first_amplitude(vector)).could_extract_minus_sign() else vector


def _prove(plan: _Plan, target: Expression, code: Encoding, max_steps: int) -> Synthesis:
    """It is the printed text that is proved, so a slip in printing cannot get out."""
    text = sequence_text([normal.text() for normal in plan.normals])
    operator = read_back(text, target.facts.variables, code, max_steps)
    facts = merge_facts([operator.facts, facts_on_code(target, code)])

    def try_assuming(conditions: Iterable[Scalar]) -> _Attempt:
        doubtful = (c for c in conditions if c.variables() and not never_zero(c, forms=facts.forms))
        assumed = sorted(map(plainest_with_same_zeros, doubtful), key=repr)
        nonzero = [leaf(constant(condition)) for condition in assumed]
        verdict = decide(operator, "~", target, code, nonzero=nonzero, max_steps=max_steps)
        return _Attempt(verdict, assumed)

    attempt = try_assuming(facts.conditions)
    if attempt.verdict.verdict != "proved" and target.facts.variables:
        # The target itself may vanish at some values, and no sequence matches it there.
        attempt = try_assuming([*facts.conditions, _find_norm(target, code)])
    if attempt.verdict.verdict != "proved":
        raise LimitError(
            f"a sequence of {len(plan.normals)} pulses was found, but not proved: "
            + next(iter(attempt.verdict.diagnosis), ""),
            "Raise --max-steps, split the target into simpler gates, or pass --tolerance.",
        )
    return Synthesis(
        reachable=True,
        reason=plan.reason,
        sequence=text,
        pulses=len(plan.normals),
        lower_bound=plan.lower_bound,
        proved=True,
        scalar=attempt.verdict.scalar,
        nonzero=tuple(dict.fromkeys(map(scalar_text, attempt.assumed_nonzero))),
        operator=operator,
        _goal=Goal(target, code),
    )


def _find_norm(target: Expression, code: Encoding) -> Scalar:
    """The norm of the target, or its square: a number that is zero exactly where the target is."""
    gate = multiply_out(target, code, space_for(target.facts, code)).restricted
    square = simplify(gate.overlap(gate))
    return exact_root(square) or square
