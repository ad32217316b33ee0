"""What is true of a claim, by dense matrices: its points, its branches and their weights."""

import itertools
import random
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import pi

import numpy as np

from tests.audit.arithmetic import (
    IllConditionedError,
    UndefinedError,
    are_close,
    multiply,
    ratio,
    size,
)
from tests.audit.oracle import Oracle, register_for
from tests.audit.syntax import Node, Program, number, parse, parse_sympy

ONE = number(1)

_GENERAL_SPANS = ((0.3, 2.5), (-2.5, -0.3), (-7, 7))
_SPECIAL_VALUES = (0, 1, -1, pi, -pi, pi / 2, 2, 0.5)


class FalseFactError(Exception):
    """Something was printed that is not so, or that the audit does not know."""


def require(is_true, complaint, point=None):
    if not is_true:
        raise FalseFactError(f"{complaint} (at {point})" if point else complaint)


@dataclass
class Claim:
    """`generic` holds random values of the symbols, and `points` those and special ones."""

    program: Program
    oracle: Oracle
    left: Node
    relation: str
    right: Node
    on_code: bool
    generic: list = field(default_factory=list)
    points: list = field(default_factory=list)
    counts: Counter = field(default_factory=Counter)

    @classmethod
    def of(cls, program):
        oracle = Oracle(register_for(program.wires, program.encoding))
        left, right = map(program.parse, (program.left_text, program.right_text))
        on_code = left.names_gate or right.names_gate
        claim = cls(program, oracle, left, program.relation, right, on_code)
        generic, special = _draw_points(program.symbols, random.Random(program.left_text))
        claim.generic = list(filter(claim.allows, generic))
        claim.points = [*claim.generic, *filter(claim.allows, special)]
        return claim

    def allows(self, point):
        with suppress(UndefinedError, IllConditionedError):
            return all(self.oracle.number(node, point) for node in self.program.nonzero)
        return False

    def changed(self, **changes):
        return replace(self, **changes)

    @property
    def register(self):
        return self.oracle.register

    @property
    def space(self):
        return self.register.code if self.on_code else self.register.identity

    @property
    def measuring_side(self):
        return "right" if self.right.measures and not self.left.measures else "left"

    @property
    def branches(self):
        used = {*self.left.variables, *self.right.variables}
        names = sorted(used.intersection(self.program.outcomes))
        choices = itertools.product((1, -1), repeat=len(names))
        return [dict(zip(names, signs, strict=True)) for signs in choices]

    def read(self, text, point):
        return self.oracle.number(parse(text), point)

    def read_json(self, text, point):
        return self.oracle.number(parse_sympy(text), point)

    def image(self, node, point):
        """A column for each basis state of the space, in the whole manifold."""
        if self.on_code:
            return self.oracle.image_of_code(node, point)
        return self.oracle.matrix(node, point)

    def sides(self, point):
        return self.image(self.left, point), self.image(self.right, point)

    def holds(self, point):
        left, right = self.sides(point)
        return are_close(left, right) if self.relation == "==" else bool(ratio(left, right))

    def survey(self, look, branches, *, points=None, must_be_defined=False):
        """`look` at each point of these branches where floating point can tell."""
        found = []
        for branch, values in itertools.product(branches, points or self.points):
            point = values | branch
            self.counts["points"] += 1
            try:
                found.append((point, look(point)))
            except IllConditionedError:
                self.counts["points skipped"] += 1
            except UndefinedError as error:
                require(not must_be_defined, f"it is undefined: {error}", point)
        return found

    def always(self, test, complaint, branches, **options):
        for point, is_true in self.survey(test, branches, **options):
            require(is_true, complaint, point)

    def sometimes(self, test, complaint, branches, **options):
        found = self.survey(test, branches, **options)
        require(not found or any(is_true for _, is_true in found), complaint)

    def nodes(self, *kinds):
        """Those of the whole program: of its sides, its assumptions and its definitions."""
        written = [self.left, self.right, *self.program.nonzero, *self.program.definitions.values()]
        nodes = (node for root in written if isinstance(root, Node) for node in root.walk())
        return [node for node in nodes if node.kind in kinds]

    def is_undefined_somewhere(self, points, kinds=("power", "pulse")):
        """Whether any part is, be it one that a `when` passes over."""
        nodes = self.nodes(*kinds)
        outcomes = self.program.outcomes
        signs = itertools.product((1, -1), repeat=len(outcomes))
        for node, values, branch in itertools.product(nodes, points, signs):
            try:
                self.oracle.value(node, values | dict(zip(outcomes, branch, strict=True)))
            except (UndefinedError, IllConditionedError):
                return True
        return False

    def steps(self, node, point):
        """All products opened, in time order."""
        parts = node.parts
        if node.kind in ("product", "minus"):
            return [step for part in reversed(parts) for step in self.steps(part, point)]
        if node.kind == "when":
            return self.steps(parts[1 if self.oracle.sign(parts[0], point) > 0 else 2], point)
        if node.kind == "dag":
            steps = reversed(self.steps(parts[0], point))
            return [step if step.kind == "project" else Node("dag", step) for step in steps]
        if node.kind == "power":
            times = self.oracle.number(parts[1], point).real
            if times >= 0 and times.is_integer():
                return self.steps(parts[0], point) * int(times)
        return [node]

    def fate(self, point):
        """`closed` by a `project`, `emptied` by another step before one, or else `open`."""
        side = getattr(self, self.measuring_side)
        steps = self.steps(side, point) if side.measures else []
        while steps and not steps[-1].measures:
            steps.pop()
        states = self.space
        for step in steps:
            states = multiply(self.oracle.value(step, point), states)
            if not size(states):
                return "closed" if step.kind == "project" else "emptied"
        return "open"

    @cached_property
    def can_occur(self):
        if not getattr(self, self.measuring_side).measures:
            return True
        return any(fate != "closed" for _, fate in self.survey(self.fate, self.branches))

    def must_hold(self, test, complaint, branches):
        """Both sides are defined everywhere, and pass the test wherever the branch occurs."""

        def passes(point):
            self.sides(point)
            return (self.can_occur and self.fate(point) != "open") or test(point)

        self.always(passes, complaint, branches, must_be_defined=True)

    def results(self, node, point):
        """The outcome expressions that are measured on this branch."""
        return (step.parts[1] for step in self.steps(node, point) if step.kind == "project")

    def alike(self, point):
        """The branches that give the same value to all that is measured on this one."""
        results = list(self.results(getattr(self, self.measuring_side), point))

        def record(branch):
            return [self.oracle.sign(result, point | branch) for result in results]

        return [branch for branch in self.branches if record(branch) == record({})]

    def weight(self, point):
        """The mean squared norm of the image, shared among the branches that measure the same."""
        states = self.space
        for step in self.steps(getattr(self, self.measuring_side), point):
            states = multiply(self._normalised(step, point), states)
        return np.linalg.norm(states) ** 2 / states.shape[1] / len(self.alike(point))

    def _normalised(self, step, point):
        """F/√k if F†F is k times a projector. Outside the code space a gate keeps the norm."""
        matrix = self.oracle.matrix(step, point)
        code = self.register.code
        inside = multiply(matrix, code) if step.names_gate else matrix
        gram = inside.conj().T @ inside
        inside = inside / np.sqrt(ratio(gram @ gram, gram) or 1)
        if not step.names_gate:
            return inside
        return self.register.identity + (inside - code) @ code.conj().T


def _draw_points(symbols, random):
    if not symbols:
        return [{}], []
    generic = [{name: random.uniform(*span) for name in symbols} for span in _GENERAL_SPANS]
    shared = (0, random.choice(_SPECIAL_VALUES[1:]))
    special = [dict.fromkeys(symbols, value) for value in shared]
    special.append({name: random.choice(_SPECIAL_VALUES) for name in symbols})
    return generic, special
