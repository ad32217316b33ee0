"""Deciding that a long product U of pulses is a multiple of B, without multiplying U out.

On the space of the claim, U⁻¹B is a scalar exactly if it commutes with a set of generators P,
that is, if (U·P·U⁻¹)·B = B·P there. One matrix element of U then gives the scalar.

Below, U is the `word` and B the `target`.
"""

from __future__ import annotations

from contextlib import suppress

from fockcheck.algebra.encodings import manifold
from fockcheck.algebra.expression import Pulse, unit_pulse
from fockcheck.algebra.majoranas import MajoranaSum
from fockcheck.algebra.paulis import PauliSum
from fockcheck.algebra.scalars.identities import is_zero
from fockcheck.algebra.scalars.inversion import inverse
from fockcheck.algebra.scalars.printing import scalar_text
from fockcheck.algebra.scalars.ring import ONE, ZERO, Scalar
from fockcheck.algebra.scalars.simplification import simplify
from fockcheck.algebra.scalars.substitution import Point, is_entire, substitute
from fockcheck.algebra.scalars.zero import is_nonzero
from fockcheck.algebra.sequences.action import Action
from fockcheck.algebra.sequences.amplitude import follow_state
from fockcheck.algebra.sequences.words import Word
from fockcheck.limits import LimitError, work_limit
from fockcheck.verify.by_product import NO_WITNESS
from fockcheck.verify.counterexample import at_point, find_nonzero_element
from fockcheck.verify.evidence import Counterexample
from fockcheck.verify.sides import Side, SideName
from fockcheck.verify.statement import Decision, Statement, undecided

_MOST_TERMS_SHOWN = 4
_NOT_COMPUTED = "the sides are proportional, but the scalar was not computed"


def can_decide_by_action(statement: Statement, word: Word, target: Side) -> bool:
    """Whether the target keeps to the space, and neither it nor the word is ever zero."""
    size = word.scalar * target.restricted.overlap(target.restricted)
    if target.strayed or target.leaves(statement.space):
        return False
    return statement.claimed_domain(statement.facts_with(target)).never_zero(size)


class ActionComparison:
    """One statement, for which `can_decide_by_action` must hold.

    The word stands on `word_side` of the relation. A diagnosis calls it `subject`.
    """

    def __init__(
        self, statement: Statement, word: Word, target: Side, *, word_side: SideName, subject: str
    ) -> None:
        self._statement = statement
        self._word = word
        self._target = target
        self._word_side = word_side
        self._subject = subject
        self._facts = statement.facts_with(target)
        self._domain = statement.defined_domain(self._facts)

    def decide(self, max_steps: int) -> Decision:
        """The scalar gets `max_steps` of its own, as `~` can be proved without it."""
        space = self._statement.space
        target = self._target.on_wires
        action = Action(self._word.pulses, space.wires)
        for term in space.generators():
            generator = MajoranaSum({term: ONE})
            image = action.image(term)
            difference = image * target - target * generator
            if difference.terms and (mismatch := space.restrict(difference)).terms:
                note = self._describe_mismatch(generator, image, is_odd=action.is_odd)
                return self._refute_by_mismatch(mismatch, generator, note)
        try:
            with work_limit(max_steps):
                scalar = self._find_scalar()
        except LimitError:
            scalar = None
        return self._decide_without_scalar() if scalar is None else self._decide_with_scalar(scalar)

    def _decide_without_scalar(self) -> Decision:
        decision = self._statement.conclude(None, self._facts)
        if decision.status != "proved":
            return decision
        if self._statement.relation == "~":
            return decision._replace(notes=(_NOT_COMPUTED,))
        return undecided(_NOT_COMPUTED)

    def _decide_with_scalar(self, scalar: Scalar) -> Decision:
        statement = self._statement
        if statement.relation == "~" or is_zero(scalar - ONE):
            return statement.conclude(scalar, self._facts)
        note = f"the left side is {scalar_text(scalar)} times the right"
        if not statement.find_doubtful_divisors(self._facts):
            note += ": ~ would hold"
        for point in self._domain.points([scalar]):
            with suppress(ArithmeticError):
                if is_nonzero(substitute(scalar, point) - ONE):
                    # The word annihilates no state, so any state shows the difference.
                    return self._refuted(point, note, state=0)
        return undecided(NO_WITNESS)

    def _describe_mismatch(
        self, generator: MajoranaSum, image: MajoranaSum, *, is_odd: bool
    ) -> str:
        if is_odd and self._statement.space.name == "parity":
            return f"{self._subject} leaves the code space: odd number of pulses"
        return (
            f"{self._subject} takes {generator.text()} to {image.text(most=_MOST_TERMS_SHOWN)}, "
            "which would not be so if the claim held"
        )

    def _refute_by_mismatch(
        self, mismatch: PauliSum, generator: MajoranaSum, note: str
    ) -> Decision:
        """If U = c·B on both |x> and P|x>, then the mismatch (U·P·U⁻¹)·B − B·P annihilates |x>.

        So a state that it does not annihilate is a counterexample, together with its image under P.
        """
        ((flipped_qubits, _),) = self._statement.space.restrict(generator).terms
        for point in self._domain.points(list(mismatch.terms.values())):
            with suppress(ArithmeticError):
                if element := find_nonzero_element(at_point(mismatch, point)):
                    second = element.column ^ flipped_qubits if flipped_qubits else None
                    return self._refuted(point, note, element.column, second)
        return undecided(NO_WITNESS)

    def _refuted(self, point: Point, note: str, state: int, second: int | None = None) -> Decision:
        label = self._statement.space.state_label
        second_label = None if second is None else label(second)
        found = Counterexample(label(state), second_label, symbols=self._statement.values_at(point))
        return Decision("refuted", counterexample=found, notes=(note,))

    def _find_scalar(self) -> Scalar | None:
        """c in left = c·right, as the ratio of one matrix element of each."""
        space = self._statement.space
        start = space.fock_state()
        pulses = self._pulses_without_symbols()
        if start is None or pulses is None:
            return None
        reached, amplitude = follow_state(pulses, start, space.wires)
        target = manifold(space.wires).restrict(self._target.on_wires)
        word_element = amplitude * self._word.scalar
        target_element = target.apply(start).get(reached, ZERO)
        if self._word_side == "left":
            return simplify(word_element * inverse(target_element))
        return simplify(target_element * inverse(word_element))

    def _pulses_without_symbols(self) -> list[Pulse] | None:
        """Pulses with the same product on the space, if some can be shown to have it.

        A product of real pulses that is a fixed gate on the manifold, or on one parity, has one of
        finitely many phases. If it is continuous in the symbols, any of their values gives it.
        """
        pulses = list(self._word.pulses)
        amplitudes = {
            c for pulse in pulses if pulse.facts.variables for c in pulse.value.terms.values()
        }
        if not amplitudes:
            return pulses
        is_fixed_gate = not any(c.variables() for c in self._target.restricted.terms.values())
        has_discrete_phase = is_fixed_gate and self._statement.space.name in ("manifold", "parity")
        if self._facts.conditions or not has_discrete_phase or not all(map(is_entire, amplitudes)):
            return None
        origin = dict.fromkeys(self._domain.symbols, ZERO)
        return [unit_pulse(pulse.value.map(lambda c: substitute(c, origin))) for pulse in pulses]
