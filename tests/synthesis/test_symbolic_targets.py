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
