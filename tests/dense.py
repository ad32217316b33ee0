"""Dense floating-point matrices built from the Fock states alone: the symbolic layer's oracle.

Nothing here imports fockcheck. Basis states are tuples of occupations with 1 before 0, so that
wire 1 is the most significant and |0> is occupied.
"""

import functools
import itertools

import numpy as np
import sympy
from hypothesis import strategies as st

AMPLITUDES = {
    "1": 1.0,
    "-1": -1.0,
    "2": 2.0,
    "-1/3": -1 / 3,
    "sqrt(2)": 2**0.5,
    "cos(pi/8)": np.cos(np.pi / 8),
}

_X = np.array([[0, 1], [1, 0]])
_Y = np.array([[0, -1j], [1j, 0]])
_Z = np.diag([1, -1])


def _controlled(gate):
    return np.block([[np.eye(2), np.zeros((2, 2))], [np.zeros((2, 2)), gate]])


GATES = {
    "X": _X,
    "Y": _Y,
    "Z": _Z,
    "H": (_X + _Z) / 2**0.5,
    "S": np.diag([1, 1j]),
    "Sdg": np.diag([1, -1j]),
    "T": np.diag([1, np.exp(0.25j * np.pi)]),
    "Tdg": np.diag([1, np.exp(-0.25j * np.pi)]),
    "CX": _controlled(_X),
    "CY": _controlled(_Y),
    "CZ": _controlled(_Z),
    "SWAP": np.eye(4)[[0, 2, 1, 3]],
}


class Wires:
    def __init__(self, count):
        self.count = count
        self.states = list(itertools.product((1, 0), repeat=count))

    @functools.cache  # noqa: B019
    def g(self, wire):
        """Passing each occupied wire to the left costs a sign."""
        matrix = np.zeros((len(self.states),) * 2, dtype=complex)
        for column, state in enumerate(self.states):
            if state[wire - 1]:
                emptied = (*state[: wire - 1], 0, *state[wire:])
                matrix[self.states.index(emptied), column] = (-1) ** sum(state[: wire - 1])
        return matrix

    def gd(self, wire):
        return self.g(wire).T

    def L(self, wire):
        return self.g(wire) + self.gd(wire)

    def R(self, wire):
        return 1j * (self.g(wire) - self.gd(wire))

    def end(self, index):
        return (self.R if index % 2 else self.L)(index // 2 + 1)

    def pulse(self, drive):
        """`drive` maps the index of an end to the text of its amplitude."""
        h = sum(AMPLITUDES[amplitude] * self.end(index) for index, amplitude in drive.items())
        return h / np.sqrt((h @ h)[0, 0].real)

    def sequence(self, drives):
        """In time order."""
        return functools.reduce(lambda u, d: self.pulse(d) @ u, drives, np.eye(len(self.states)))

    def code(self, encoding="parity"):
        """The logical basis states, as columns."""
        if encoding == "parity":
            kept = [sum(state) % 2 == 1 for state in self.states]
        else:
            kept = [state[::2] == state[1::2] for state in self.states]
        return np.eye(len(self.states))[:, kept]

    def on_code(self, matrix, encoding="parity"):
        """The logical matrix, or None if it leaves the code space."""
        code = self.code(encoding)
        logical = code.T @ matrix @ code
        return logical if np.allclose(matrix @ code, code @ logical) else None


def place(gate, qubits, count):
    """A gate on some of `count` qubits."""
    tensor = np.kron(gate, np.eye(2 ** (count - len(qubits)))).reshape([2] * 2 * count)
    order = np.argsort([*qubits, *(q for q in range(1, count + 1) if q not in qubits)])
    return tensor.transpose([*order, *(order + count)]).reshape(2**count, 2**count)


def ratio(a, b):
    """c with a = c·b and c ≠ 0, or None."""
    c = np.vdot(b, a) / np.vdot(b, b)
    return c if abs(c) > 1e-9 and np.allclose(a, c * b, atol=1e-9) else None


def numeric(exact, **values):
    """A sympy number or matrix in floating point, at these values of its symbols."""
    exact = sympy.sympify(exact)
    exact = exact.subs({symbol: values[symbol.name] for symbol in exact.free_symbols})
    if isinstance(exact, sympy.MatrixBase):
        return np.array([[_evaluate(entry) for entry in row] for row in exact.tolist()])
    return np.array(_evaluate(exact))


@functools.cache
def _evaluate(number):
    """Most entries of a matrix are zero, or repeat."""
    return complex(number.evalf(30))


def state_index(label):
    """The place of `|01>` or `|g+ g->` in its basis."""
    return int(label.strip("|>").replace("g+", "0").replace("g-", "1").replace(" ", ""), 2)


def drives(wires, *, amplitudes=tuple(AMPLITUDES), most_ends=3):
    ends = st.integers(0, 2 * wires - 1)
    return st.dictionaries(ends, st.sampled_from(amplitudes), min_size=1, max_size=most_ends)


def clifford_drives(wires):
    return drives(wires, amplitudes=("1", "-1"), most_ends=2)


def sequence_text(drives):
    def pulse(drive):
        terms = (f"({c})*{'LR'[index % 2]}[{index // 2 + 1}]" for index, c in drive.items())
        return f"pulse({' + '.join(terms)})"

    return " then ".join(map(pulse, drives)) or "1"


def circuits(qubits, *, names=tuple(GATES), max_size=6):
    """Lists of (name, qubits), in operator order."""
    placed = [
        (name, on)
        for name in names
        for on in itertools.permutations(range(1, qubits + 1), len(GATES[name]) // 2)
    ]
    return st.lists(st.sampled_from(placed), min_size=1, max_size=max_size)


def circuit_text(circuit):
    return " * ".join(f"{name}[{','.join(map(str, on))}]" for name, on in circuit)


def circuit_matrix(circuit, qubits):
    return functools.reduce(np.matmul, (place(GATES[name], on, qubits) for name, on in circuit))
