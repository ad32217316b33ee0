"""The OpenFermion export, one way: OpenFermion's matrix against ours and against dense ones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openfermion import FermionOperator

from fockcheck import exact, strategies
from fockcheck.exact.matrix import build_matrix
from fockcheck.exact.model import build_wire_hamiltonian
from fockcheck.exact.sectors import Sector
from meanfield import Device, InputError, Probe, Pulse, Wire
from tests.exact.reference import full_hamiltonian, to_matrix
from tests.profiles import fewer_when_quick


@fewer_when_quick()
@given(strategies.devices(max_wires=3, interacting=True, arrays=True))
def test_our_sector_matrices_are_openfermions(device):
    matrix = to_matrix(exact.export_hamiltonian(device), device.total_sites)
    for parity in (0, 1):
        sector = Sector(device.total_sites, parity)
        ours = build_matrix(build_wire_hamiltonian(device), sector).toarray()
        np.testing.assert_allclose(ours, matrix[np.ix_(*[sector.list_states()] * 2)], atol=1e-13)


@fewer_when_quick()
@given(strategies.devices(max_sites=3, max_wires=2, max_pulses=2, interacting=True), st.data())
def test_export_with_probe_and_drive(device, data):
    for segment in device.resolve_drive():
        time = segment.start + data.draw(st.floats(0.1, 0.9)) * (segment.stop - segment.start)
        matrix = to_matrix(exact.export_hamiltonian(device, time=time), 2 * device.total_sites)
        np.testing.assert_allclose(matrix, full_hamiltonian(device)(segment, time), atol=1e-13)


def test_terms_are_those_of_the_conventions_and_small_ones_survive():
    operator = exact.export_hamiltonian(Device(wire=Wire(sites=2, J=2, delta=3j, mu=1e-12, V=5)))
    assert isinstance(operator, FermionOperator)
    assert operator.terms == {
        ((0, 1), (0, 0)): -1e-12,
        ((1, 1), (1, 0)): -1e-12,
        ((0, 1), (1, 0)): -2,
        ((1, 1), (0, 0)): -2,
        ((0, 1), (1, 1)): -3j,
        ((1, 0), (0, 0)): 3j,
        ((0, 1), (0, 0), (1, 1), (1, 0)): 5,
    }


def test_a_time_outside_the_run_is_refused():
    wire = Wire(sites=2, J=1, delta=1, mu=0)
    device = Device(wire=wire, probe=Probe(J=0), pulses=[Pulse.wait(1)])
    with pytest.raises(InputError, match=r"time must be from 0 to .*, got 2"):
        exact.export_hamiltonian(device, time=2)
