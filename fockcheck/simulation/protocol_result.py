"""The results of `calibrate_protocol`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fockcheck.calibration.budget import describe_limit
from fockcheck.calibration.schedule import Schedule, ScheduledPulse, measure_duration
from fockcheck.simulation.diagram import Panel, describe_miss, draw_panels
from fockcheck.simulation.wording import (
    format_chance,
    format_indented,
    format_omega,
    format_table,
    list_columns,
    tabulate_schedule,
)
from meanfield.device import Device
from meanfield.support.layout import Block, Table
from meanfield.support.plotting import CurveResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INITIALIZATION = "Initialization"
_READOUT = "Read-out, each on an empty probe"


@dataclass(frozen=True, kw_only=True)
class Initialization:
    """The pulses that set the wires, and the chance that they do, with no bulk excitation.

    Attributes:
        targets: "g+" or "g-" for each wire that is set, counted from 1.
        fidelity: That chance, from the worst start state.
        mean_fidelity: That chance, as the mean over all start states.
        error: The numerical accuracy of `fidelity`.
        limit: "gap" or "level_spacing" if it missed the infidelity asked for, and else None.
        schedule: The pulses in time order.
    """

    targets: dict[int, str]
    fidelity: float
    mean_fidelity: float
    error: float
    limit: str | None
    schedule: Schedule

    @property
    def duration(self) -> float:
        return measure_duration(self.schedule)

    def to_dict(self) -> dict[str, Any]:
        return {
            "wires": list(self.targets),
            "state": list(self.targets.values()),
            "fidelity": self.fidelity,
            "mean_fidelity": self.mean_fidelity,
            "error": self.error,
            "limit": self.limit,
            "duration": self.duration,
            "schedule": [entry.to_dict() for entry in self.schedule],
        }


@dataclass(frozen=True, kw_only=True)
class Readout:
    """The pulse that reads one wire, and the atoms that it puts in an empty probe.

    Attributes:
        wire: The wire, counted from 1.
        pulse: The calibrated pulse.
        atoms_g_plus: The mean number of probe atoms if the wire is in g+.
        atoms_g_minus: The same if it is in g−.
        uniform_omega: The frequency at which weak, uniform light tells the two states apart best.
        uniform_contrast: (w₊ − w₋)/(w₊ + w₋) there, in the golden rule's weights. It is negative
            if g− is the brighter.
    """

    wire: int
    pulse: ScheduledPulse
    atoms_g_plus: float
    atoms_g_minus: float
    uniform_omega: float
    uniform_contrast: float

    @property
    def omega(self) -> float:
        return self.pulse.pulse.omega

    @property
    def contrast(self) -> float:
        """(n₊ − n₋)/(n₊ + n₋) in the atoms that the pulse makes."""
        return (self.atoms_g_plus - self.atoms_g_minus) / (self.atoms_g_plus + self.atoms_g_minus)

    def to_dict(self) -> dict[str, Any]:
        return {
            "wire": self.wire,
            "omega": self.omega,
            "contrast": self.contrast,
            "atoms_g_plus": self.atoms_g_plus,
            "atoms_g_minus": self.atoms_g_minus,
            "uniform_omega": self.uniform_omega,
            "uniform_contrast": self.uniform_contrast,
            "pulse": self.pulse.to_dict(),
        }


@dataclass(frozen=True, kw_only=True, eq=False)
class Protocol(CurveResult):
    """The initialization of the wires, and a read-out for each. Its plot is a timing diagram.

    Attributes:
        engine: The name of the engine that ran the pulses.
        infidelity: The largest 1 − F that was allowed.
        initialization: Its `schedule` and `duration`, the `targets` of the wires, the `fidelity`
            from the worst start state with its `error`, the `mean_fidelity`, and any `limit`.
        readouts: For each `wire` that was set: its `pulse`, the `atoms_g_plus` and `atoms_g_minus`
            that the pulse makes from each state, and their `contrast`.
        device: The device with the initialization's pulses, which `evolve` replays.
        notes: What was changed in the device, and any approximation or doubt.
    """

    engine: str
    infidelity: float
    initialization: Initialization
    readouts: tuple[Readout, ...]
    device: Device = field(repr=False)
    notes: tuple[str, ...]

    @property
    def is_met(self) -> bool:
        """Whether the initialization reached the infidelity. The read-outs play no part."""
        return self.initialization.limit is None

    def __str__(self) -> str:
        readout_tables = "\n\n".join(map(format_table, self._tabulate_readouts()))
        lines = [
            _INITIALIZATION,
            format_indented(self._describe_initialization()),
            "",
            _READOUT,
            format_indented([readout_tables]),
            "",
            *self._conclude(),
        ]
        return "\n".join(lines)

    def _lay_out(self) -> list[Block]:
        return [
            _INITIALIZATION,
            *self._describe_initialization(),
            _READOUT,
            *self._tabulate_readouts(),
            *self._conclude(),
        ]

    def _describe_initialization(self) -> list[str | Table]:
        setting = self.initialization
        score = (
            f"1 - F = {format_chance(1 - setting.fidelity)} (to {setting.error:.0e}) from the "
            f"worst start, {format_chance(1 - setting.mean_fidelity)} on average, "
            f"duration {setting.duration:.6g}"
        )
        limit = describe_limit(setting.limit) if setting.limit else []
        return [score, *limit, tabulate_schedule(setting.schedule)]

    def _tabulate_readouts(self) -> list[Table]:
        """The pulses, and what they count."""
        pulses = tuple(readout.pulse for readout in self.readouts)
        header = ["wire", "atoms from g+", "from g-", "contrast", "with weak uniform light"]
        counts = [_list_counts(readout) for readout in self.readouts]
        return [tabulate_schedule(pulses), Table(counts, header)]

    def _conclude(self) -> list[str]:
        verdict = "met" if self.is_met else "MISSED"
        return [
            *(f"Note: {note}" for note in self.notes),
            f"Target 1 - F <= {self.infidelity:g}, {self.engine} engine: {verdict}.",
        ]

    def to_dict(self) -> dict[str, Any]:
        return {
            "engine": self.engine,
            "infidelity": self.infidelity,
            "met": self.is_met,
            "initialization": self.initialization.to_dict(),
            "readouts": [each.to_dict() for each in self.readouts],
            "notes": list(self.notes),
        }

    def to_columns(self) -> dict[str, Any]:
        readouts = [("read-out", (each.pulse,)) for each in self.readouts]
        return list_columns([("initialization", self.initialization.schedule), *readouts], "stage")

    def draw(self) -> Figure:
        """Draw the timing diagrams of the initialization and of each read-out.

        Returns:
            A new figure. A diagram whose target was missed says so above its pulses.
        """
        reached = 1 - self.initialization.fidelity
        panels = [
            Panel(
                title=f"{_INITIALIZATION}:  1 − F = {format_chance(reached)}",
                schedule=self.initialization.schedule,
                warning="" if self.is_met else describe_miss(reached, self.infidelity),
            )
        ]
        for readout in self.readouts:
            warning = ""
            if (shortfall := 1 - readout.contrast) > self.infidelity:
                warning = describe_miss(shortfall, self.infidelity, quantity="1 − contrast")
            title = f"Read-out of wire {readout.wire}:  contrast {readout.contrast:.4f}"
            panels.append(Panel(title=title, schedule=(readout.pulse,), warning=warning))
        return draw_panels(panels)


def _list_counts(readout: Readout) -> list[str]:
    omega = float(format_omega(readout.uniform_omega, readout.pulse.pulse.duration))
    return [
        str(readout.wire),
        f"{readout.atoms_g_plus:.6f}",
        f"{readout.atoms_g_minus:.6f}",
        f"{readout.contrast:.6f}",
        f"omega {omega:.6g}, contrast {readout.uniform_contrast:.4f}",
    ]
