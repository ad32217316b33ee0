"""Mean-field spectra and microwave dynamics of Kitaev wires."""

import importlib
from typing import TYPE_CHECKING

from meanfield.support.errors import InputError

if TYPE_CHECKING:
    from meanfield.device import (
        Array,
        Bloch,
        Device,
        Disorder,
        Probe,
        Pulse,
        Start,
        Wire,
        format_device,
        load_device,
        parse_device,
        save_device,
    )
    from meanfield.device.evolution import Evolution
    from meanfield.dynamics import evolve
    from meanfield.laboratory.platforms import (
        Estimate,
        estimate_dipolar,
        estimate_spin_lattice,
        estimate_spin_orbit,
    )
    from meanfield.spectroscopy.absorption import Spectrum, compute_spectrum
    from meanfield.statics.closed_forms import (
        compute_edge_profile,
        compute_ring_rate,
        convert_to_physical_frequency,
        convert_to_rotating_frequency,
    )
    from meanfield.statics.edge import EdgeModes, find_edge_modes
    from meanfield.statics.gap import Gap, solve_gap
    from meanfield.statics.modes import Modes, find_modes
    from meanfield.statics.uniform_gap import compute_uniform_gap

__all__ = [
    "Array",
    "Bloch",
    "Device",
    "Disorder",
    "EdgeModes",
    "Estimate",
    "Evolution",
    "Gap",
    "InputError",
    "Modes",
    "Probe",
    "Pulse",
    "Spectrum",
    "Start",
    "Wire",
    "compute_edge_profile",
    "compute_ring_rate",
    "compute_spectrum",
    "compute_uniform_gap",
    "convert_to_physical_frequency",
    "convert_to_rotating_frequency",
    "estimate_dipolar",
    "estimate_spin_lattice",
    "estimate_spin_orbit",
    "evolve",
    "find_edge_modes",
    "find_modes",
    "format_device",
    "load_device",
    "parse_device",
    "save_device",
    "solve_gap",
]

# Searched in order, the cheapest to import first.
_MODULES = (
    "device",
    "device.evolution",
    "statics.closed_forms",
    "statics.uniform_gap",
    "statics.gap",
    "statics.edge",
    "statics.modes",
    "spectroscopy.absorption",
    "dynamics",
    "laboratory.platforms",
)

if not TYPE_CHECKING:

    def __getattr__(name):
        """Import NumPy and SciPy on first use: the symbolic layer needs only `InputError`."""
        if name in __all__:
            for module in _MODULES:
                members = vars(importlib.import_module(f"{__name__}.{module}"))
                if name in members:
                    return globals().setdefault(name, members[name])
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
