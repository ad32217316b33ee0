"""The wires and their code as dense matrices, and what pulses can do on them."""

import functools
import itertools
import re
import zlib

import numpy as np
from scipy.linalg import orth

from tests.audit.arithmetic import TOLERANCE, IllConditionedError, are_close, multiply, size
from tests.dense import GATES, Wires, place

_LARGEST_GROUP = 400


def code_operators(wires, encoding):
    """The texts of the stabilizers, the logical X and the logical Z."""
    if encoding == "parity":
        odd = "-" + "*".join(f"(-Zw[{w}])" for w in range(1, wires + 1))
        qubits = range(1, wires)
        return [odd], [f"Xw[{q}]*Xw[{wires}]" for q in qubits], [f"Zw[{q}]" for q in qubits]
    if encoding == "tetron":
        forms = ("Zw[{0}]*Zw[{1}]", "Xw[{0}]*Xw[{1}]", "Zw[{0}]")
        return [[form.format(w, w + 1) for w in range(1, wires, 2)] for form in forms]
    lists = re.fullmatch(r"custom\(stabilizers = \[(.*)\], x = \[(.*)\], z = \[(.*)\]\)", encoding)
    return [entries.split(", ") if entries else [] for entries in lists.groups()]


@functools.cache
def wire_operator(name, wire, wires):
    if not 1 <= wire <= wires:
        raise IndexError(f"there is no wire {wire}")
    if name in ("Xw", "Yw", "Zw"):
        return place(GATES[name[0]], [wire], wires).astype(complex)
    return getattr(Wires(wires), name)(wire)


@functools.cache
def majoranas(wires):
    return np.array([wire_operator(end, w + 1, wires) for w in range(wires) for end in "LR"])


def components(matrix, basis):
    """The coefficients on orthogonal unitaries, or None if the matrix is not in their span."""
    found = np.einsum("kij,ij->k", basis.conj(), matrix) / len(matrix)
    return found if are_close(np.tensordot(found, basis, 1), matrix) else None


def unitary_part(matrix):
    """The matrix divided by its norm, or None if it is no multiple of a unitary."""
    gram = matrix.conj().T @ matrix
    is_unitary = size(gram) > 0 and are_close(gram, gram[0, 0] * np.eye(len(gram)))
    return matrix / np.sqrt(gram[0, 0]) if is_unitary else None


class Register:
    """`code` has the logical basis states as columns. `sectors` is by flipped stabilizers."""

    def __init__(self, wires, stabilizers=(), x=(), z=()):
        self.wires = wires
        self.qubits = len(x)
        self.identity = np.eye(2**wires, dtype=complex)
        self.parity = np.diag([(-1) ** state.bit_count() for state in range(2**wires)])
        self.sectors = {}
        for signs in itertools.product((1, -1), repeat=len(stabilizers)):
            flipped = tuple(k + 1 for k, sign in enumerate(signs) if sign < 0)
            self.sectors[flipped] = self._fixed_by(map(np.multiply, signs, stabilizers))
        self.code = self._fixed_by([*stabilizers, *z])
        for flip in reversed(x):
            self.code = np.hstack([self.code, flip @ self.code])
        self._outside = {}

    def _fixed_by(self, operators):
        projectors = ((self.identity + operator) / 2 for operator in operators)
        return orth(functools.reduce(np.matmul, projectors, self.identity), rcond=TOLERANCE)

    def lift(self, logical, name):
        """Outside the code space: invertible, drawn for `name`, and keeping each sector."""
        if name not in self._outside:
            random = np.random.default_rng(zlib.crc32(name.encode()))
            self._outside[name] = 0
            for states in list(self.sectors.values())[1:]:
                real, imaginary = random.normal(size=(2, states.shape[1], states.shape[1]))
                block = np.linalg.qr(real + 1j * imaginary).Q * random.uniform(0.8, 1.2, len(real))
                self._outside[name] += states @ block @ states.conj().T
        return self.code @ logical @ self.code.conj().T + self._outside[name]

    def sectors_reached(self, image):
        least = TOLERANCE * size(image)
        return {
            key for key, states in self.sectors.items() if size(states.conj().T @ image) > least
        }

    def logical(self, matrix):
        """The matrix on the code space, or None if it leaves that."""
        image = multiply(matrix, self.code)
        block = self.code.conj().T @ image
        return block if are_close(self.code @ block, image) else None

    def fewest_pulses(self, matrix, on_code):
        """rank(O − 1) for the target's rotation O of the Majoranas; None if it is out of reach."""
        block = self.logical(matrix) if on_code else matrix
        if block is None or (unitary := unitary_part(block)) is None:
            return None
        if on_code and self.qubits == 1:
            return 0 if are_close(unitary, unitary[0, 0] * np.eye(2)) else 2
        options = self._rotations_on_code(unitary) if on_code else self._rotations(unitary)
        ranks = (np.linalg.matrix_rank(o - np.eye(len(o)), tol=TOLERANCE) for o in options)
        return min(map(int, ranks), default=None)

    def _rotations(self, unitary):
        ends = majoranas(self.wires)
        images = [components(unitary @ end @ unitary.conj().T, ends) for end in ends]
        if any(image is None for image in images):
            return []
        turned = self.parity @ unitary @ self.parity
        return [sign * np.array(images) for sign in (1, -1) if are_close(turned, sign * unitary)]

    def _rotations_on_code(self, unitary):
        """γ₀γⱼ goes to the plane u₀ ∧ uⱼ. Two such planes meet in u₀, which gives each uⱼ."""
        ends = majoranas(self.wires)
        count = len(ends)
        upper = np.triu_indices(count, 1)
        pairs = self.code.conj().T @ ends[upper[0]] @ ends[upper[1]] @ self.code
        planes = []
        for pair in pairs[: count - 1]:
            if (found := components(unitary @ pair @ unitary.conj().T, pairs)) is None:
                return []
            plane = np.zeros((count, count))
            plane[upper] = found.real
            planes.append(plane - plane.T)
        if any(np.linalg.matrix_rank(plane, tol=TOLERANCE) != 2 for plane in planes):
            return []
        first = np.linalg.eigh(planes[0] @ planes[0] + planes[1] @ planes[1]).eigenvectors[:, 0]
        rotation = np.array([first, *(first @ plane for plane in planes)])
        return [rotation, -rotation]

    def order(self, matrices):
        """The size of the group that unitary gates generate, up to phases, by listing it."""
        gates = [self.logical(matrix) for matrix in matrices]
        members = [np.eye(2**self.qubits)]
        for member in members:
            for product in (gate @ member for gate in gates):
                overlaps = np.einsum("kij,ij->k", np.conj(members), product)
                if size(overlaps) < len(product) * (1 - TOLERANCE):
                    members.append(product)
            if len(members) > _LARGEST_GROUP:
                raise IllConditionedError
        return len(members)
