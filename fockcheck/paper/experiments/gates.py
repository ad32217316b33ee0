"""Coherent pulses: Secs. IX B and X D of the paper, and its Fig. 7."""

from __future__ import annotations

import math

import numpy as np

from fockcheck import exact
from fockcheck.paper.experiments.runs import (
    OCCUPATION_LABEL,
    PROBABILITY_RANGE,
    TIME_LABEL,
    get_bulk_excitations,
    get_final_fidelity,
    get_probe_atoms,
    get_qubit_coherence,
    read_from_runs,
)
from fockcheck.paper.experiments.variations import start_in, vary_pulse, vary_wire
from fockcheck.paper.observations import ComputedValue, Curve, Observations, Panel
from fockcheck.paper.setup import Setup
from meanfield import Device, Evolution, evolve
from meanfield.support.arrays import Reals

# Three states and their images fix a one-qubit gate, up to a phase.
_IMAGES = {
    "x": {"g+": "g-", "x+": "x+", "y+": "y-"},
    "y": {"g+": "g-", "x+": "x-", "y+": "y+"},
}
_PANEL_LETTERS = {"x": ("a", "b"), "y": ("c", "d")}
_COHERENCE_RANGE = (-0.55, 0.55)  # |<g>| is at most ½.
_TIMES = 101


def measure_fast_gates(setup: Setup) -> Observations:
    """The π pulses of Fig. 7: how <g†g> and <g> move, and whether the gates are X and Y."""
    values: dict[str, ComputedValue] = {}
    panels = []
    for role, images in _IMAGES.items():
        device = setup.get_device(role, pulses=1)
        gate = role.upper()
        run = evolve(device, times=_TIMES)
        trials = [
            evolve(start_in(device, state), times=2, target=image)
            for state, image in images.items()
        ]
        drift = abs(run.occupation[0] - run.occupation[0, 0]).max()
        values[f"{role}_drift"] = _read(f"Largest change of ⟨g†g⟩ during {gate}", drift, run)
        values[f"{role}_coherence"] = _read(
            f"⟨g⟩ after {gate}, from 0.5", run.coherence[0, -1].real, run
        )
        values[f"{role}_fidelity"] = _read(
            f"Least probability of the state that {gate} should give, from g+, x+ and y+",
            min(map(get_final_fidelity, trials)),
            *trials,
        )
        panels += _draw_fast_gate(role, run)
    return Observations(values, panels)


def _draw_fast_gate(role: str, run: Evolution) -> list[Panel]:
    first, second = (f"Fig. 7({letter}): {role.upper()} gate" for letter in _PANEL_LETTERS[role])
    times = run.device.pulses[0].rabi * run.times
    qubit_coherence = get_qubit_coherence(run)[0].real
    occupation = Panel(
        title=first,
        x_label=TIME_LABEL,
        y_label=OCCUPATION_LABEL,
        curves=[Curve("", times, run.occupation[0])],
        y_range=PROBABILITY_RANGE,
    )
    coherence = Panel(
        title=second,
        x_label=TIME_LABEL,
        y_label="coherence",
        curves=[
            Curve(r"$\langle g\rangle$", times, run.coherence[0].real),
            Curve("probe atom factored out", times, qubit_coherence, style="dashed", colour=1),
        ],
        y_range=_COHERENCE_RANGE,
    )
    return [occupation, coherence]


def measure_probe_pairs(setup: Setup) -> Observations:
    """The fast X pulse, left on for whole turns, after which its resonant terms leave no atom.

    At Δ = J and μ = 0, two photons pair neighbouring probe sites through the bond's bulk mode. That
    turns two probe Majoranas by θ = Ω²t/2J on each bond, so M lit sites hold
    (M − 2) sin²θ/2 + 1 − cos θ atoms.
    """
    pi_pulse = setup.get_device("wire", pulses=1)
    turns = setup.get_size("turns")
    device = vary_pulse(pi_pulse, duration=2 * turns * pi_pulse.duration)
    run = evolve(device, times=turns + 1)
    atoms = get_probe_atoms(run)

    theta = device.pulses[0].rabi ** 2 * run.times / (2 * setup.get_uniform("wire").J)
    lit_sites = device.wire.sites // 2
    predicted = (lit_sites - 2) * np.sin(theta) ** 2 / 2 + 1 - np.cos(theta)

    single = evolve(pi_pulse, times=2)
    short = vary_wire(device, sites=setup.get_size("exact_sites"))
    in_mean_field = evolve(short, times=2)
    in_fock_space = exact.evolve(short, times=2)
    exact_atoms = get_probe_atoms(in_fock_space)[-1]
    difference = abs(exact_atoms - get_probe_atoms(in_mean_field)[-1])
    both = (in_mean_field, in_fock_space)

    values = {
        "single": _read("Probe atoms after a π pulse", get_probe_atoms(single)[-1], single),
        "atoms": _read(f"Probe atoms after {turns} whole turns", atoms[-1], run),
        "ratio": _read(
            "Those, over the atoms of pairs in second order", atoms[-1] / predicted[-1], run
        ),
        "bulk": _read("Bulk excitations then", get_bulk_excitations(run)[-1], run),
        "qubit": _read("Probability of the start state then", get_final_fidelity(run), run),
        "exact_atoms": _read("Probe atoms on a short wire, exactly", exact_atoms, *both),
        "engines": _read("Their difference from mean field", difference, *both),
    }
    counts = np.arange(turns + 1)
    panel = Panel(
        title="Light on half a wire",
        x_label="turns",
        y_label="probe atoms",
        curves=[
            Curve("simulated", counts, atoms, style="points"),
            Curve("pairs", counts, predicted, colour=1),
        ],
    )
    return Observations(values, [panel])


def measure_slow_pulse(setup: Setup) -> Observations:
    """The pulse of the file, which has the printed length, and one of half that length."""
    device = setup.get_device("wire", pulses=1)
    whole = evolve(device)
    half = _evolve_shortened(device, factor=2)
    flipped = "Probability of a flip after"
    values = {
        "printed": _read(f"{flipped} the printed time", whole.occupation[0, -1], whole),
        "corrected": _read(f"{flipped} half of it", half.occupation[0, -1], half),
    }
    panel = _draw_slow_pulse("Slow X gate", OCCUPATION_LABEL, whole, whole.occupation[0])
    return Observations(values, [panel])


def measure_two_wire_pulse(setup: Setup) -> Observations:
    """A π pulse makes exactly one probe atom, and (L₁ + L₂)/√2 leaves each wire half flipped."""
    device = setup.get_device("wires", pulses=1)
    whole = evolve(device)
    short = _evolve_shortened(device, factor=math.sqrt(2))
    atoms = get_probe_atoms(whole)
    imbalance = abs(short.occupation[:, -1] - 0.5).max()
    values = {
        "printed": _read("Probe atoms after the printed time", atoms[-1], whole),
        "corrected": _read("Probe atoms after 1/√2 of it", get_probe_atoms(short)[-1], short),
        "balance": _read(
            "Largest distance of a wire's ⟨g†g⟩ from ½ at that time", imbalance, short
        ),
    }
    panel = _draw_slow_pulse("Pulse on two wires", "probe atoms", whole, atoms)
    return Observations(values, [panel])


def _evolve_shortened(device: Device, *, factor: float) -> Evolution:
    return evolve(vary_pulse(device, duration=device.duration / factor), times=2)


def _read(description: str, value: float, *runs: Evolution) -> ComputedValue:
    return read_from_runs(description, value, runs, margin=2)


def _draw_slow_pulse(title: str, y_label: str, run: Evolution, values: Reals) -> Panel:
    return Panel(
        title=title,
        x_label="time over the printed $T$",
        y_label=y_label,
        curves=[Curve("", run.times / run.times[-1], values)],
        y_range=PROBABILITY_RANGE,
    )
