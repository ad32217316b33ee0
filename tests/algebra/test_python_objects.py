"""Operators among other people's code: number types, pickle, sympy's printers and threads."""

import pickle
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import fockcheck as fc
from fockcheck import RZ, H, L, R, X, Xw, Zw
from fockcheck.algebra import majoranas

WHOLE = pytest.mark.parametrize("whole", [np.int64, np.uint8, sympy.Integer, Fraction])


@WHOLE
def test_any_whole_number_counts_wires(whole):
    sequence = fc.pulse(R[whole(2)]).then(fc.pulse(L[2] + L[whole(3)]))
    options = {"wires": whole(3), "max_steps": 100 * int(whole(200))}
    assert fc.assert_proportional(sequence, H[whole(2)], **options).scalar == sympy.I
    assert fc.explain("H[2]", wires=whole(3)).gate == "H[2]"
    assert fc.synthesize(H[2], wires=whole(3)).pulses == 2
    assert fc.generate_group(["H[1]", "S[1]"], wires=whole(2)).order == 24
    assert fc.to_matrix(L[1] ** whole(2), wires=whole(9)) == sympy.eye(512)
    code = fc.custom_encoding(wires=whole(2), stabilizers=[Zw[2]], x=[Xw[1]], z=[Zw[1]])
    assert type(code.wires) is int


@pytest.mark.parametrize("wires", [True, 2.5, Fraction(5, 2), "3", np.int64(0)])
def test_other_counts_are_refused(wires):
    with pytest.raises(fc.InputError, match="whole number"):
        fc.check_equal(X[1], X[1], wires=wires)


@pytest.mark.parametrize(
    "half",
    [np.float32(0.5), np.complex64(0.5), np.array(0.5), Decimal("0.5"), sympy.Float(0.5)],
    ids=repr,
)
def test_any_exact_number_is_a_coefficient(half):
    fc.assert_equal(half * L[1] + L[1] * half, L[1])
    fc.assert_equal(RZ(half)[1] ** 2, RZ(1)[1], wires=2)


def test_families_and_results_can_be_pickled():
    [a] = fc.symbols("a")
    for family in (L, R, fc.g, Xw, H, RZ(a), fc.matrix([[1, 2], [3, 4]])):
        fc.assert_equal(pickle.loads(pickle.dumps(family))[2], family[2], wires=3)
    for result in (
        fc.check_equal(fc.cos(fc.exp(fc.exp(14))) * H[1], RZ(fc.exp(fc.exp(14)))[1], wires=2),
        fc.check_equal(H[1], X[1], wires=2),
        fc.explain("H[1]", wires=2),
        fc.synthesize("H[1]", wires=2),
    ):
        assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_sympy_prints_operators():
    [theta] = fc.symbols("theta")
    assert sympy.latex(L[1] * R[12] / 2 - theta) == r"- \theta + \frac{L_{1} R_{12}}{2}"
    assert sympy.latex((H[1] + X[2]) ** 2) == r"\left(\mathrm{H}_{1} + \mathrm{X}_{2}\right)^{2}"
    assert sympy.sstr(L[1] * R[1]) == sympy.pretty(L[1] * R[1]) == "L[1]*R[1]"


def test_threads_leave_the_recursion_limit_as_it_was(monkeypatch):
    """Each thread asks for OpenFermion while its first import is still under way."""
    import_matplotlib = majoranas.import_matplotlib

    def import_slowly():
        time.sleep(0.1)
        return import_matplotlib()

    def anticommute(wire):
        return fc.check_equal(L[wire] * R[wire], -R[wire] * L[wire])

    monkeypatch.setattr(majoranas, "import_matplotlib", import_slowly)
    majoranas.import_openfermion.cache_clear()
    before = sys.getrecursionlimit()
    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(anticommute, range(1, 9)))
    assert sys.getrecursionlimit() == before
