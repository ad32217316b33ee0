"""Checks of the SI inputs of an estimate."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar

from meanfield.support.checks import check_real, refuse


class _Range(NamedTuple):
    low: float
    high: float
    unit: str


# Far wider than any experiment, but narrow enough to catch a value given in other units.
_RANGES = {
    "mass": _Range(1e-31, 1e-22, "kg"),
    "spacing": _Range(1e-10, 1e-3, "m"),
    "dipole": _Range(0.0, 1e-24, "C m"),
    "scattering_length": _Range(-1e-4, 1e-4, "m"),
    "field": _Range(1e-20, 100.0, "T"),
    "moment": _Range(1e-30, 1e-20, "J/T"),
    "hopping": _Range(1e-6, 1e12, "Hz"),
    "transverse_frequency": _Range(1e-6, 1e12, "Hz"),
    "raman": _Range(1e-6, 1e12, "Hz"),
    "raman_wavenumber": _Range(0.0, 1e10, "1/m"),
}
_MAY_BE_NONE = ("hopping", "mass", "depth")

_Inputs = ParamSpec("_Inputs")
_Result = TypeVar("_Result")


def convert_inputs(estimate: Callable[_Inputs, _Result]) -> Callable[_Inputs, _Result]:
    """Hand an estimate its keyword arguments as floats, whatever kind of number they came as."""

    @functools.wraps(estimate)
    def call_with_floats(*positional: _Inputs.args, **inputs: _Inputs.kwargs) -> _Result:
        floats: Any = {key: _convert(key, value) for key, value in inputs.items()}
        return estimate(*positional, **floats)

    return call_with_floats


def check_ranges(**values: float) -> None:
    """Refuse a value so far out that it cannot be in SI units."""
    for key, value in values.items():
        low, high, unit = _RANGES[key]
        if not low <= check_real(key, value) <= high:
            raise refuse(key, f"between {low:g} and {high:g} {unit}", value, "Give it in SI units.")


def _convert(key: str, value: object) -> float | None:
    if value is None and key in _MAY_BE_NONE:
        return None
    return check_real(key, value)
