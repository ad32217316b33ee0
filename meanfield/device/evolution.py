"""What `evolve` returns, whichever engine ran it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from meanfield.device import Device
from meanfield.device.start import States, resolve_states
from meanfield.support.checks import check_each, check_integer, check_real, is_list, refuse
from meanfield.support.errors import InputError
from meanfield.support.memory import require_memory
from meanfield.support.plotting import CurveResult, add_legend, create_panels
from meanfield.support.wording import format_number, qualify_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

DEFAULT_TIMES = 201
DEFAULT_TOLERANCE = 1e-8

_PRINTED_STEP = 1e-6


def resolve_times(device: Device, times: int | Sequence[float]) -> NDArray[np.float64]:
    """A count of evenly spaced times from 0 to the end of the last pulse, or the times given."""
    if not device.pulses:
        remedy = "Add a [[pulse]] table with rabi, omega and duration."
        raise InputError("evolve needs a pulse, and the device has none", remedy, device.location)
    if not is_list(times):
        count = check_integer("times", times, least=2)
        require_memory(1000 * count * device.wire.count, f"{count} times", "Ask for fewer.")
        return np.linspace(0.0, device.duration, count)
    given = np.array(check_each("times", times, check_real))
    if not given.size or given[0] < 0 or given[-1] > device.duration or any(np.diff(given) < 0):
        rule = f"in rising order, from 0 to the end of the last pulse ({device.duration!r})"
        raise refuse("times", rule, given.tolist())
    return given


def check_tolerance(tolerance: float) -> float:
    """An absolute error that double precision can be asked for."""
    tolerance = check_real("tolerance", tolerance)
    if not 1e-14 <= tolerance <= 0.1:
        raise refuse("tolerance", "between 1e-14 and 0.1", tolerance)
    return tolerance


@dataclass(frozen=True, kw_only=True, eq=False)
class Evolution(CurveResult):
    """Observables over time. Those of an edge mode have a row per wire and a column per time.

    `occupation` is <g†g> and `coherence` is <g>, which changes sign with each probe atom.
    `qubit_coherence` has those signs, and those of bulk quasiparticles and earlier wires, factored
    out: it is <g_w (−1)^M>, where M counts every fermion but the edge modes of wires w, w+1, ….
    `error` estimates the absolute error of the observables (relative, for counts above 1),
    within the mean-field `theory` if one stands in for an interaction.
    `target` is the state to which `fidelity` refers: by default, the start. An engine
    leaves as None what it does not compute.
    """

    device: Device
    engine: str
    times: NDArray[np.float64]
    occupation: NDArray[np.float64]
    coherence: NDArray[np.complex128]
    probe_atoms: NDArray[np.float64] | None
    error: float
    tolerance: float
    qubit_coherence: NDArray[np.complex128] | None = None
    bulk_excitations: NDArray[np.float64] | None = None
    wire_atoms: NDArray[np.float64] | None = None
    target: States | None = None
    theory: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def converged(self) -> bool:
        """Whether the estimated error is within the tolerance."""
        return bool(self.error <= self.tolerance)

    @property
    def fidelity(self) -> NDArray[np.float64] | None:
        """<target|ρ_w|target> for each wire's qubit: a probability, not its square root."""
        target = self.device.start.state if self.target is None else self.target
        plus, minus = resolve_states(target, self.device.wire.count, key="target").T[:, :, None]
        fidelity = abs(plus) ** 2 * self.occupation + abs(minus) ** 2 * (1 - self.occupation)
        if self.qubit_coherence is not None:
            fidelity += 2 * (plus.conj() * minus * self.qubit_coherence).real
        elif np.any(plus * minus):
            return None
        return np.asarray(np.clip(fidelity, 0, 1))

    def _by_wire(self) -> dict[str, NDArray[np.float64]]:
        curves = {
            "occupation": self.occupation,
            "coherence_re": self.coherence.real,
            "coherence_im": self.coherence.imag,
        }
        if self.qubit_coherence is not None:
            curves["qubit_coherence_re"] = self.qubit_coherence.real
            curves["qubit_coherence_im"] = self.qubit_coherence.imag
        return curves if (fidelity := self.fidelity) is None else curves | {"fidelity": fidelity}

    def _totals(self) -> dict[str, NDArray[np.float64]]:
        names = ("probe_atoms", "bulk_excitations", "wire_atoms")
        return {name: curve for name in names if (curve := getattr(self, name)) is not None}

    def to_dict(self) -> dict[str, Any]:
        curves = {"times": self.times, **self._by_wire(), **self._totals()}
        return {
            "engine": self.engine,
            "probe_atoms": None,
            **{name: curve.tolist() for name, curve in curves.items()},
            "error": float(self.error),
            "tolerance": self.tolerance,
            "converged": self.converged,
            "notes": list(self.notes),
        }

    def to_columns(self) -> dict[str, Any]:
        by_wire = {
            f"{name}_{wire}": row
            for name, rows in self._by_wire().items()
            for wire, row in enumerate(rows, start=1)
        }
        return {"time": self.times, **by_wire, **self._totals()}

    def __str__(self) -> str:
        lines = [
            f"Evolution by the {self.engine} engine",
            f"{'':24}{f't = {self.times[0]:g}':>14}{f't = {self.times[-1]:g}':>14}",
        ]
        for name, curve in self.to_columns().items():
            if name != "time":
                ends = (format_number(v, _PRINTED_STEP, error=self.error) for v in curve[[0, -1]])
                lines.append(f"{name:24}" + "".join(f"{end:>14}" for end in ends))
        if self.fidelity is not None:
            lines.append(f"Fidelity is to {self._name_target()}.")
        verdict = "within" if self.converged else "NOT CONVERGED to"
        lines.append(
            f"Estimated error {self.error:.0e}: {verdict} the tolerance {self.tolerance:g}."
        )
        if self.theory:
            lines.append(f"That holds only{qualify_error(self.theory)}.")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def _name_target(self) -> str:
        if self.target is None:
            return "the start state"
        states = self.target if isinstance(self.target, list | tuple) else [self.target]
        return ", ".join(map(str, states))

    def draw(self) -> Figure:
        figure, (drive, qubit, coherence, atoms) = create_panels(4, share_x=True)
        self._draw_drive(drive)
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
        for name, curve in self._totals().items():
            if name == "wire_atoms":
                atoms.plot(self.times, curve - curve[0], ":", label="wire atoms gained")
            else:
                atoms.plot(self.times, curve, label=name.replace("_", " "))
        qubit.set(ylabel="probability", ylim=(-0.05, 1.05))
        coherence.set(ylabel="coherence", ylim=(-0.55, 0.55))
        atoms.set(ylabel="mean number", xlabel=r"time $t$ ($\hbar$ / energy unit)")
        for panel in (qubit, coherence, atoms):
            if panel.lines:
                add_legend(panel)
        drive.set_title(f"{self.engine} engine; fidelity to {self._name_target()}", size="medium")
        return figure

    def _draw_drive(self, panel: Axes) -> None:
        times, strengths = [0.0], [0.0]
        for segment in self.device.resolve_drive():
            grid = np.linspace(segment.start, segment.stop, 2 if segment.is_flat else 100)
            times += list(grid)
            strengths += list(abs(segment.amplitudes).max() * segment.envelope(grid))
        panel.fill_between(times, strengths, facecolor="0.85", edgecolor="0.3")
        panel.set(ylabel=r"largest Rabi rate $|\Omega_j|$", ylim=(0, None))
