"""The value of text of the pulse language: a number, or a dense matrix on all states of the wires.

Nothing here, or in the modules that it uses, imports fockcheck.
"""

import functools

import numpy as np
from scipy.linalg import expm

from tests.audit import arithmetic
from tests.audit.arithmetic import TOLERANCE, UndefinedError, are_close, cleaned, multiply, size
from tests.audit.register import Register, code_operators, components, majoranas, wire_operator
from tests.audit.syntax import ON_WIRES, UnreadableError, parse
from tests.dense import GATES, place


@functools.lru_cache(maxsize=64)
def register_for(wires, encoding):
    plain = Oracle(Register(wires))
    groups = code_operators(wires, encoding)
    return Register(wires, *([plain.matrix(parse(text), {}) for text in texts] for texts in groups))


class Oracle:
    """A point maps the names of symbols and outcomes to their values."""

    def __init__(self, register):
        self.register = register
        self._known = {}

    def value(self, node, point):
        if node.kind in ("number", "dense"):
            return node.value
        if missing := [name for name in node.variables if name not in point]:
            raise UnreadableError(f"unknown names {missing}")
        key = (node, *map(point.get, node.variables))
        if key not in self._known:
            self._known[key] = self._evaluate(node, point)
        return self._known[key]

    def matrix(self, node, point):
        return self._as_matrix(self.value(node, point))

    def image_of_code(self, node, point):
        key = ("image", node, *map(point.get, node.variables))
        if key not in self._known:
            self._known[key] = multiply(self.matrix(node, point), self.register.code)
        return self._known[key]

    def number(self, node, point):
        value = self.value(node, point)
        if not isinstance(value, np.ndarray):
            return value
        if not are_close(value, self._as_matrix(value[0, 0])):
            raise UndefinedError("an operator stands for a number")
        return complex(value[0, 0])

    def sign(self, node, point):
        value = self.number(node, point)
        if not are_close(value * value, 1):
            raise UndefinedError("an outcome is +1 or -1")
        return round(value.real)

    def _as_matrix(self, value):
        return value if isinstance(value, np.ndarray) else value * self.register.identity

    def _evaluate(self, node, point):
        parts = node.parts
        match node.kind:
            case "variable":
                return complex(point[node.value])
            case "minus":
                return -self.value(parts[0], point)
            case "sum":
                return self._add([self.value(part, point) for part in parts])
            case "product":
                return functools.reduce(multiply, [self.value(part, point) for part in parts])
            case "power":
                return self._power(parts[0], self.number(parts[1], point).real, point)
            case "sqrt":
                return arithmetic.power(self.number(parts[0], point), 0.5)
            case "sin" | "cos":
                return getattr(arithmetic, node.kind)(self.number(parts[0], point))
            case "exp":
                return self._exp(self.value(parts[0], point))
            case "dag":
                value = self.value(parts[0], point)
                return value.conj().T if isinstance(value, np.ndarray) else value.conjugate()
            case "index":
                indices = [round(self.number(part, point).real) for part in parts[1:]]
                return self._indexed(parts[0], indices, point)
            case "pulse":
                return self.matrix(parts[0], point) / self._length(parts[0], point)
            case "braid":
                return self._braid(parts, point)
            case "project":
                observable = self._observable(parts[0], point)
                return self._add([0.5, self.sign(parts[1], point) * observable / 2])
            case "when":
                return self.value(parts[1 if self.sign(parts[0], point) > 0 else 2], point)
            case "order":
                return complex(self.register.order([self.matrix(g, point) for g in parts[0].parts]))
            case "is_reachable" | "fewest_pulses":
                return self._reach(node.kind, parts[0], point)
        raise UnreadableError(f"{node.kind} has no value in the language")

    def _add(self, terms):
        if any(isinstance(term, np.ndarray) for term in terms):
            terms = list(map(self._as_matrix, terms))
        return cleaned(sum(terms), max(map(size, terms)))

    def _power(self, base, exponent, point):
        value = self.value(base, point)
        if not isinstance(value, np.ndarray) or not are_close(exponent, round(exponent)):
            return arithmetic.power(self.number(base, point), exponent)
        if exponent < 0 and base.names_gate:
            value = self.register.lift(_inverse(self._on_code(value)), "inverse")
        elif exponent < 0:
            value = _inverse(value)
        return functools.reduce(multiply, [value] * abs(round(exponent)), self.register.identity)

    def _on_code(self, matrix):
        if (block := self.register.logical(matrix)) is None:
            raise UndefinedError("its operator leaves the code space")
        return block

    def _exp(self, value):
        if not isinstance(value, np.ndarray):
            return arithmetic.exp(value)
        on_code = self.register.code.conj().T @ value @ self.register.code
        arithmetic.check_exponent(size(on_code + on_code.conj().T))
        return expm(value)

    def _indexed(self, family, indices, point):
        register = self.register
        if family.kind in ON_WIRES:
            return wire_operator(family.kind, *indices, register.wires)
        if not set(indices) <= set(range(1, register.qubits + 1)):
            raise UnreadableError(f"there are no qubits {indices}")
        if family.kind == "matrix":
            rows = family.parts[0].parts
            gate = np.array([[self.number(entry, point) for entry in row.parts] for row in rows])
        elif family.kind in ("RX", "RY", "RZ"):
            half = self.number(family.parts[0], point) / 2
            axis = GATES[family.kind[1]]
            gate = arithmetic.cos(half) * np.eye(2) - 1j * arithmetic.sin(half) * axis
        else:
            gate = np.eye(2) if family.kind == "Id" else GATES[family.kind]
        return register.lift(place(gate, indices, register.qubits), f"{family.kind}{indices}")

    def _length(self, drive, point):
        amplitudes = components(self.matrix(drive, point), majoranas(self.register.wires))
        if amplitudes is None or not are_close(amplitudes, amplitudes.real):
            raise UndefinedError("no real combination of L and R")
        if not size(amplitudes):
            raise UndefinedError("division by zero")
        return np.linalg.norm(amplitudes)

    def _braid(self, ends, point):
        a, b = (self.matrix(end, point) for end in ends)
        are_units = all(are_close(self._length(end, point), 1) for end in ends)
        if not are_units or not are_close(a @ b, -b @ a):
            raise UndefinedError("a braid takes two different Majoranas")
        return (self.register.identity + a @ b) / np.sqrt(2)

    def _observable(self, node, point):
        matrix = self.matrix(node, point)
        block = self._on_code(matrix) if node.names_gate else matrix
        if not are_close(block, block.conj().T) or not are_close(block @ block, np.eye(len(block))):
            raise UndefinedError("no observable")
        return matrix

    def _reach(self, kind, target, point):
        fewest = self.register.fewest_pulses(self.matrix(target, point), target.names_gate)
        if kind == "is_reachable":
            return complex(fewest is not None)
        if fewest is None:
            raise UndefinedError("out of reach")
        return complex(fewest)


def _inverse(matrix):
    singular_values = np.linalg.svd(matrix, compute_uv=False)
    if singular_values[-1] <= TOLERANCE * singular_values[0]:
        raise UndefinedError("division by zero")
    return np.linalg.inv(matrix)
