"""Coherent pulses: Secs. IX B and X D of the paper, and its Fig. 7."""

from __future__ import annotations

import math

import numpy as np

from fockcheck import exact
from fockcheck.paper.experiments.variations import start_in, vary_pulse, vary_wire
from fockcheck.paper.observations import Curve, Measurement, Observations, Panel, Setup
from meanfield import Device, Evolution, evolve
from meanfield.support.arrays import Reals

# Three states and their images fix a one-qubit gate, up to a phase.
_IMAGES = {
    "x": {"g+": "g-", "x+": "x+", "y+": "y-"},
    "y": {"g+": "g-", "x+": "x-", "y+": "y+"},
}
_OCCUPATION = r"$\langle g^\dagger g\rangle$"


def measure_fast_gates(setup: Setup) -> Observations:
    measurements: dict[str, Measurement] = {}
    panels = []
    for role, letters in (("x", "ab"), ("y", "cd")):
        device, name = setup.get_device(role, pulses=1), role.upper()
        run = evolve(device, times=101)
        occupation, coherence = run.occupation[0], run.coherence[0].real
        trials = [
            evolve(start_in(device, state), times=2, target=image)
            for state, image in _IMAGES[role].items()
        ]
        measurements |= {
            f"{role}_drift": _measure(
                f"Largest change of ⟨g†g⟩ during {name}", abs(occupation - occupation[0]).max(), run
            ),
            f"{role}_coherence": _measure(f"⟨g⟩ after {name}, from 0.5", coherence[-1], run),
            f"{role}_fidelity": _measure(
                f"Least probability of the state that {name} should give, from g+, x+ and y+",
                min(np.asarray(trial.fidelity)[0, -1] for trial in trials),
                *trials,
            ),
        }
        times, qubit = device.pulses[0].rabi * run.times, np.asarray(run.qubit_coherence)[0].real
        population = [Curve("", times, occupation)]
        coherences = [
            Curve(r"$\langle g\rangle$", times, coherence),
            Curve("probe atom factored out", times, qubit, "dashed", 1),
        ]
        first, second = (f"Fig. 7({letter}): {name} gate" for letter in letters)
        panels.append(Panel(first, r"$\Omega t$", _OCCUPATION, population, (-0.04, 1.04)))
        panels.append(Panel(second, r"$\Omega t$", "coherence", coherences, (-0.55, 0.55)))
    return Observations(measurements, panels)


def measure_probe_pairs(setup: Setup) -> Observations:
    """The fast X pulse, left on for whole turns, after which its resonant terms leave no atom.

    At Δ = J and μ = 0, two photons pair neighbouring probe sites through the bond's bulk mode. That
    turns two probe Majoranas by θ = Ω²t/2J on each bond, so M lit sites hold
    (M − 2) sin²θ/2 + 1 − cos θ atoms.
    """
    once = setup.get_device("wire", pulses=1)
    rabi, turns = once.pulses[0].rabi, setup.get_size("turns")
    device = vary_pulse(once, duration=2 * turns * once.duration)
    run = evolve(device, times=turns + 1)
    atoms = np.asarray(run.probe_atoms)
    angles = rabi**2 * run.times / (2 * setup.get_uniform("wire")[0])
    pairs = (device.wire.sites // 2 - 2) * np.sin(angles) ** 2 / 2 + 1 - np.cos(angles)
    single = evolve(once, times=2)
    short = vary_wire(device, sites=setup.get_size("exact_sites"))
    engines = [engine(short, times=2) for engine in (evolve, exact.evolve)]
    in_mean_field, in_fock_space = (np.asarray(each.probe_atoms)[-1] for each in engines)
    measurements = {
        "single": _measure(
            "Probe atoms after a π pulse", np.asarray(single.probe_atoms)[-1], single
        ),
        "atoms": _measure(f"Probe atoms after {turns} whole turns", atoms[-1], run),
        "ratio": _measure(
            "Those, over the atoms of pairs in second order", atoms[-1] / pairs[-1], run
        ),
        "bulk": _measure("Bulk excitations then", np.asarray(run.bulk_excitations)[-1], run),
        "qubit": _measure(
            "Probability of the start state then", np.asarray(run.fidelity)[0, -1], run
        ),
        "exact_atoms": _measure("Probe atoms on a short wire, exactly", in_fock_space, *engines),
        "engines": _measure(
            "Their difference from mean field", abs(in_fock_space - in_mean_field), *engines
        ),
    }
    counts = np.arange(turns + 1)
    curves = [Curve("simulated", counts, atoms, "points"), Curve("pairs", counts, pairs, colour=1)]
    return Observations(
        measurements, [Panel("Light on half a wire", "turns", "probe atoms", curves)]
    )


def measure_slow_pulse(setup: Setup) -> Observations:
    """The pulse of the file, which has the printed length, and one of half that length."""
    device = setup.get_device("wire", pulses=1)
    whole, half = evolve(device), _shorten(device, 2)
    flipped = "Probability of a flip after"
    measurements = {
        "printed": _measure(f"{flipped} the printed time", whole.occupation[0, -1], whole),
        "corrected": _measure(f"{flipped} half of it", half.occupation[0, -1], half),
    }
    return Observations(
        measurements, [_draw("Slow X gate", _OCCUPATION, whole, whole.occupation[0])]
    )


def measure_two_wire_pulse(setup: Setup) -> Observations:
    """A π pulse makes exactly one probe atom, and (L₁ + L₂)/√2 leaves each wire half flipped."""
    device = setup.get_device("wires", pulses=1)
    whole, short = evolve(device), _shorten(device, math.sqrt(2))
    atoms = np.asarray(whole.probe_atoms)
    measurements = {
        "printed": _measure("Probe atoms after the printed time", atoms[-1], whole),
        "corrected": _measure(
            "Probe atoms after 1/√2 of it", np.asarray(short.probe_atoms)[-1], short
        ),
        "balance": _measure(
            "Largest distance of a wire's ⟨g†g⟩ from ½ at that time",
            abs(short.occupation[:, -1] - 0.5).max(),
            short,
        ),
    }
    return Observations(measurements, [_draw("Pulse on two wires", "probe atoms", whole, atoms)])


def _shorten(device: Device, factor: float) -> Evolution:
    return evolve(vary_pulse(device, duration=device.duration / factor), times=2)


def _measure(description: str, value: float, *runs: Evolution) -> Measurement:
    error = 2 * max(run.error for run in runs)
    return Measurement(description, value, error, all(run.converged for run in runs))


def _draw(title: str, label: str, run: Evolution, values: Reals) -> Panel:
    curve = Curve("", run.times / run.times[-1], values)
    return Panel(title, "time over the printed $T$", label, [curve], (-0.04, 1.04))
