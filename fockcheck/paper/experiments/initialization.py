"""Setting the qubit: Sec. IX A of the paper, and its Figs. 4, 5 and 6.

A gate that sets the qubit must do so from both start states, so both are run. The paper's figures
show a level that is reached and kept. Here that is the "late" probability: the mean over the second
half of the pulse.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np

from fockcheck.paper.experiments.runs import (
    OCCUPATION_LABEL,
    PROBABILITY_RANGE,
    TIME_LABEL,
    get_probe_atoms,
    get_wire_atoms,
    read_from_runs,
)
from fockcheck.paper.experiments.variations import start_in, vary_pulse, vary_wire
from fockcheck.paper.observations import ComputedValue, Curve, Observations, Panel
from fockcheck.paper.setup import Setup
from meanfield import Device, Evolution, evolve
from meanfield.support.arrays import Reals
from meanfield.support.checks import refuse

# The paper quotes these results to 10%, so the slow runs need not be more accurate than this.
_PAIRED_TOLERANCE = 1e-3  # With a self-consistent gap.
_LONG_RING_TOLERANCE = 1e-4

# How many times are sampled. A late probability is the mean over the second half of them.
_FIXED_GAP_TIMES = 301
_PAIRED_TIMES = 101
_LONG_RING_TIMES = 31

_VACANCY_LABEL = r"$\langle g g^\dagger\rangle$"


class _Attempt:
    """The runs from each start state that are meant to end in `target`.

    Attributes:
        times: Ωt at each sample.
        occupation: <g†g>, with a row for each start and a column for each time.
        success: The probability of the target, in the same shape.
        late_success: Its late value for each start.
    """

    def __init__(
        self, device: Device, target: str, *, starts: Sequence[str] = ("g+", "g-")
    ) -> None:
        self.starts = starts
        self.target = target
        self.runs = [_evolve_once(start_in(device, state)) for state in starts]
        self.times = device.pulses[0].rabi * self.runs[0].times
        self.occupation: Reals = np.array([run.occupation[0] for run in self.runs])
        self.success: Reals = self.occupation if target == "g+" else 1 - self.occupation
        self.late_success = _average_late(self.success)

    def read_late_success(self) -> dict[str, ComputedValue]:
        values = {}
        for start, value in zip(self.starts, self.late_success, strict=True):
            description = (
                f"Late probability of {_spell(self.target)}, starting from {_spell(start)}"
            )
            values[f"{start}_to_{self.target}"] = _read(description, value, [self])
        return values

    def draw(self, title: str, *, as_vacancy: bool = False) -> Panel:
        """<g†g> from both starts or, as the paper's Fig. 5 has it, <gg†>."""
        from_plus, from_minus = 1 - self.occupation if as_vacancy else self.occupation
        return Panel(
            title=title,
            x_label=TIME_LABEL,
            y_label=_VACANCY_LABEL if as_vacancy else OCCUPATION_LABEL,
            curves=[
                Curve("from $g_+$", self.times, from_plus),
                Curve("from $g_-$", self.times, from_minus, style="dashed", colour=1),
            ],
            y_range=PROBABILITY_RANGE,
        )


def measure_fixed_gap(setup: Setup) -> Observations:
    """Both edges of a ring's band, under steady light and under a weak, timed pulse."""
    ring = setup.get_device("steady", pulses=1)
    weak = setup.get_device("timed", pulses=1)
    steady = [_Attempt(ring, "g-"), _Attempt(_mirror(ring), "g+")]
    timed = [_Attempt(weak, "g-"), _Attempt(_mirror(weak), "g+")]
    setup.progress(0.5)
    long_ring = vary_wire(start_in(ring, "g+"), sites=setup.get_size("long_ring_sites"))
    long_run = evolve(
        long_ring, times=_LONG_RING_TIMES, tolerance=_LONG_RING_TOLERANCE, edge_only=True
    )

    # The four cases are the two targets, each from the two starts.
    worst_late = min(attempt.late_success.min() for attempt in steady)
    worst_by_time = np.vstack([attempt.success for attempt in steady]).min(axis=0)
    worst_timed = min(attempt.success[:, -1].min() for attempt in timed)
    worst = "Probability of the target in the worst of the four cases"
    values = {
        "settled": _read(f"{worst}, late in the pulse", worst_late, steady),
        "best": _read(f"{worst}, at the best moment", worst_by_time.max(), steady),
        "timed": _read(f"{worst}, after the timed pulse", worst_timed, timed),
        "long_ring": read_from_runs(
            "Late probability of still being in g+, on the long ring",
            _average_late(long_run.occupation)[0],
            [long_run],
            margin=1,
        ),
    }
    panels = [
        steady[0].draw("Fig. 4(a): to g−"),
        steady[1].draw("Fig. 4(b): to g+"),
        timed[0].draw("Weak, timed pulse: to g−"),
        timed[1].draw("Weak, timed pulse: to g+"),
    ]
    return Observations(values, panels)


def measure_paired_wires(setup: Setup) -> Observations:
    """Light at which g− is dark, on a wire whose gap follows its state."""
    attempt = _Attempt(setup.get_device("wire", pulses=1), "g-")
    atoms = np.array([get_wire_atoms(run) + get_probe_atoms(run) for run in attempt.runs])
    drift = abs(atoms / atoms[:, :1] - 1).max()
    mean = attempt.late_success.mean()
    values = {
        **attempt.read_late_success(),
        "mean": _read("Late probability of g−, mean of both", mean, [attempt]),
        "drift": _read("Largest relative drift of the number of atoms", drift, [attempt]),
    }
    return Observations(values, [attempt.draw("Fig. 5(a): to g−", as_vacancy=True)])


def measure_paired_rings(setup: Setup) -> Observations:
    """Both edges of the band. They differ, since μ falls at either one as the atoms leave."""
    device = setup.get_device("wire", pulses=1)
    bottom = _Attempt(device, "g-")
    setup.progress(0.5)
    top = _Attempt(_mirror(device), "g+")
    panels = [
        bottom.draw("Fig. 5(b): to g−, at the bottom of the band", as_vacancy=True),
        top.draw("To g+, at the top of the band"),
    ]
    return Observations(bottom.read_late_success() | top.read_late_success(), panels)


def measure_ring_sizes(setup: Setup) -> Observations:
    """The fidelity against N, from the state that the light has to move."""
    device = setup.get_device("wire", pulses=1)
    sizes = setup.get_sizes("sites")
    if len(sizes) < 2:
        raise refuse("sites", "a list of two sizes or more", sizes)
    cases = [(device, "g+", "g-"), (_mirror(device), "g-", "g+")]
    values = {}
    curves = []
    for index, (lit, start, target) in enumerate(cases):
        attempts: list[_Attempt] = []
        for sites in sizes:
            share_of_case = sum(sizes[: len(attempts)]) / sum(sizes)
            setup.progress((index + share_of_case) / len(cases))
            attempts.append(_Attempt(vary_wire(lit, sites=sites), target, starts=[start]))
        success = np.array([attempt.late_success[0] for attempt in attempts])
        late = f"late probability of {_spell(target)}"
        values[f"least_rise_to_{target}"] = _read(
            f"Least rise in the {late}, from one size to the next",
            np.diff(success).min(),
            attempts,
            margin=2,
        )
        values[f"whole_rise_to_{target}"] = _read(
            f"Rise in the {late}, from the smallest ring to the largest",
            success[-1] - success[0],
            attempts,
            margin=2,
        )
        label = f"{_typeset(start)} to {_typeset(target)}"
        # The paper's fidelity is an amplitude, and not a probability.
        curves.append(Curve(label, sizes, np.sqrt(success), style="joined", colour=index))
    panel = Panel(
        title="Fig. 6",
        x_label="sites $N$",
        y_label=r"fidelity $\|\langle\phi|\psi_f\rangle\|$",
        curves=curves,
        y_range=(0, 1.04),
    )
    return Observations(values, [panel])


@functools.lru_cache(maxsize=16)  # Figs. 5(b) and 6 share their longest runs.
def _evolve_once(device: Device) -> Evolution:
    if device.wire.is_self_consistent:
        return evolve(device, times=_PAIRED_TIMES, tolerance=_PAIRED_TOLERANCE)
    return evolve(device, times=_FIXED_GAP_TIMES)


def _average_late(curves: Reals) -> Reals:
    """The mean of each row over its second half."""
    return np.asarray(curves[:, curves.shape[1] // 2 :].mean(axis=1))


def _mirror(device: Device) -> Device:
    """The same light at the other side of the probe's band, whose centre is at ω = −μ_c."""
    centre = -device.probe.mu if device.probe else 0.0
    return vary_pulse(device, omega=2 * centre - device.pulses[0].omega)


def _read(
    description: str, value: float, attempts: Sequence[_Attempt], *, margin: int = 1
) -> ComputedValue:
    runs = [run for attempt in attempts for run in attempt.runs]
    return read_from_runs(description, value, runs, margin=margin)


def _spell(state: str) -> str:
    return state.replace("-", "−")


def _typeset(state: str) -> str:
    return f"$g_{state.removeprefix('g')}$"
