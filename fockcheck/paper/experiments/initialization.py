"""Setting the qubit: Sec. IX A of the paper, and its Figs. 4, 5 and 6.

A gate that sets the qubit must do so from both start states, so both are run. The paper's
figures show a level that is reached and kept: here, the mean over the second half of the pulse.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np

from fockcheck.paper.experiments.variations import start_in, vary_pulse, vary_wire
from fockcheck.paper.observations import Curve, Measurement, Observations, Panel, Setup
from meanfield import Device, Evolution, evolve
from meanfield.support.arrays import Reals
from meanfield.support.checks import refuse

PAIRED_TOLERANCE = 1e-3
"""The error allowed with a self-consistent gap. The paper quotes these results to 10%."""

_TIMES, _PAIRED_TIMES = 301, 101
_TIME = r"$\Omega t$"


class _Attempt:
    """The runs from each start state that are meant to end in `target`."""

    def __init__(
        self, device: Device, target: str, *, starts: Sequence[str] = ("g+", "g-")
    ) -> None:
        self.starts, self.target = starts, target
        self.runs = [_follow(start_in(device, state)) for state in starts]
        self.times = device.pulses[0].rabi * self.runs[0].times
        self.occupation: Reals = np.array([run.occupation[0] for run in self.runs])
        self.success: Reals = self.occupation if target == "g+" else 1 - self.occupation
        self.settled: Reals = self.success[:, len(self.times) // 2 :].mean(axis=1)

    def measure(self, description: str, value: float) -> Measurement:
        return _measure(description, value, [self])

    def measure_settled(self) -> dict[str, Measurement]:
        return {
            f"{start}_to_{self.target}": self.measure(
                f"Late probability of {_spell(self.target)}, starting from {_spell(start)}", value
            )
            for start, value in zip(self.starts, self.settled, strict=True)
        }

    def draw(self, title: str, *, as_empty: bool = False) -> Panel:
        plus, minus = 1 - self.occupation if as_empty else self.occupation
        curves = [
            Curve("from $g_+$", self.times, plus),
            Curve("from $g_-$", self.times, minus, "dashed", 1),
        ]
        label = r"$\langle g g^\dagger\rangle$" if as_empty else r"$\langle g^\dagger g\rangle$"
        return Panel(title, _TIME, label, curves, (-0.04, 1.04))


def measure_fixed_gap(setup: Setup) -> Observations:
    """Both edges of a ring's band, under steady light and under a weak, timed pulse."""
    ring, weak = (setup.get_device(role, pulses=1) for role in ("steady", "timed"))
    steady = [_Attempt(ring, "g-"), _Attempt(_mirror(ring), "g+")]
    timed = [_Attempt(weak, "g-"), _Attempt(_mirror(weak), "g+")]
    setup.progress(0.5)
    long = vary_wire(start_in(ring, "g+"), sites=setup.get_size("long_ring_sites"))
    late = evolve(long, times=31, tolerance=1e-4, edge_only=True)
    worst = "Probability of the target in the worst of the four cases"
    measurements = {
        "settled": _measure(
            f"{worst}, late in the pulse", min(a.settled.min() for a in steady), steady
        ),
        "best": _measure(
            f"{worst}, at the best moment",
            np.min([a.success for a in steady], axis=(0, 1)).max(),
            steady,
        ),
        "timed": _measure(
            f"{worst}, after the timed pulse", min(a.success[:, -1].min() for a in timed), timed
        ),
        "long_ring": Measurement(
            "Late probability of still being in g+, on the long ring",
            late.occupation[0, 15:].mean(),
            late.error,
            late.converged,
        ),
    }
    panels = [
        steady[0].draw("Fig. 4(a): to g−"),
        steady[1].draw("Fig. 4(b): to g+"),
        timed[0].draw("Weak, timed pulse: to g−"),
        timed[1].draw("Weak, timed pulse: to g+"),
    ]
    return Observations(measurements, panels)


def measure_paired_wires(setup: Setup) -> Observations:
    """Light at which g− is dark, on a wire whose gap follows its state."""
    attempt = _Attempt(setup.get_device("wire", pulses=1), "g-")
    atoms = np.array([[run.wire_atoms, run.probe_atoms] for run in attempt.runs]).sum(axis=1)
    drift = abs(atoms / atoms[:, :1] - 1).max()
    measurements = {
        **attempt.measure_settled(),
        "mean": attempt.measure("Late probability of g−, mean of both", attempt.settled.mean()),
        "drift": attempt.measure("Largest relative drift of the number of atoms", drift),
    }
    return Observations(measurements, [attempt.draw("Fig. 5(a): to g−", as_empty=True)])


def measure_paired_rings(setup: Setup) -> Observations:
    """Both edges of the band. They differ, since μ falls at either one as the atoms leave."""
    device = setup.get_device("wire", pulses=1)
    bottom = _Attempt(device, "g-")
    setup.progress(0.5)
    top = _Attempt(_mirror(device), "g+")
    panels = [
        bottom.draw("Fig. 5(b): to g−, at the bottom of the band", as_empty=True),
        top.draw("To g+, at the top of the band"),
    ]
    return Observations(bottom.measure_settled() | top.measure_settled(), panels)


def measure_ring_sizes(setup: Setup) -> Observations:
    """The fidelity against N, from the state that the light has to move."""
    device, sizes = setup.get_device("wire", pulses=1), setup.get_sizes("sites")
    if len(sizes) < 2:
        raise refuse("sites", "a list of two sizes or more", sizes)
    measurements, curves = {}, []
    for index, (lit, start, target) in enumerate(
        [(device, "g+", "g-"), (_mirror(device), "g-", "g+")]
    ):
        attempts = []
        for done, sites in enumerate(sizes):
            setup.progress((index + sum(sizes[:done]) / sum(sizes)) / 2)
            attempts.append(_Attempt(vary_wire(lit, sites=sites), target, starts=[start]))
        settled = np.array([attempt.settled[0] for attempt in attempts])
        late = f"late probability of {_spell(target)}"
        measurements[f"least_rise_to_{target}"] = _measure(
            f"Least rise in the {late}, from one size to the next",
            np.diff(settled).min(),
            attempts,
            2,
        )
        measurements[f"whole_rise_to_{target}"] = _measure(
            f"Rise in the {late}, from the smallest ring to the largest",
            settled[-1] - settled[0],
            attempts,
            2,
        )
        label = f"$g_{start[1]}$ to $g_{target[1]}$"
        curves.append(Curve(label, sizes, np.sqrt(settled), "joined", index))
    label = r"fidelity $\|\langle\phi|\psi_f\rangle\|$"
    return Observations(measurements, [Panel("Fig. 6", "sites $N$", label, curves, (0, 1.04))])


@functools.lru_cache(maxsize=16)  # Figs. 5(b) and 6 share their longest runs.
def _follow(device: Device) -> Evolution:
    if device.wire.is_self_consistent:
        return evolve(device, times=_PAIRED_TIMES, tolerance=PAIRED_TOLERANCE)
    return evolve(device, times=_TIMES)


def _spell(state: str) -> str:
    return state.replace("-", "−")


def _mirror(device: Device) -> Device:
    """The same light at the other side of the probe's band."""
    centre = -device.probe.mu if device.probe else 0.0
    return vary_pulse(device, omega=2 * centre - device.pulses[0].omega)


def _measure(
    description: str, value: float, attempts: Sequence[_Attempt], terms: int = 1
) -> Measurement:
    """A value made of so many `terms`, each with the error of a run."""
    runs = [run for attempt in attempts for run in attempt.runs]
    error = terms * max(run.error for run in runs)
    return Measurement(description, value, error, all(run.converged for run in runs))
