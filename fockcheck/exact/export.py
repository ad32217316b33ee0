"""A device's Hamiltonian for OpenFermion."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fockcheck.exact.hamiltonian import FockHamiltonian
from fockcheck.exact.model import (
    build_drive_hamiltonian,
    build_static_hamiltonian,
    build_wire_hamiltonian,
)
from meanfield.device import Device
from meanfield.support.checks import check_real, refuse
from meanfield.support.matplotlib_setup import import_matplotlib

# OpenFermion writes a†_m as (m, 1) and a_m as (m, 0).
_RAISE = 1
_LOWER = 0


class _Product(NamedTuple):
    coefficient: complex
    factors: tuple[tuple[int, int], ...]


def export_hamiltonian(device: Device, *, time: float | None = None) -> Any:
    """The device's Hamiltonian for OpenFermion, with no term dropped for being small.

    Site j of wire w, both counted from 1, is mode (w − 1)·sites + j − 1.

    Args:
        device: The device. It may be of any size.
        time: If given, the probe's sites follow the wires' in the same order, and the drive of
            that instant is included. It counts from the start of the run, in ħ / energy unit.
            Where two pulses meet, the later one counts.

    Returns:
        An `openfermion.FermionOperator`, in the device's unit of energy. With no `time`, it is
        that of the wires alone.

    Raises:
        InputError: If `time` lies outside the run, or is given for a device with no probe.
    """
    if time is None:
        return _convert(build_wire_hamiltonian(device))
    time = check_real("time", time)
    if not 0 <= time <= device.duration:
        raise refuse("time", f"from 0 to the end of the last pulse ({device.duration!r})", time)
    hamiltonian = build_static_hamiltonian(device)
    begun = [segment for segment in device.resolve_drive() if segment.start <= time]
    if begun:
        current = begun[-1]
        factor = current.envelope(time) * np.exp(-1j * current.omega * time)
        hamiltonian += build_drive_hamiltonian(factor * current.amplitudes)
    return _convert(hamiltonian)


def _convert(hamiltonian: FockHamiltonian) -> Any:
    import_matplotlib()  # OpenFermion imports it, whatever state its settings are in.
    from openfermion import FermionOperator

    operator = FermionOperator()
    for coefficient, factors in _list_products(hamiltonian):
        if coefficient:  # Not `operator +=`, which drops terms under 1e-8.
            total = complex(operator.terms.get(factors, 0) + coefficient)
            operator.terms[factors] = total if total.imag else total.real
    return operator


def _list_products(hamiltonian: FockHamiltonian) -> Iterator[_Product]:
    for mode, energy in enumerate(hamiltonian.energies):
        yield _Product(energy, ((mode, _RAISE), (mode, _LOWER)))
    for coupling in hamiltonian.couplings:
        p = coupling.p
        q = coupling.q
        yield _Product(coupling.hopping, ((p, _RAISE), (q, _LOWER)))
        yield _Product(coupling.hopping.conjugate(), ((q, _RAISE), (p, _LOWER)))
        yield _Product(coupling.pairing, ((p, _RAISE), (q, _RAISE)))
        yield _Product(coupling.pairing.conjugate(), ((q, _LOWER), (p, _LOWER)))
        yield _Product(coupling.interaction, ((p, _RAISE), (p, _LOWER), (q, _RAISE), (q, _LOWER)))
