"""The whole device, and the plain arrays that every engine reads from it."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from meanfield.device.lattice import ProbeLattice, WireLattice, resolve_probe, resolve_wires, spread
from meanfield.device.parts import Array, Disorder, Probe, Wire
from meanfield.device.pulse import Pulse, Segment, list_segments
from meanfield.device.start import Start, check_state_count, resolve_states
from meanfield.support.checks import KeyedError, check_length, is_list, refuse, store
from meanfield.support.errors import InputError, Location
from meanfield.support.memory import require_memory

TABLES = {"wire": Wire, "array": Array, "disorder": Disorder, "probe": Probe, "start": Start}

_LATTICE_BYTES_PER_SITE = 80


@dataclass(frozen=True, kw_only=True)
class Device:
    """Wires, their probe, a start state and a train of pulses: validated and immutable.

    Use `dataclasses.replace` for a changed copy. `source` names the file that it came from, for
    messages, and takes no part in equality.

    >>> device = Device(wire=Wire(sites=3, J=1, delta=0.5, mu=1, trap=0.25))
    >>> device.resolve_wires().mu.tolist()
    [[0.75, 1.0, 0.75]]
    """

    wire: Wire
    array: Array | None = None
    disorder: Disorder | None = None
    probe: Probe | None = None
    start: Start = field(default_factory=Start)
    pulses: Sequence[Pulse] = ()
    source: str | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        for name, kind in TABLES.items():
            part = getattr(self, name)
            if not isinstance(part, kind) and (part is not None or name in ("wire", "start")):
                raise refuse(name, f"a meanfield.{kind.__name__}", part)
        if not is_list(self.pulses) or not all(isinstance(p, Pulse) for p in self.pulses):
            raise refuse("pulses", "a list of meanfield.Pulse", self.pulses)
        store(self, pulses=tuple(self.pulses))
        count = self.wire.count
        check_state_count(self.start.state, count, key="start.state")
        if self.array and count % self.array.rows:
            raise refuse("array.rows", f"a divisor of wire.count ({count})", self.array.rows)
        if self.disorder and self.disorder.delta and self.wire.is_self_consistent:
            raise refuse("disorder.delta", "0 with a self-consistent gap", self.disorder.delta)
        for number, pulse in enumerate(self.pulses, start=1):
            try:
                self._check_fit(pulse)
            except KeyedError as error:
                raise KeyedError(error.key, error.cause, error.remedy, pulse=number) from None

    def _check_fit(self, pulse: Pulse) -> None:
        sites, count = self.wire.sites, self.wire.count
        check_length("pulse.region", pulse.region, per="site", in_wire=sites, wires=count)
        if isinstance(pulse.wires, tuple) and max(pulse.wires) > count:
            raise refuse("pulse.wires", f"between 1 and wire.count ({count})", max(pulse.wires))

    @property
    def total_sites(self) -> int:
        """The number of sites in all the wires, which is also that of the probe."""
        return self.wire.count * self.wire.sites

    @property
    def duration(self) -> float:
        """The time at which the last pulse ends."""
        end = 0.0
        for pulse in self.pulses:  # Not `sum`, whose rounding differs from that of the segments.
            end += pulse.duration
        return end

    @property
    def location(self) -> Location | None:
        """The device's file, for an error about the device as a whole."""
        return Location(self.source) if self.source else None

    def resolve_wires(self) -> WireLattice:
        """J, Δ and μ on every bond and site, with the trap and the disorder applied."""
        self._require_room(_LATTICE_BYTES_PER_SITE)
        return resolve_wires(self.wire, self.array, self.disorder)

    def resolve_probe(self) -> ProbeLattice:
        """The probe's bonds and its μ on every site."""
        if self.probe is None:
            remedy = "Add a [probe] table with its hopping, such as J = 0.1."
            raise InputError("this needs a probe, and the device has none", remedy, self.location)
        self._require_room(_LATTICE_BYTES_PER_SITE)
        return resolve_probe(self.probe, self.wire, self.array)

    def resolve_start(self) -> NDArray[np.complex128]:
        """The amplitudes of (g+, g−) at t = 0, one row per wire."""
        return resolve_states(self.start.state, self.wire.count, key="start.state")

    def resolve_pulse(self, pulse: Pulse) -> NDArray[np.complex128]:
        """rabi · weight_j · e^{i·phase} on the sites of all the wires."""
        self._check_fit(pulse)
        sites, count = self.wire.sites, self.wire.count
        is_left = np.arange(1, sites + 1) <= sites / 2
        named = {"all": 1.0, "left": is_left, "right": ~is_left}
        region = named[pulse.region] if isinstance(pulse.region, str) else pulse.region
        weights = spread(region, (count, sites)).astype(np.complex128)
        if pulse.wires is not None:
            weights[~np.isin(np.arange(1, count + 1), pulse.wires)] = 0
        return weights.ravel() * cmath.rect(pulse.rabi, pulse.phase)

    def resolve_drive(self) -> list[Segment]:
        """The pulse train as analytic stretches, which cover 0 to `duration` with no gap."""
        self._require_room(16 * (len(self.pulses) + 2))
        segments, clock = [], 0.0
        for pulse in self.pulses:
            segments += list_segments(pulse, self.resolve_pulse(pulse), clock)
            clock += pulse.duration
        return segments

    def _require_room(self, bytes_per_site: int) -> None:
        job = f"a device of {self.total_sites} sites"
        remedy = "Use fewer sites or wires."
        require_memory(bytes_per_site * self.total_sites, job, remedy, self.location)
