"""The axes and line styles of the paper's spectra."""

from __future__ import annotations

from fockcheck.paper.observations import (
    Style,
)
from meanfield import Device, Probe
from meanfield.support.arrays import Reals
from meanfield.support.errors import InputError

FREQUENCY, RATE = r"$(\omega+\mu_c)/J_c$", r"$2J_c\,\Gamma/\Omega^2$"
STATES: tuple[tuple[str, str, Style], ...] = (("g+", "$g_+$", "solid"), ("g-", "$g_-$", "dashed"))


def get_probe(device: Device) -> Probe:
    """The probe, whose hopping is the unit of both axes."""
    if device.probe is None or device.probe.J <= 0:
        raise InputError("this experiment needs probe.J > 0", "Set it so.", device.location)
    return device.probe


def scale_frequency(device: Device, omega: Reals) -> Reals:
    """(ω + μ_c)/J_c."""
    probe = get_probe(device)
    return (omega + probe.mu) / probe.J
