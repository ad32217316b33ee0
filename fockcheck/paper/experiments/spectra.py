"""The axes and line styles of the paper's spectra."""

from __future__ import annotations

from typing import NamedTuple

from fockcheck.paper.observations import Style
from meanfield import Device, Probe
from meanfield.support.arrays import Reals
from meanfield.support.errors import InputError

FREQUENCY_LABEL = r"$(\omega+\mu_c)/J_c$"
RATE_LABEL = r"$2J_c\,\Gamma/\Omega^2$"


class DrawnState(NamedTuple):
    name: str
    label: str
    style: Style
    colour: int


STATES = (
    DrawnState(name="g+", label="$g_+$", style="solid", colour=0),
    DrawnState(name="g-", label="$g_-$", style="dashed", colour=1),
)


def get_probe(device: Device) -> Probe:
    """The probe, whose hopping is the unit of both axes."""
    if device.probe is None or device.probe.J <= 0:
        raise InputError("this experiment needs probe.J > 0", "Set it so.", device.location)
    return device.probe


def scale_frequency(device: Device, omega: Reals) -> Reals:
    """(ω + μ_c)/J_c, which runs from −2 to 2 across the probe's band."""
    probe = get_probe(device)
    return (omega + probe.mu) / probe.J
