"""The calculations that a manifest can name. Each computes values, and none judges them.

The error of a value comes from the errors that the engines report. Where the value is not simply an
engine's own number, that error is widened by a factor. These margins are generous allowances, and
not derived bounds. An error that is too wide can only leave a test undecided.
"""

from collections.abc import Callable

from fockcheck.paper.experiments import (
    boxes,
    edge_modes,
    estimates,
    gates,
    initialization,
    rings,
    wires,
)
from fockcheck.paper.observations import Observations
from fockcheck.paper.setup import Setup

METHODS: dict[str, Callable[[Setup], Observations]] = {
    "density_of_states": wires.measure_density_of_states,
    "phases": wires.measure_phases,
    "array": wires.measure_array,
    "edge_profile": edge_modes.measure_edge_profile,
    "parity": edge_modes.measure_parity,
    "special_point": wires.measure_special_point,
    "rates": boxes.measure_rates,
    "ring": rings.measure_ring,
    "box": boxes.measure_box,
    "trap": boxes.measure_trap,
    "three_wires": boxes.measure_three_wires,
    "fixed_gap": initialization.measure_fixed_gap,
    "paired_wires": initialization.measure_paired_wires,
    "paired_rings": initialization.measure_paired_rings,
    "ring_sizes": initialization.measure_ring_sizes,
    "fast_gates": gates.measure_fast_gates,
    "probe_pairs": gates.measure_probe_pairs,
    "slow_pulse": gates.measure_slow_pulse,
    "two_wire_pulse": gates.measure_two_wire_pulse,
    "temperature": estimates.measure_temperature,
    "gap_equation": estimates.measure_gap_equation,
    "dipolar": estimates.measure_dipolar,
    "spin_orbit": estimates.measure_spin_orbit,
    "spin_lattice": estimates.measure_spin_lattice,
}
