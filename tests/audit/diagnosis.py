"""Each line of a diagnosis, held against dense matrices. A line that is not known here fails."""

import re
from contextlib import suppress

import numpy as np

from tests.audit import descriptions
from tests.audit.arithmetic import UndefinedError, are_close, multiply, ratio
from tests.audit.claim import ONE, FalseFactError, require
from tests.audit.syntax import Node

UNDECIDED_REASONS = {
    "division": r"(?:the formula for )?it divides by .*",
    "scalar may vanish": r"the scalar has the factor .*",
    "gate outside the code space": r"a logical gate is applied to a state outside the code .*",
    "no witness": r"the sides were not shown to agree, yet no values were found at which .*",
    "no branch": r"no branch can occur: .*",
    "measurement in a sum": r"a sum that holds a measurement is zero here; .*",
    "scalar not computed": r"the sides are proportional, but the scalar was not computed",
    "limits": r"beyond the limits: .*",
}
_CHECKS = {}


def _line(pattern):
    return lambda method: _CHECKS.setdefault(pattern, method)


class Diagnosis:
    """`branches` are those that the lines speak of. `decide` asks the verifier about other text."""

    def __init__(self, claim, verdict, decide):
        self.claim = claim
        self.verdict = verdict
        self.decide = decide
        self.branches = claim.branches

    def check(self):
        for line in self.verdict.diagnosis:
            matches = ((re.fullmatch(pattern, line), check) for pattern, check in _CHECKS.items())
            match, check = next((pair for pair in matches if pair[0]), (None, None))
            require(match, f"a line that the audit does not know: {line}")
            self.claim.counts[f"line: {check.__name__}"] += 1
            try:
                check(self, *match.groups())
            except FalseFactError as error:
                raise FalseFactError(f"{line}\n  but {error}") from None
            if check is Diagnosis.limits:
                return  # Only its remedy follows.

    def _values(self, text):
        pairs = re.findall(r"(\w+) = ([^,]+)", text)
        return {name: self.claim.read(value, {}).real for name, value in pairs}

    def _check_ratio(self, text):
        def is_ratio(point):
            left, right = self.claim.sides(point)
            return are_close(left, self.claim.read(text, point) * right)

        self.claim.always(is_ratio, "that is not their ratio", self.branches)

    @_line(UNDECIDED_REASONS["limits"])
    def limits(self):
        require(self.verdict.verdict == "undecided", "it is decided")

    @_line(UNDECIDED_REASONS["no witness"])
    @_line(UNDECIDED_REASONS["measurement in a sum"])
    @_line(r"Return to that space first, or write the gate with Xw, Yw and Zw\.")
    def states_no_fact(self):
        require(self.verdict.verdict == "undecided", "it is decided")

    @_line(r"probabilities are conditional.*")
    def checked_with_the_probabilities(self):
        require(self.verdict.branches, "there are no branches")

    @_line(r"on the branch (.*):")
    def branch(self, text):
        self.branches = [self._values(text)]
        require(self.branches[0] in self.claim.branches, "there is no such branch")

    @_line(r"warning: .* is no multiple of a unitary, so no pulses make it: check its entries")
    def warning(self):
        descriptions.check_not_unitary(self.claim)

    @_line(UNDECIDED_REASONS["gate outside the code space"])
    def strays(self):
        claim = self.claim
        on_wires = [node for node in claim.nodes("index") if not node.names_gate]

        def can_leave(point):
            matrices = (claim.oracle.matrix(node, point) for node in on_wires)
            return any(claim.register.logical(matrix) is None for matrix in matrices)

        claim.sometimes(can_leave, "nothing in it leaves the code space", self.branches)

    @_line(UNDECIDED_REASONS["no branch"])
    def no_branch(self):
        self.claim.always(lambda p: self.claim.fate(p) != "open", "one can", self.claim.branches)

    @_line(UNDECIDED_REASONS["scalar not computed"])
    def proportional(self):
        claim = self.claim.changed(relation="~")
        claim.always(claim.holds, "they are not", self.branches)

    @_line(r"(the sides differ only by the )?scalar ([^:]+)(?:: (.*))?")
    def scalar(self, differ, text, remark):
        claim = self.claim
        self._check_ratio(text)

        def has_size(wanted):
            return lambda p: are_close(abs(claim.read(text, p)), claim.read(wanted, p))

        if differ:
            claim.sometimes(lambda p: not claim.holds(p), "they do not differ", self.branches)
        if remark == "the sides are equal":
            require(text == "1", "that is not 1")
        elif remark == "a phase":
            claim.always(has_size("1"), "its modulus is not 1", self.branches)
        elif remark:
            missing = re.fullmatch("not a phase; a normalisation by (.*) is missing", remark)
            require(missing, "the audit does not know this remark")
            claim.sometimes(lambda p: not has_size("1")(p), "its modulus is 1", self.branches)
            claim.always(has_size(missing[1]), "that is not its modulus", self.branches)

    @_line(r"the scalar would be (.*), which is not always finite and non-zero")
    def vanishing_scalar(self, text):
        def is_degenerate(point):
            with suppress(UndefinedError):
                return not self.claim.read(text, point)
            return True

        self._check_ratio(text)
        self.claim.sometimes(is_degenerate, "it is finite and non-zero", self.branches)

    @_line(r"the left side is (.*) times the right(: ~ would hold)?")
    def would_hold(self, text, hint):
        self._check_ratio(text)
        if hint:
            self._check_hint_here(relation="~")

    @_line(r"the left side is (.*), and the right (.*)")
    def numbers(self, left, right):
        self.description("left", f"is {left}")
        self.description("right", f"is {right}")

    @_line(r"left - right = (.*)")
    def remainder(self, text):
        claim = self.claim
        difference = Node("sum", claim.left, Node("minus", claim.right))
        descriptions.check_sum(claim, text, difference, claim.space, self.branches)

    @_line(r"the (left|right) side leaves the code space(.*)")
    def exit(self, side, text):
        descriptions.check_exit(self.claim, text, getattr(self.claim, side), self.branches)

    @_line(r"both sides leave the code space, in the same way")
    def both_exit(self):
        def both_leave(point):
            reached = map(self.claim.register.sectors_reached, self.claim.sides(point))
            return all(sectors - {()} for sectors in reached)

        require(self.claim.on_code, "the claim is not on the code space")
        self.claim.sometimes(both_leave, "they do not", self.branches)

    @_line(r"the (left|right) side ((?:is|that is|on the code space is) .*)")
    def description(self, side, text):
        claim = self.claim
        for part in text.split("; "):
            on_code, name = re.fullmatch(
                r"(on the code space )?(?:that |it )?is (.*)", part
            ).groups()
            states = claim.register.code if on_code else claim.space
            operator = descriptions.name_as_text(name)
            descriptions.check_sum(claim, operator, getattr(claim, side), states, self.branches)

    @_line(
        r"the (left|right) side(, then the right undone,)? takes (.*) to (.*), "
        r"which would not be so if the claim held"
    )
    def action(self, side, undone, source, target):
        claim = self.claim
        node = getattr(claim, side)
        if undone:
            node = Node("product", Node("dag", claim.right), node)

        def is_image(point):
            operator = claim.oracle.matrix(node, point)
            moved = operator @ claim.oracle.matrix(claim.program.parse(source), point)
            states = multiply(operator, claim.space)
            return descriptions.is_sum(
                claim, target, moved @ np.linalg.pinv(operator), states, point
            )

        # Terms that differ by a stabilizer are not orthogonal on the code space.
        if not (claim.on_code and descriptions.is_cut(target)):
            claim.always(is_image, "it does not", self.branches)

    @_line(
        r"((?:the formula for )?it divides by|the scalar has the factor) (.*), "
        r"which (?:is zero at (.*)|may be zero)"
    )
    def zero(self, role, text, values):
        claim = self.claim
        if values is None:
            return
        points = [claim.generic[0] | self._values(values)]
        require(claim.allows(points[0]), "that is assumed away")
        claim.always(lambda p: not claim.read(text, p), "it is not", self.branches, points=points)
        if role == "it divides by":
            require(claim.is_undefined_somewhere(points), "both sides are defined there")

    @_line(r"it holds elsewhere; to say so, write above it: (assume .* != 0)")
    def assumption(self, line):
        program = self.claim.program
        verdict = self.decide(program.left_text, program.right_text, above=f"{line}\n", audit=True)
        require(verdict.verdict == "proved", f"then it is {verdict}")

    def _check_hint_here(self, **changes):
        claim = self.claim.changed(**changes)
        claim.must_hold(claim.holds, "it would not", self.branches)

    def _check_hint(self, **changes):
        claim = self.claim.changed(**changes)
        claim.must_hold(claim.holds, "it does not", claim.branches)

    @_line(r"hint: it holds with the (\w+) side's factors in reversed order; A \* B is B then A")
    def hint_factors(self, side):
        node = getattr(self.claim, side)
        require(node.kind == "product", "that side is no product")
        self._check_hint(**{side: Node("product", *reversed(node.parts))})

    @_line(
        r"hint: it holds with the (left|right) side's qubits in reversed order "
        r"\((.*) for (.*)\); qubit 1 is most significant"
    )
    def hint_qubits(self, side, new, old):
        require(new.split(", ") == old.split(", ")[::-1], "that is no reversal")
        space = self.claim.space
        count = space.shape[1].bit_length() - 1
        axes = np.arange(count + 1)
        axes[[int(k) - 1 for k in old.split(",")]] = [int(k) - 1 for k in new.split(",")]
        swap = np.eye(2**count).reshape([2] * count + [-1]).transpose(axes).reshape(2**count, -1)
        outside = self.claim.register.identity - space @ space.conj().T
        relabel = Node("dense", value=space @ swap @ space.conj().T + outside)
        self._check_hint(**{side: Node("product", relabel, getattr(self.claim, side), relabel)})

    @_line(r"hint: the left side is the inverse of the right, up to a scalar")
    def hint_inverse(self):
        both = Node("product", self.claim.right, self.claim.left)
        self._check_hint(left=both, relation="~", right=ONE)

    @_line(r"hint: the left side is the complex conjugate of the right, up to a scalar")
    def hint_conjugate(self):
        claim = self.claim

        def is_conjugate(point):
            left, right = claim.sides(point)
            return bool(ratio(left, claim.space @ (claim.space.conj().T @ right).conj()))

        claim.must_hold(is_conjugate, "it is not", claim.branches)
