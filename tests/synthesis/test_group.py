"""Groups whose orders and dimensions are in the textbooks."""

import math

import pytest

import fockcheck as fc


@pytest.mark.parametrize(
    ("gates", "wires", "order", "is_clifford"),
    [
        ("X[1] Z[1]", 2, 4, True),
        ("H[1] S[1]", 2, 24, True),
        ("T[1]", 2, 8, False),
        ("RZ(2*pi/5)[1] X[1]", 2, 10, False),
        ("H[1] S[1] H[2] CZ[1,2]", 3, 11520, True),
        ("H[1] S[1] H[2] H[3] CZ[1,2] CZ[2,3]", 4, 92897280, True),
        ("exp(I*a)*X[1]", 2, 2, True),
        # Even words in the exchanges of six Majoranas: the alternating group.
        ("L[1]-R[1] R[1]-L[2] L[2]-R[2] R[2]-L[3] L[3]-R[3]", 3, math.factorial(6) // 2, True),
        # Two generators of the binary icosahedral group.
        ("1+I*(X[1]+Y[1]+Z[1]) (1+sqrt(5))/2+I*(X[1]*(sqrt(5)-1)/2+Y[1])", 2, 60, False),
        ("H[1] T[1]", 2, None, False),
        ("H[2] T[2] X[1]", 4, None, False),
        ("3+4*I*Z[1]", 2, None, False),
    ],
)
def test_fixed_gates(gates, wires, order, is_clifford):
    group = fc.generate_group(gates.split(), wires=wires)
    assert (group.order, group.is_clifford, group.dimension) == (order, is_clifford, 0)


@pytest.mark.parametrize(
    ("gates", "wires", "dimension"),
    [
        ("RZ(a)[1]", 2, 1),
        ("RZ(a)[1] X[1]", 2, 1),
        ("RZ(a)[1] H[1]", 2, 3),
        ("RZ(a)[1]*RZ(sqrt(2)*a)[2]", 3, 1),
        ("RZ(a)[1]*RZ(a^2)[2]", 3, 2),
        ("RZ(a)[1]*RX(a)[1]", 2, 3),
        ("pulse(a*L[1]+b*R[1]+c*L[2])", 3, 3),
        ("RZ(a)[1] H[1] H[2] CZ[1,2] SWAP[1,2]", 3, 15),
    ],
)
def test_families(gates, wires, dimension):
    group = fc.generate_group(gates.split(), wires=wires)
    assert (group.order, group.is_clifford, group.dimension) == (None, False, dimension)


@pytest.mark.parametrize("wires", [3, 4, 5])
def test_all_pulses_give_the_rotations_of_the_majoranas(wires):
    ends = [f"{side}[{wire}]" for wire in range(1, wires + 1) for side in "LR"]
    gates = [f"pulse(cos(a)*{ends[0]} + sin(a)*{end})" for end in ends[1:]]
    assert fc.generate_group(gates, wires=wires).dimension == math.comb(2 * wires, 2)


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        (["g[1]*gd[1]"], "no multiple of a unitary"),
        (["1 + L[1]"], "leaves the code space"),
        (["L[1]", "H[1]"], "no meaning after an odd number"),
        (["RZ(1)[1]"], "neither finite nor infinite"),
        ([], "needs a gate"),
    ],
)
def test_what_is_no_group_or_cannot_be_settled(gates, message):
    with pytest.raises(fc.InputError, match=message):
        fc.generate_group(gates, wires=2)
