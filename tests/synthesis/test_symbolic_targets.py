"""Rotations by a symbol, next to fixed gates, against dense matrices."""

import numpy as np
import pytest
import scipy.linalg

import fockcheck as fc
from tests import dense


@pytest.mark.parametrize("axis", "XYZ")
@pytest.mark.parametrize("fixed", ["T", "Tdg", "H"])
def test_a_rotation_times_a_fixed_gate_takes_two_pulses(axis, fixed):
    result = fc.synthesize(f"R{axis}(theta)[1] * {fixed}[1]", wires=2)
    assert (result.pulses, result.proved) == (2, True)
    found = dense.numeric(fc.to_matrix(result.operator, wires=2, space="code"), theta=0.37)
    target = scipy.linalg.expm(-0.185j * dense.GATES[axis]) @ dense.GATES[fixed]
    assert np.allclose(found, dense.numeric(result.scalar, theta=0.37) * target)


@pytest.mark.parametrize(
    ("target", "needs"),
    [("a*L[1]", "a"), ("cos(a)*H[1]", "cos(a)"), ("(a - b)*X[1]*T[2]", "a - b")],
)
def test_a_target_that_can_vanish_is_made_wherever_it_does_not(target, needs):
    result = fc.synthesize(target, wires=3)
    program = f'wires 3\nsymbol a, b\nassume {{}} != 0\nclaim "x": {result.sequence} ~ {target}'
    [printed] = result.nonzero
    assert fc.verify_text(program.format(printed)).as_expected
    assert fc.verify_text(program.format(needs)).as_expected
