"""Exact targets: exact amplitudes, and a proof before the sequence is returned."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from fockcheck.algebra.encodings import Encoding
from fockcheck.algebra.expansion import facts_on_code
from fockcheck.algebra.expression import Expression, leaf, merge_facts
from fockcheck.algebra.gates import Id
from fockcheck.algebra.majoranas import MajoranaSum, constant
from fockcheck.algebra.registers import space_for
from fockcheck.algebra.scalars.elementary import is_real
from fockcheck.algebra.scalars.inversion import content, inverse
from fockcheck.algebra.scalars.printing import scalar_text, to_sympy
from fockcheck.algebra.scalars.ring import Scalar, rational
from fockcheck.algebra.scalars.simplification import (
    common_symbols,
    exact_root,
    plainest_with_same_zeros,
    simplify,
)
from fockcheck.algebra.scalars.vanishing import never_zero
from fockcheck.algebra.scalars.zero import is_nonzero, numerators_of
from fockcheck.algebra.sequences.reflections import fewest_reflections, simplest_first
from fockcheck.algebra.sequences.rotations import OutOfReachError, Rotation, find_rotations
from fockcheck.language.expressions import read_back
from fockcheck.limits import LimitError
from fockcheck.synthesis.result import Synthesis, sequence_text
from fockcheck.synthesis.two_wires import ShortestSearch, fold_to_two_wires
from fockcheck.verify.decide import decide
from fockcheck.verify.statement import multiply_out
from fockcheck.verify.verdict import Verdict

_WHY_FEWEST = (
    "no sequence is shorter: the target's action O on the Majoranas has rank(O - 1) = {}, "
    "and a pulse changes that rank by one at most"
)


def synthesize_exactly(
    target: Expression, code: Encoding, *, on_code: bool, two_wires: bool, max_steps: int
) -> Synthesis:
    try:
        rotations = find_rotations(target, code, on_code=on_code)
    except OutOfReachError as error:
        return Synthesis(False, error.reason)
    options = fewest_reflections(rotations)
    normals = min(options, key=lambda option: (len(option), _size(option)))
    bound, reason = len(normals), _WHY_FEWEST.format(len(normals))
    if on_code:
        reason += f" (-O, the same gate on the code space, has {max(map(len, options))})"
    if two_wires:
        normals, bound = _on_two_wires(rotations, [len(option) for option in options])
        if len(normals) > bound:
            reason = f"not known to be the shortest: two-wire pulses take at least {bound}"
        elif bound > min(map(len, options)):
            reason = f"no two-wire sequence is shorter: all candidates of {bound - 2} pulses fail"
    elif not on_code:
        reason += _saving_on_code(target, code, len(normals))
    # Naming a gate puts the claim on the code space.
    claimed = target * Id[1] if on_code and not target.facts.names_gate else target
    return _verified([_tidy(normal) for normal in normals], claimed, code, bound, reason, max_steps)


def _size(normals: list[MajoranaSum]) -> int:
    return sum(c.weight for normal in normals for c in normal.terms.values())


def _on_two_wires(rotations: list[Rotation], ranks: list[int]) -> tuple[list[MajoranaSum], int]:
    """The shortest sequence found, and a lower bound. Lengths differ from the rank by 2, 4, …"""
    found: list[list[MajoranaSum]] = []
    bounds = []
    for rank, rotation in sorted(zip(ranks, rotations, strict=True), key=lambda pair: pair[0]):
        if found and len(min(found, key=len)) <= rank:
            bounds.append(rank)
            continue
        search = ShortestSearch()
        normals = search.run(rotation)
        bounds.append(rank + 2 * (normals is None and search.is_exhaustive))
        found.append(fold_to_two_wires(rotation) if normals is None else normals)
    return min(found, key=len), min(bounds)


def _saving_on_code(target: Expression, code: Encoding, count: int) -> str:
    if code.name == "parity" and code.qubits:
        with suppress(OutOfReachError, LimitError):
            rotations = find_rotations(target, code, on_code=True)
            if (fewer := min(map(len, fewest_reflections(rotations)))) < count:
                return f". It holds on all states; on the code space alone (--on-code), {fewer} do"
    return ""


def _tidy(normal: MajoranaSum) -> MajoranaSum:
    """The same direction, scaled to read well: pulse() normalises it anyway."""
    (normal,) = simplest_first([normal])
    first = normal.terms[min(normal.terms)]
    forms = [normal]
    if any(c.variables() for c in normal.terms.values()):
        numerators = numerators_of(list(normal.terms.values()))
        whole = MajoranaSum(dict(zip(normal.terms, numerators, strict=True)))
        cleared = whole.scaled(inverse(common_symbols(numerators)))
        # A complex denominator would leave its phase behind.
        forms = [cleared if all(map(is_real, cleared.terms.values())) else normal]
    elif is_nonzero(first):
        forms += [normal.scaled(inverse(first)).map(simplify)]
        forms += [form.scaled(rational(1 / content(*form.terms.values()))) for form in forms]
    signed = (
        -f if to_sympy(f.terms[min(f.terms)]).could_extract_minus_sign() else f for f in forms
    )
    return min(signed, key=lambda form: len(form.text()))


def _size_of(target: Expression, code: Encoding) -> Scalar:
    """A number that vanishes just where the target does, as a·L[1] does at a = 0."""
    gate = multiply_out(target, code, space_for(target.facts, code)).operator
    square = simplify(gate.overlap(gate))
    return exact_root(square) or square


def _verified(
    normals: list[MajoranaSum],
    target: Expression,
    code: Encoding,
    bound: int,
    reason: str,
    max_steps: int,
) -> Synthesis:
    """It is the printed text that is proved, so a slip in printing cannot get out."""
    text = sequence_text([normal.text() for normal in normals])
    operator = read_back(text, target.facts.variables, code, max_steps)
    facts = merge_facts([operator.facts, facts_on_code(target, code)])

    def prove(conditions: Iterable[Scalar]) -> tuple[Verdict, list[Scalar]]:
        doubtful = (c for c in conditions if c.variables() and not never_zero(c, forms=facts.forms))
        needed = sorted(map(plainest_with_same_zeros, doubtful), key=repr)
        nonzero = [leaf(constant(condition)) for condition in needed]
        return decide(operator, "~", target, code, nonzero=nonzero, max_steps=max_steps), needed

    verdict, needed = prove(facts.conditions)
    if verdict.verdict != "proved" and target.facts.variables:
        verdict, needed = prove([*facts.conditions, _size_of(target, code)])
    if verdict.verdict != "proved":
        raise LimitError(
            f"a sequence of {len(normals)} pulses was found, but not proved: "
            + "; ".join(verdict.diagnosis[:1]),
            "Raise --max-steps, split the target into simpler gates, or pass --tolerance.",
        )
    return Synthesis(
        reachable=True,
        reason=reason,
        sequence=text,
        pulses=len(normals),
        lower_bound=bound,
        proved=True,
        scalar=verdict.scalar,
        nonzero=tuple(dict.fromkeys(map(scalar_text, needed))),
        operator=operator,
    )
