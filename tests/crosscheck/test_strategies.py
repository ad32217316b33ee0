"""The published strategies keep their promises."""

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings

import meanfield
from fockcheck import strategies
from meanfield import InputError

KINDS = {
    "one site": lambda wire: wire.sites == 1,
    "two sites": lambda wire: wire.sites == 2,
    "odd length": lambda wire: wire.sites == 5,
    "negative gap": lambda wire: isinstance(wire.delta, float) and wire.delta < 0,
    "complex gap": lambda wire: np.iscomplexobj(wire.delta),
    "phase boundary": lambda wire: isinstance(wire.J, float) and wire.mu == 2 * wire.J,
    "zero mode away from μ = 0": lambda wire: (
        wire.sites > 1
        and np.all(np.abs(wire.mu) > 0.1)
        and meanfield.find_modes(meanfield.Device(wire=wire)).energies[0] < 1e-14
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_awkward_wires_are_drawn(kind):
    search = settings(phases=[Phase.generate], max_examples=500, derandomize=True)
    assert KINDS[kind](find(strategies.wires(), KINDS[kind], settings=search))


@given(
    strategies.devices(
        max_sites=7, max_wires=3, max_pulses=2, topological=True, real=True, interacting=True
    )
)
def test_options_are_kept(device):
    lattice = device.resolve_wires()
    assert device.total_sites <= 7
    assert 1 <= len(device.pulses) <= 2
    assert lattice.V != 0
    assert device.array is None
    assert np.isrealobj(lattice.delta)
    assert lattice.delta.all()
    assert abs(lattice.mu).max() < 2 * abs(lattice.J).min(initial=np.inf)
    assert meanfield.parse_device(meanfield.format_device(device)) == device


def test_bad_options_are_named():
    with pytest.raises(InputError, match="wire_count must be"):
        strategies.pulse_sequences(0)
    with pytest.raises(InputError, match="max_sites must be"):
        find(strategies.wires(min_sites=3, max_sites=2), bool)
