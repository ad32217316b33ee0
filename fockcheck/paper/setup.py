"""What an experiment is given, with a check of each input as the experiment asks for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from meanfield import Device
from meanfield.support.checks import check_integer, check_real, refuse
from meanfield.support.errors import InputError

_FEWEST_SITES = 3  # Two ends and a bulk.


class UniformWire(NamedTuple):
    """`delta` is the imposed gap, or 0 if the gap is self-consistent."""

    J: float
    delta: float
    mu: float


@dataclass(frozen=True)
class Setup:
    """The devices and the other inputs of one experiment. `progress` takes the fraction done."""

    devices: Mapping[str, Device]
    inputs: Mapping[str, Any]
    progress: Callable[[float], None]

    def get_device(self, role: str, *, pulses: int = 0) -> Device:
        """The device in this role, which must have `pulses` pulses if that is not 0."""
        if role not in self.devices:
            raise InputError(f"it needs the device {role!r}", f'Add {role} = "FILE" to devices.')
        device = self.devices[role]
        if device.wire.sites < _FEWEST_SITES:
            cause = f"an experiment needs at least {_FEWEST_SITES} sites, got {device.wire.sites}"
            raise InputError(cause, "Make the wire longer.", device.location)
        if pulses and len(device.pulses) != pulses:
            cause = f"this experiment needs {pulses} [[pulse]], got {len(device.pulses)}"
            raise InputError(cause, "Keep to the paper's protocol.", device.location)
        return device

    def get_uniform(self, role: str) -> UniformWire:
        """The wire in this role, for a formula that takes one real number for each parameter."""
        device = self.get_device(role)
        J = device.wire.J
        delta = 0.0 if device.wire.is_self_consistent else device.wire.delta
        mu = device.wire.mu
        if isinstance(J, float) and isinstance(delta, float) and isinstance(mu, float) and J > 0:
            return UniformWire(J=J, delta=delta, mu=mu)
        cause = "this experiment needs one real number for each of J, delta and mu, with J > 0"
        raise InputError(cause, "Make the wire uniform.", device.location)

    def get_number(self, name: str) -> float:
        return check_real(name, self._get_input(name))

    def get_size(self, name: str) -> int:
        return check_integer(name, self._get_input(name), least=_FEWEST_SITES)

    def get_sizes(self, name: str) -> list[int]:
        sizes = self.get_list(name)
        return sorted(check_integer(name, size, least=_FEWEST_SITES) for size in sizes)

    def get_list(self, name: str) -> list[Any]:
        values = self._get_input(name)
        if not isinstance(values, list) or not values:
            raise refuse(name, "a list of numbers", values)
        for value in values:
            check_real(name, value)
        return values

    def _get_input(self, name: str) -> Any:
        if name not in self.inputs:
            raise InputError(f"it needs the input {name!r}", "Add it to printed or to chosen.")
        return self.inputs[name]
