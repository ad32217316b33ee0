"""The calculations that a manifest can name. Each measures; none judges."""

from collections.abc import Callable

from fockcheck.paper.experiments import boxes, estimates, gates, initialization, rings, wires
from fockcheck.paper.observations import Observations, Setup

METHODS: dict[str, Callable[[Setup], Observations]] = {
    "density_of_states": wires.measure_density_of_states,
    "phases": wires.measure_phases,
    "array": wires.measure_array,
    "edge_profile": wires.measure_edge_profile,
    "parity": wires.measure_parity,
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
