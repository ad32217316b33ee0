"""What an experiment is given, and what it hands back: numbers and curves, but no verdict."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from meanfield import Device
from meanfield.support.checks import check_integer, check_real, refuse
from meanfield.support.errors import InputError

ROUNDING = 1e-13
"""The error stated for a short formula of order 1, evaluated in double precision."""

_FEWEST_SITES = 3  # Two ends and a bulk.

Style = Literal["solid", "dashed", "dotted", "points", "joined", "shaded"]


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

    def get_uniform(self, role: str) -> tuple[float, float, float]:
        """J, the imposed Δ (or 0) and μ of a device, for a formula that takes one number each."""
        device = self.get_device(role)
        wire = device.wire
        J, delta, mu = wire.J, 0.0 if wire.is_self_consistent else wire.delta, wire.mu
        if isinstance(J, float) and isinstance(delta, float) and isinstance(mu, float) and J > 0:
            return J, delta, mu
        cause = "this experiment needs one real number for each of J, delta and mu, with J > 0"
        raise InputError(cause, "Make the wire uniform.", device.location)

    def get_number(self, name: str) -> float:
        return check_real(name, self._get_input(name))

    def get_size(self, name: str) -> int:
        return check_integer(name, self._get_input(name), least=_FEWEST_SITES)

    def get_sizes(self, name: str) -> list[int]:
        return sorted(check_integer(name, n, least=_FEWEST_SITES) for n in self.get_list(name))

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


@dataclass(frozen=True)
class Measurement:
    """A number within `error` of the truth, unless its calculation has not `converged`."""

    description: str
    value: float
    error: float = ROUNDING
    converged: bool = True


@dataclass(frozen=True, eq=False)
class Curve:
    """Curves of one `colour` belong together. A "shaded" one has a `shade` for each point."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Style = "solid"
    colour: int = 0
    shade: ArrayLike | None = None

    def to_dict(self) -> dict[str, Any]:
        columns = {"x": self.x, "y": self.y, "shade": self.shade}
        data = {name: np.asarray(c).tolist() for name, c in columns.items() if c is not None}
        return {"label": self.label, **data}


@dataclass(frozen=True)
class Panel:
    """One pair of axes. Its title is plain text; labels may hold Matplotlib's mathematics."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    y_range: tuple[float, float] | None = None

    def to_dict(self) -> dict[str, Any]:
        curves = [curve.to_dict() for curve in self.curves]
        return {"title": self.title, "x": self.x_label, "y": self.y_label, "curves": curves}


@dataclass(frozen=True)
class Observations:
    measurements: Mapping[str, Measurement]
    panels: Sequence[Panel] = ()
