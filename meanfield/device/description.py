"""The whole device, and the plain arrays that every engine reads from it."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from meanfield.device.lattice import ProbeLattice, WireLattice, resolve_probe, resolve_wires, spread
from meanfield.device.parts import Array, Disorder, Probe, Wire
from meanfield.device.pulse import Pulse, Segment, list_segments
from meanfield.device.start import Start, check_state_count, resolve_states
from meanfield.support.arrays import Complexes
from meanfield.support.checks import KeyedError, check_length, is_list, refuse, store
from meanfield.support.errors import InputError, Location
from meanfield.support.memory import require_memory

TABLES = {"wire": Wire, "array": Array, "disorder": Disorder, "probe": Probe, "start": Start}

_REQUIRED_TABLES = ("wire", "start")
_LATTICE_BYTES_PER_SITE = 80  # Empirical.
_BYTES_PER_AMPLITUDE = 16
_SPARE_AMPLITUDE_ARRAYS = 2  # Held while those of one pulse are made.


@dataclass(frozen=True, kw_only=True)
class Device:
    """Wires, their probe, a start state and a train of pulses: validated and immutable.

    Use `dataclasses.replace` for a changed copy. All energies share one unit, and ħ = 1.

    Attributes:
        wire: The Kitaev wires, and how many there are.
        array: Lays the wires side by side and couples them. Without it they lie end to end.
        disorder: Seeded random changes to their parameters.
        probe: The atoms into which the microwaves transfer those of the wires. Spectra and
            dynamics need it.
        start: The state of each wire's edge mode at t = 0.
        pulses: The pulses, which follow one another with no pause.
        source: The file that it came from, for messages. It takes no part in equality.

    Raises:
        InputError: If a part is of the wrong type, or does not fit the wires.

    Examples:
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
            is_left_out = part is None and name not in _REQUIRED_TABLES
            if not (is_left_out or isinstance(part, kind)):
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
        count = self.wire.count
        check_length("pulse.region", pulse.region, per="site", in_wire=self.wire.sites, wires=count)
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
        """J, Δ and μ on every bond and site, with the trap and the disorder applied.

        Returns:
            The arrays `J`, `delta` and `mu`, with a row per wire, and the couplings that are the
            same everywhere: `V`, and `J_across` and `V_across` between the wires in `neighbours`.

        Raises:
            InputError: If they would not fit in memory.
        """
        self._require_room(_LATTICE_BYTES_PER_SITE)
        return resolve_wires(self.wire, self.array, self.disorder)

    def resolve_probe(self) -> ProbeLattice:
        """The probe's bonds and its μ on every site.

        Returns:
            Its hopping `J`, the pairs of sites in `bonds` (counted from 0, over all the wires'
            sites), and `mu` with the trap applied.

        Raises:
            InputError: If the device has no probe, or the arrays would not fit in memory.
        """
        if self.probe is None:
            remedy = "Add a [probe] table with its hopping, such as J = 0.1."
            raise InputError("this needs a probe, and the device has none", remedy, self.location)
        self._require_room(_LATTICE_BYTES_PER_SITE)
        return resolve_probe(self.probe, self.wire, self.array)

    def resolve_start(self) -> Complexes:
        """The state of the edge modes at t = 0.

        Returns:
            The amplitudes of (g+, g−), with a row per wire.
        """
        return resolve_states(self.start.state, self.wire.count, key="start.state")

    def resolve_pulse(self, pulse: Pulse) -> Complexes:
        """The coupling of a pulse on every site, at the peak of its envelope.

        Args:
            pulse: Any pulse that fits these wires. It need not be one of `pulses`.

        Returns:
            rabi · weight_j · e^{i·phase}, over the sites of all the wires in turn.

        Raises:
            InputError: If its region has the wrong length, or it names a wire that is not there.
        """
        self._check_fit(pulse)
        sites = self.wire.sites
        count = self.wire.count
        is_left = np.arange(1, sites + 1) <= sites / 2
        named = {"all": 1.0, "left": is_left, "right": ~is_left}
        region = named[pulse.region] if isinstance(pulse.region, str) else pulse.region
        weights = spread(region, (count, sites)).astype(np.complex128)
        if pulse.wires is not None:
            weights[~np.isin(np.arange(1, count + 1), pulse.wires)] = 0
        return weights.ravel() * cmath.rect(pulse.rabi, pulse.phase)

    def resolve_drive(self) -> list[Segment]:
        """The pulse train, cut wherever a pulse or a piece of its envelope ends.

        Returns:
            Segments that cover 0 to `duration` in order, with no gap. Each has its `start` and
            `stop`, the `omega` and `amplitudes` of its pulse, and a smooth `envelope(time)`.

        Raises:
            InputError: If the amplitudes would not fit in memory.
        """
        self._require_room(_BYTES_PER_AMPLITUDE * (len(self.pulses) + _SPARE_AMPLITUDE_ARRAYS))
        segments: list[Segment] = []
        clock = 0.0
        for pulse in self.pulses:
            segments += list_segments(pulse, self.resolve_pulse(pulse), clock)
            clock += pulse.duration
        return segments

    def _require_room(self, bytes_per_site: int) -> None:
        job = f"a device of {self.total_sites} sites"
        remedy = "Use fewer sites or wires."
        require_memory(bytes_per_site * self.total_sites, job, remedy, self.location)
