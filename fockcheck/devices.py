"""The description of a device, so that `import fockcheck` is enough to make or load one."""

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

__all__ = [
    "Array",
    "Bloch",
    "Device",
    "Disorder",
    "Probe",
    "Pulse",
    "Start",
    "Wire",
    "format_device",
    "load_device",
    "parse_device",
    "save_device",
]
