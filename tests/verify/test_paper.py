"""The paper's gates as printed: the verifier and dense matrices must agree on what they are."""

from pathlib import Path

import numpy as np
import pytest
import scipy.linalg

import fockcheck as fc
from tests import dense

PROOFS = Path(__file__).parents[2] / "proofs"
ORACLE = dense.Wires(3)
CONTROLLED_MINUS_IY = scipy.linalg.block_diag(np.eye(2), -1j * dense.GATES["Y"])


def printed(g, gd, times):
    """The paper's operators, from either engine's g and g†."""

    def plus(w):
        return g(w) + gd(w)

    def minus(w):
        return g(w) - gd(w)

    def z(w):
        return times(gd(w), g(w)) - times(g(w), gd(w))

    def s(i, j):
        return times(plus(i) + plus(j), minus(i) + minus(j))

    c21 = times(z(1), s(1, 2), s(2, 3), s(1, 2))
    return {
        "X1": times(minus(1), plus(2), minus(2), plus(3)),
        "Y1": times(plus(1), plus(2), minus(2), plus(3)),
        "X2": times(minus(2), plus(3)),
        "Y2": times(plus(2), plus(3)),
        "H2": times(plus(2) + plus(3), minus(2)),
        "C12": times(z(1), z(2), s(2, 3)),
        "C21": c21,
        "H1": times(c21, s(1, 3)),
    }


SYMBOLIC = printed(fc.g.__getitem__, fc.gd.__getitem__, lambda *f: f[-1].then(*f[-2::-1]))
DENSE = printed(ORACLE.g, ORACLE.gd, lambda *factors: np.linalg.multi_dot(factors))


@pytest.mark.parametrize(("name", "scalar"), [("X1", 1), ("Y1", -1j), ("X2", -1), ("Y2", 1j)])
def test_logical_paulis_on_all_eight_states(name, scalar):
    letter, wire = name[0], int(name[1])
    claimed = getattr(fc, f"{letter}w")[wire] * fc.Xw[3]
    assert complex(fc.assert_proportional(SYMBOLIC[name], claimed).scalar) == scalar
    matrix = dense.place(np.kron(dense.GATES[letter], dense.GATES["X"]), [wire, 3], 3)
    assert np.allclose(DENSE[name], scalar * matrix)


@pytest.mark.parametrize(
    ("name", "claimed", "holds", "gate", "scalar", "matrix"),
    [
        ("H2", fc.H[2], True, "H[2]", 2**0.5, dense.place(dense.GATES["H"], [2], 2)),
        ("C12", fc.CY[1, 2], False, "CY[1,2]*Sdg[1]", 2, CONTROLLED_MINUS_IY),
        (
            "C21",
            fc.CY[2, 1],
            False,
            "CY[2,1]*Sdg[2]",
            8,
            dense.place(CONTROLLED_MINUS_IY, [2, 1], 2),
        ),
        ("H1", fc.H[1], False, "Z[1]*Z[2]", 16, np.diag([1, -1, -1, 1])),
    ],
)
def test_two_wire_gates(name, claimed, holds, gate, scalar, matrix):
    assert bool(fc.check_proportional(SYMBOLIC[name], claimed, wires=3)) == holds
    explanation = fc.explain(SYMBOLIC[name], wires=3)
    assert (explanation.gate, complex(explanation.scalar)) == (gate, pytest.approx(scalar))
    assert np.allclose(ORACLE.on_code(DENSE[name]), scalar * matrix)


def test_two_pulses_make_the_first_hadamard():
    fc.assert_equal(fc.pulse(fc.L[1]) * fc.pulse(fc.R[1] + fc.R[3]), fc.I * fc.H[1], wires=3)
    logical = ORACLE.on_code(ORACLE.sequence([{1: "1", 5: "1"}, {0: "1"}]))
    assert np.allclose(logical, 1j * dense.place(dense.GATES["H"], [1], 2))


def count_products(generators):
    def key(matrix):
        turned = matrix / matrix.flat[np.argmax(np.abs(matrix) > 1e-6)]
        return (np.round(turned, 6) + 0j).tobytes(), turned

    found = dict([key(np.eye(4))])
    waiting = list(found.values())
    for element in waiting:
        for label, product in (key(element @ generator) for generator in generators):
            if found.setdefault(label, product) is product:
                waiting.append(product)
    return len(found)


def test_the_printed_gates_generate_576_cliffords():
    group = fc.generate_group(list(SYMBOLIC.values()), wires=3)
    assert (group.order, group.is_clifford, group.dimension) == (576, True, 0)
    assert count_products([ORACLE.on_code(matrix) for matrix in DENSE.values()]) == 576


def test_the_gates_as_intended_are_no_more_universal():
    circuit = [(name, (q,)) for name in "XYH" for q in (1, 2)] + [("CY", (1, 2)), ("CY", (2, 1))]
    expected = count_products([dense.circuit_matrix([gate], 2) for gate in circuit])
    assert (
        fc.generate_group([dense.circuit_text([gate]) for gate in circuit], wires=3).order
        == expected
    )


def test_the_sign_of_the_sine_during_a_pulse():
    probe = ORACLE.gd(3) - ORACLE.g(3)
    evolution = scipy.linalg.expm(-0.4j * probe @ ORACLE.L(1))
    assert np.allclose(evolution, np.cos(0.4) * np.eye(8) + np.sin(0.4) * probe / 1j @ ORACLE.L(1))


def test_every_file_in_proofs_is_as_expected():
    report = fc.verify_files(PROOFS)
    assert report, str(report)
    assert len({claim.file for claim in report.claims}) == len(list(PROOFS.rglob("*.pulse")))
