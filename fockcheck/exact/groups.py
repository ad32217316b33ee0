"""Which wires must be solved together, and which can be solved apart."""

from __future__ import annotations

from fockcheck.exact.limits import require_bytes, require_modes
from meanfield.device import Device
from meanfield.device.terms import list_wire_terms

_BYTES_PER_WIRE = 1000  # A rough allowance for the Python objects that describe one wire.
_MOST_SITES_LISTED_IN_VAIN = 10**5  # Listing this many takes milliseconds, and a few megabytes.


def group_wires(device: Device) -> list[range]:
    """The shortest runs of consecutive wires such that no bond joins two runs.

    The state of the whole device is then a Kronecker product of the runs' states. That needs each
    run's modes to be consecutive, so a wire that lies between two joined ones is put with them.

    >>> from meanfield.device import Wire
    >>> group_wires(Device(wire=Wire(sites=4, count=2, J=1, delta=1, mu=0)))
    [range(0, 1), range(1, 2)]
    """
    runs: list[range] = []
    for joined in list_wire_terms(device).group_wires(device.wire.sites):
        start = joined[0]
        stop = joined[-1] + 1
        if runs and start < runs[-1].stop:
            runs[-1] = range(runs[-1].start, max(stop, runs[-1].stop))
        else:
            runs.append(range(start, stop))
    return runs


def require_wire_count(device: Device, job: str) -> None:
    """Refuse so many wires that even listing them would not fit in memory."""
    require_bytes(device, _BYTES_PER_WIRE * device.wire.count, job)


def group_wires_or_refuse(device: Device, job: str) -> list[range]:
    """`group_wires`, unless a group has more modes than a Fock state has bits."""
    require_wire_count(device, job)
    if device.total_sites > _MOST_SITES_LISTED_IN_VAIN:
        # Every group holds a whole wire, so this refusal does not need the list of terms.
        require_modes(device, device.wire.sites, job)
    groups = group_wires(device)
    require_modes(device, max(map(len, groups)) * device.wire.sites, job)
    return groups
