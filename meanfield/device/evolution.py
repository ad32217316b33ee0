"""What `evolve` returns, whichever engine ran it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from meanfield.device import Device
from meanfield.device.start import States, resolve_states
from meanfield.support.arrays import Complexes, Reals
from meanfield.support.checks import check_each, check_integer, check_real, is_list, refuse
from meanfield.support.errors import InputError
from meanfield.support.layout import Block, Table
from meanfield.support.memory import require_memory
from meanfield.support.plotting import CurveResult, add_legend, create_panels
from meanfield.support.wording import format_number, qualify_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

DEFAULT_TIMES = 201
DEFAULT_TOLERANCE = 1e-8

_TIGHTEST_TOLERANCE = 1e-14
_LOOSEST_TOLERANCE = 0.1
_BYTES_PER_TIME_AND_WIRE = 1000  # Empirical.
_PRINTED_STEP = 1e-6
_NAME_WIDTH = 24
_VALUE_WIDTH = 14
_POINTS_TO_DRAW_A_CURVE = 100


def resolve_times(device: Device, times: int | Sequence[float]) -> Reals:
    """A count of evenly spaced times from 0 to the end of the last pulse, or the times given."""
    if not device.pulses:
        remedy = "Add a [[pulse]] table with rabi, omega and duration."
        raise InputError("evolve needs a pulse, and the device has none", remedy, device.location)
    if not is_list(times):
        count = check_integer("times", times, least=2)
        needed = _BYTES_PER_TIME_AND_WIRE * count * device.wire.count
        require_memory(needed, f"{count} times", "Ask for fewer.")
        return np.linspace(0.0, device.duration, count)
    given = np.array(check_each("times", times, check_real))
    if not given.size or given[0] < 0 or given[-1] > device.duration or any(np.diff(given) < 0):
        rule = f"in rising order, from 0 to the end of the last pulse ({device.duration!r})"
        raise refuse("times", rule, given.tolist())
    return given


def check_tolerance(tolerance: float) -> float:
    """An absolute error that double precision can be asked for."""
    tolerance = check_real("tolerance", tolerance)
    if not _TIGHTEST_TOLERANCE <= tolerance <= _LOOSEST_TOLERANCE:
        rule = f"between {_TIGHTEST_TOLERANCE:g} and {_LOOSEST_TOLERANCE:g}"
        raise refuse("tolerance", rule, tolerance)
    return tolerance


@dataclass(frozen=True, kw_only=True, eq=False)
class Evolution(CurveResult):
    """Observables over time. Those of an edge mode have a row per wire and a column per time.

    An engine leaves as None what it does not compute.

    Attributes:
        device: The device that was run.
        engine: The name of the engine that ran it.
        times: The times, in the inverse of the device's unit of energy.
        occupation: <g†g> of each wire's edge mode.
        coherence: <g>, which changes sign with each probe atom.
        probe_atoms: The mean number of atoms in the probe.
        error: An estimate of the absolute error of the observables (relative, for counts above 1).
            It leaves out the error of a mean-field `theory`.
        tolerance: The error that was asked for.
        qubit_coherence: <g> with the signs of probe atoms, bulk quasiparticles and earlier wires
            factored out. It is <g_w (−1)^M>, where M counts every fermion but the edge modes of
            wires w, w+1, ….
        bulk_excitations: The mean number of quasiparticles outside the edge modes.
        wire_atoms: The mean number of atoms in all the wires.
        target: The state to which `fidelity` refers. None stands for the start.
        theory: The mean-field theory that stands in for an interaction, if one does.
        notes: What else the reader should know, such as that a wire has no edge qubit.
    """

    device: Device
    engine: str
    times: Reals
    occupation: Reals
    coherence: Complexes
    probe_atoms: Reals | None
    error: float
    tolerance: float
    qubit_coherence: Complexes | None = None
    bulk_excitations: Reals | None = None
    wire_atoms: Reals | None = None
    target: States | None = None
    theory: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def converged(self) -> bool:
        """Whether the estimated error is within the tolerance."""
        return bool(self.error <= self.tolerance)

    @property
    def fidelity(self) -> Reals | None:
        """<target|ρ_w|target> for each wire's qubit: a probability, not its square root.

        It is None if a target is a superposition, and `qubit_coherence` was not computed.
        """
        target = self.device.start.state if self.target is None else self.target
        amplitudes = resolve_states(target, self.device.wire.count, key="target")
        plus, minus = np.hsplit(amplitudes, 2)
        fidelity = abs(plus) ** 2 * self.occupation + abs(minus) ** 2 * (1 - self.occupation)
        if self.qubit_coherence is not None:
            fidelity += 2 * (plus.conj() * minus * self.qubit_coherence).real
        elif np.any(plus * minus):
            return None
        return np.asarray(np.clip(fidelity, 0, 1))

    def _collect_wire_curves(self) -> dict[str, Reals]:
        curves = {
            "occupation": self.occupation,
            "coherence_re": self.coherence.real,
            "coherence_im": self.coherence.imag,
        }
        if self.qubit_coherence is not None:
            curves["qubit_coherence_re"] = self.qubit_coherence.real
            curves["qubit_coherence_im"] = self.qubit_coherence.imag
        if (fidelity := self.fidelity) is not None:
            curves["fidelity"] = fidelity
        return curves

    def _collect_totals(self) -> dict[str, Reals]:
        names = ("probe_atoms", "bulk_excitations", "wire_atoms")
        return {name: curve for name in names if (curve := getattr(self, name)) is not None}

    def to_dict(self) -> dict[str, Any]:
        curves = {"times": self.times, **self._collect_wire_curves(), **self._collect_totals()}
        return {
            "engine": self.engine,
            "probe_atoms": None,  # Always present, even if it was not computed.
            **{name: curve.tolist() for name, curve in curves.items()},
            "error": float(self.error),
            "tolerance": self.tolerance,
            "converged": self.converged,
            "notes": list(self.notes),
        }

    def to_columns(self) -> dict[str, Any]:
        by_wire = {
            f"{name}_{wire}": row
            for name, rows in self._collect_wire_curves().items()
            for wire, row in enumerate(rows, start=1)
        }
        return {"time": self.times, **by_wire, **self._collect_totals()}

    def __str__(self) -> str:
        table = self._tabulate_ends()
        lines = [
            name.ljust(_NAME_WIDTH) + "".join(value.rjust(_VALUE_WIDTH) for value in values)
            for name, *values in (table.header, *table.rows)
        ]
        return "\n".join([table.caption, *lines, *self._list_remarks()])

    def _lay_out(self) -> list[Block]:
        return [self._tabulate_ends(), *self._list_remarks()]

    def _tabulate_ends(self) -> Table:
        """Each observable at the first time and at the last."""

        def show(value: float) -> str:
            return format_number(value, _PRINTED_STEP, error=self.error)

        curves = self.to_columns()
        del curves["time"]
        return Table(
            rows=[[name, show(curve[0]), show(curve[-1])] for name, curve in curves.items()],
            header=["", f"t = {self.times[0]:g}", f"t = {self.times[-1]:g}"],
            caption=f"Evolution by the {self.engine} engine",
        )

    def _list_remarks(self) -> list[str]:
        remarks = []
        if self.fidelity is not None:
            remarks.append(f"Fidelity is to {self._name_target()}.")
        verdict = "within" if self.converged else "NOT CONVERGED to"
        remarks.append(
            f"Estimated error {self.error:.0e}: {verdict} the tolerance {self.tolerance:g}."
        )
        if self.theory:
            remarks.append(f"That holds only{qualify_error(self.theory)}.")
        return [*remarks, *(f"Note: {note}" for note in self.notes)]

    def _name_target(self) -> str:
        if self.target is None:
            return "the start state"
        states = self.target if isinstance(self.target, list | tuple) else [self.target]
        return ", ".join(map(str, states))

    def draw(self) -> Figure:
        figure, (drive, qubit, coherence, atoms) = create_panels(4, share_x=True)
        self._draw_drive(drive)
        self._draw_edge_modes(qubit, coherence)
        self._draw_totals(atoms)
        for panel in (qubit, coherence, atoms):
            if panel.lines:
                add_legend(panel)
        drive.set_title(f"{self.engine} engine; fidelity to {self._name_target()}", size="medium")
        return figure

    def _draw_drive(self, panel: Axes) -> None:
        times = [0.0]
        strengths = [0.0]
        for segment in self.device.resolve_drive():
            points = 2 if segment.is_flat else _POINTS_TO_DRAW_A_CURVE
            grid = np.linspace(segment.start, segment.stop, points)
            times.extend(grid)
            strengths.extend(abs(segment.amplitudes).max() * abs(segment.envelope(grid)))
        panel.fill_between(times, strengths, facecolor="0.85", edgecolor="0.3")
        panel.set(ylabel=r"largest Rabi rate $|\Omega_j|$", ylim=(0, None))

    def _draw_edge_modes(self, qubit: Axes, coherence: Axes) -> None:
        fidelity = self.fidelity
        for wire, occupation in enumerate(self.occupation):
            g = f"g_{{{wire + 1}}}" if len(self.occupation) > 1 else "g"
            (line,) = qubit.plot(self.times, occupation, label=rf"$\langle {g}^\dagger {g}\rangle$")
            dashed: dict[str, Any] = {"color": line.get_color(), "linestyle": "--"}
            if fidelity is not None:
                qubit.plot(self.times, fidelity[wire], label=f"fidelity of ${g}$", **dashed)
            mean = rf"$\langle {g}\rangle$"
            coherence.plot(self.times, self.coherence[wire].real, label=f"Re {mean}")
            coherence.plot(self.times, self.coherence[wire].imag, label=f"Im {mean}", **dashed)
        qubit.set(ylabel="probability", ylim=(-0.05, 1.05))
        coherence.set(ylabel="coherence", ylim=(-0.55, 0.55))

    def _draw_totals(self, panel: Axes) -> None:
        for name, curve in self._collect_totals().items():
            if name == "wire_atoms":
                panel.plot(self.times, curve - curve[0], ":", label="wire atoms gained")
            else:
                panel.plot(self.times, curve, label=name.replace("_", " "))
        panel.set(ylabel="mean number", xlabel=r"time $t$ ($\hbar$ / energy unit)")
