"""The results of `calibrate_protocol`."""

from __future__ import annotations

from dataclasses import dataclass, field
from textwrap import indent
from typing import TYPE_CHECKING, Any

from tabulate import tabulate

from fockcheck.calibration.budget import describe_limit
from fockcheck.calibration.schedule import (
    Schedule,
    ScheduledPulse,
    format_omega,
    format_schedule,
    list_columns,
)
from fockcheck.simulation.diagram import Panel, draw_panels
from fockcheck.simulation.result import format_chance
from meanfield.device import Device
from meanfield.support.plotting import CurveResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Initialization:
    """The chance that the wires end in their `targets`, with no bulk excitation.

    `fidelity` is from the worst start state, within `error`, and `mean_fidelity` is the mean over
    all. `limit` is what kept it from the infidelity asked for, or None.
    """

    targets: dict[int, str]
    fidelity: float
    mean_fidelity: float
    error: float
    limit: str | None
    schedule: Schedule

    @property
    def duration(self) -> float:
        return self.schedule[-1].start + self.schedule[-1].pulse.duration

    def to_dict(self) -> dict[str, Any]:
        plain = ("fidelity", "mean_fidelity", "error", "limit", "duration")
        return {
            "wires": list(self.targets),
            "state": list(self.targets.values()),
            **{key: getattr(self, key) for key in plain},
            "schedule": [entry.to_dict() for entry in self.schedule],
        }


@dataclass(frozen=True, kw_only=True)
class Readout:
    """A `pulse` on an empty probe, and the atoms that it makes from each state of the wire.

    Weak, uniform light on the wire tells the states apart best at `uniform_omega`. Its contrast
    is (w₊ − w₋)/(w₊ + w₋) in the golden rule's weights, so it is negative if g− is the brighter.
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
        plain = ("wire", "omega", "contrast", "atoms_g_plus", "atoms_g_minus")
        values = {key: getattr(self, key) for key in (*plain, "uniform_omega", "uniform_contrast")}
        return values | {"pulse": self.pulse.to_dict()}


@dataclass(frozen=True, kw_only=True, eq=False)
class Protocol(CurveResult):
    """The initialization, and a read-out for each wire. `device` replays the initialization."""

    engine: str
    infidelity: float
    initialization: Initialization
    readouts: tuple[Readout, ...]
    device: Device = field(repr=False)
    notes: tuple[str, ...]

    @property
    def is_met(self) -> bool:
        return self.initialization.limit is None

    def __str__(self) -> str:
        setting = self.initialization
        first = [
            f"1 - F = {format_chance(1 - setting.fidelity)} (to {setting.error:.0e}) from the "
            f"worst start, {format_chance(1 - setting.mean_fidelity)} on average, "
            f"duration {setting.duration:.6g}",
            *(describe_limit(setting.limit) if setting.limit else []),
            format_schedule(setting.schedule),
        ]
        rows = [
            [
                each.wire,
                f"{each.atoms_g_plus:.6f}",
                f"{each.atoms_g_minus:.6f}",
                f"{each.contrast:.6f}",
                f"omega {float(format_omega(each.uniform_omega, each.pulse.pulse.duration)):.6g}, "
                f"contrast {each.uniform_contrast:.4f}",
            ]
            for each in self.readouts
        ]
        headers = ["wire", "atoms from g+", "from g-", "contrast", "with weak uniform light"]
        second = [
            format_schedule(tuple(each.pulse for each in self.readouts)),
            tabulate(rows, headers, disable_numparse=True),
        ]
        verdict = "met" if self.is_met else "MISSED"
        return "\n".join(
            [
                "Initialization",
                indent("\n".join(first), "  "),
                "\nRead-out, each on an empty probe",
                indent("\n\n".join(second), "  "),
                "",
                *(f"Note: {note}" for note in self.notes),
                f"Target 1 - F <= {self.infidelity:g}, {self.engine} engine: {verdict}.",
            ]
        )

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
        """Timing diagrams of the initialization and of each read-out."""
        title = f"Initialization:  1 − F = {format_chance(1 - self.initialization.fidelity)}"
        readouts = [
            Panel(f"Read-out of wire {each.wire}:  contrast {each.contrast:.4f}", (each.pulse,))
            for each in self.readouts
        ]
        return draw_panels([Panel(title, self.initialization.schedule), *readouts])
