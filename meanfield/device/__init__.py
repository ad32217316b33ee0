"""The description of a device, which every engine shares. It imports no solver."""

from meanfield.device.description import Device
from meanfield.device.lattice import ProbeLattice, WireLattice
from meanfield.device.parts import Array, Disorder, Probe, Wire
from meanfield.device.pulse import Pulse, Segment
from meanfield.device.reading import load_device, parse_device
from meanfield.device.start import Bloch, Start
from meanfield.device.writing import format_device, save_device

__all__ = [
    "Array",
    "Bloch",
    "Device",
    "Disorder",
    "Probe",
    "ProbeLattice",
    "Pulse",
    "Segment",
    "Start",
    "Wire",
    "WireLattice",
    "format_device",
    "load_device",
    "parse_device",
    "save_device",
]
