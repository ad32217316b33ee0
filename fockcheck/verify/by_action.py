"""Deciding that a long product U of pulses is a multiple of B, without multiplying U out.

On the space of the claim, U⁻¹B is a scalar exactly if it commutes with a set of generators P,
that is, if (U·P·U⁻¹)·B = B·P there. One matrix element of U then gives the scalar.
"""

from __future__ import annotations

from contextlib import suppress

from fockcheck.algebra.encodings import manifold
from fockcheck.algebra.expression import Pulse, unit_pulse
from fockcheck.algebra.majoranas import MajoranaSum, Term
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
from fockcheck.verify.counterexample import at_point, surviving_state
from fockcheck.verify.statement import Decision, Side, Statement, undecided
from fockcheck.verify.verdict import Counterexample

_NOT_COMPUTED = "the sides are proportional, but the scalar was not computed"


def can_decide_by_action(statement: Statement, word: Word, target: Side) -> bool:
    """Both sides must be defined on the space and non-zero; the product handles the rest."""
    size = word.scalar * target.operator.overlap(target.operator)
    is_in_space = not target.strayed and not statement.space.leak(target.operator).terms
    return is_in_space and statement.everywhere(statement.facts_with(target)).never_zero(size)


class ActionComparison:
    """`word` is the left side, or the right one if `swapped`; `subject` names it in a diagnosis."""

    def __init__(
        self, statement: Statement, word: Word, target: Side, *, swapped: bool, subject: str
    ) -> None:
        self._statement, self._word, self._target = statement, word, target
        self._swapped, self._subject = swapped, subject
        self._facts = statement.facts_with(target)
        self._domain = statement.domain(self._facts)

    def decide(self, max_steps: int) -> Decision:
        space, target = self._statement.space, self._target.physical
        action = Action(self._word.pulses, space.wires)
        for term in space.generators():
            generator, image = MajoranaSum({term: ONE}), action.image(term)
            difference = image * target - target * generator
            if difference.terms and (mismatch := space.restrict(difference)).terms:
                return self._refute(mismatch, term, image, is_odd=action.is_odd)
        try:
            with work_limit(max_steps):
                scalar = self._scalar()
        except LimitError:
            scalar = None
        return self._judge(scalar)

    def _judge(self, scalar: Scalar | None) -> Decision:
        statement = self._statement
        if scalar is None:
            proof = statement.proved(None, self._facts)
            if proof.status != "proved":
                return proof
            is_enough = statement.relation == "~"
            return proof._replace(notes=(_NOT_COMPUTED,)) if is_enough else undecided(_NOT_COMPUTED)
        if statement.relation == "~" or is_zero(scalar - ONE):
            return statement.proved(scalar, self._facts)
        note = f"the left side is {scalar_text(scalar)} times the right"
        if not statement.unsettled(self._facts):
            note += ": ~ would hold"
        for point in self._domain.points([scalar]):
            with suppress(ArithmeticError):
                if is_nonzero(substitute(scalar, point) - ONE):
                    return self._refuted(point, note, 0)
        return undecided(NO_WITNESS)

    def _refute(
        self, mismatch: PauliSum, term: Term, image: MajoranaSum, *, is_odd: bool
    ) -> Decision:
        space, generator = self._statement.space, MajoranaSum({term: ONE})
        note = (
            f"{self._subject} takes {generator.text()} to {image.text(most=4)}, "
            "which would not be so if the claim held"
        )
        if is_odd and space.name == "parity":
            note = f"{self._subject} leaves the code space: odd number of pulses"
        ((flip, _),) = space.restrict(generator).terms
        for point in self._domain.points(list(mismatch.terms.values())):
            with suppress(ArithmeticError):
                if found := surviving_state(at_point(mismatch, point)):
                    return self._refuted(point, note, *dict.fromkeys([found[0], found[0] ^ flip]))
        return undecided(NO_WITNESS)

    def _refuted(self, point: Point, note: str, state: int, second: int | None = None) -> Decision:
        label = self._statement.space.state_label
        second_label = None if second is None else label(second)
        found = Counterexample(label(state), second_label, symbols=self._statement.values(point))
        return Decision("refuted", counterexample=found, notes=(note,))

    def _scalar(self) -> Scalar | None:
        """c in left = c·right, from one matrix element of each."""
        space = self._statement.space
        state, pulses = space.fock_state(), self._pulses_without_symbols()
        if state is None or pulses is None:
            return None
        reached, amplitude = follow_state(pulses, state, space.wires)
        target = manifold(space.wires).restrict(self._target.physical)
        of_word, of_target = amplitude * self._word.scalar, target.apply(state).get(reached, ZERO)
        above, below = (of_target, of_word) if self._swapped else (of_word, of_target)
        return simplify(above * inverse(below))

    def _pulses_without_symbols(self) -> list[Pulse] | None:
        """Pulses with the same product on the space, if some can be shown to be.

        A product of real pulses that is a fixed gate on the manifold, or on one parity, has one of
        finitely many phases. If it is continuous in the symbols, any of their values gives it.
        """
        pulses = list(self._word.pulses)
        amplitudes = {c for p in pulses if p.facts.variables for c in p.value.terms.values()}
        if not amplitudes:
            return pulses
        is_fixed = not any(c.variables() for c in self._target.operator.terms.values())
        is_discrete = is_fixed and self._statement.space.name in ("manifold", "parity")
        if self._facts.conditions or not is_discrete or not all(map(is_entire, amplitudes)):
            return None
        origin = dict.fromkeys(self._domain.symbols, ZERO)
        return [unit_pulse(pulse.value.map(lambda c: substitute(c, origin))) for pulse in pulses]
