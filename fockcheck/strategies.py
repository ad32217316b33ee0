"""Hypothesis strategies for devices and pulse sequences, for property tests of your own code.

They need the `hypothesis` package. They draw the awkward cases on purpose: one and two sites, odd
lengths, the sweet spot, exact zero modes, the phase boundary, and a negative or complex gap.
Numbers have two decimals, so that a failing example is short and no energy is tiny by accident.

Examples:
    >>> from hypothesis import given
    >>> @given(devices(max_sites=4, max_wires=2))
    ... def test_size(device):
    ...     assert device.total_sites <= 4
    >>> test_size()
"""

from __future__ import annotations

import cmath
import math
from typing import Any

from hypothesis import strategies as st

from meanfield.device import Array, Bloch, Device, Disorder, Probe, Pulse, Start, Wire
from meanfield.device.envelopes import ENVELOPES
from meanfield.support.checks import check_integer

__all__ = ["devices", "probes", "pulse_sequences", "pulses", "qubit_states", "wires"]


def _numbers(low: float, high: float) -> st.SearchStrategy[float]:
    """Numbers of two decimals."""
    return st.integers(round(100 * low), round(100 * high)).map(lambda whole: whole / 100)


def _lists(elements: st.SearchStrategy[Any], length: int) -> st.SearchStrategy[list[Any]]:
    return st.lists(elements, min_size=length, max_size=length)


def _one_in(count: int) -> st.SearchStrategy[bool]:
    """True about once in so many draws. It shrinks to False."""
    return st.integers(0, count - 1).map(lambda drawn: drawn == count - 1)


_ANGLES = _numbers(-3.14, 3.14)
_SIGNS = st.sampled_from([1, -1])
_INTERACTIONS = _numbers(-4, 4).filter(bool)
_TOPOLOGICAL_KINDS = ("sweet spot", "zero mode", "uniform", "uneven")
_OTHER_KINDS = ("boundary", "trivial", "no gap", "anything")


@st.composite
def wires(  # noqa: D417  (Hypothesis supplies `draw`.)
    draw: st.DrawFn,
    *,
    min_sites: int = 1,
    max_sites: int = 6,
    count: int = 1,
    topological: bool = False,
    real: bool = False,
    interacting: bool = False,
) -> Wire:
    """Wires with an imposed gap, and a hopping of order 1.

    Args:
        min_sites: The fewest sites in each wire.
        max_sites: The most sites in each wire.
        count: The number of wires.
        topological: Whether to keep |μ| < 2|J| and Δ ≠ 0.
        real: Whether to keep Δ real.
        interacting: Whether V ≠ 0. Otherwise V = 0.

    Returns:
        A strategy that draws a `Wire`.

    Raises:
        InputError: On drawing, if a number is not a whole one from 1, or `max_sites` is under
            `min_sites`.
    """
    min_sites = check_integer("min_sites", min_sites, least=1)
    max_sites = check_integer("max_sites", max_sites, least=min_sites)
    count = check_integer("count", count, least=1)
    sites = draw(st.integers(min_sites, max_sites))
    kinds = _TOPOLOGICAL_KINDS if topological else _TOPOLOGICAL_KINDS + _OTHER_KINDS
    parameters = _draw_parameters(draw, draw(st.sampled_from(kinds)), sites, count, real=real)
    return Wire(sites=sites, count=count, V=draw(_INTERACTIONS) if interacting else 0, **parameters)


def _draw_parameters(
    draw: st.DrawFn, kind: str, sites: int, count: int, *, real: bool
) -> dict[str, Any]:
    """J, Δ and μ of one kind of wire, as keys of `Wire`."""
    hopping = draw(_SIGNS) * draw(st.just(1.0) | _numbers(0.5, 2))
    any_phases = _ANGLES.map(lambda angle: cmath.rect(1, angle))
    phases = _SIGNS if real else _SIGNS | st.just(1j) | any_phases
    sweet_gap = hopping * draw(phases)
    parameters: dict[str, Any] = {"J": hopping, "delta": sweet_gap * draw(_numbers(0.4, 1.6))}
    all_bonds = count * (sites - 1)
    all_sites = count * sites
    match kind:
        case "sweet spot":
            parameters |= {"delta": sweet_gap, "mu": 0.0}
        case "zero mode":
            # The splitting vanishes at μ = 2√(J² − |Δ|²) cos(nπ/(N + 1)), for n = 1, …, N.
            ratio = draw(_numbers(0.4, 0.95))
            node = draw(st.integers(1, sites))
            mu = 2 * hopping * math.sqrt(1 - ratio**2) * math.cos(node * math.pi / (sites + 1))
            parameters |= {"delta": sweet_gap * ratio, "mu": mu}
        case "uniform":
            parameters["mu"] = hopping * draw(_numbers(-1, 1))
        case "uneven":
            parameters = {
                "J": [hopping * x for x in draw(_lists(_numbers(0.7, 1.3), all_bonds))],
                "delta": [sweet_gap * x for x in draw(_lists(_numbers(0.7, 1.3), all_bonds))],
                "mu": [hopping * x for x in draw(_lists(_numbers(-0.7, 0.7), all_sites))],
            }
        case "boundary":
            parameters["mu"] = 2 * hopping * draw(_SIGNS)
        case "trivial":
            parameters["mu"] = hopping * draw(_SIGNS) * draw(_numbers(2.1, 5))
        case "no gap":
            parameters |= {"delta": 0.0, "mu": draw(_numbers(-3, 3))}
        case "anything":
            gaps = st.tuples(_numbers(0, 2), phases).map(math.prod)
            parameters = {
                "J": draw(_lists(_numbers(-2, 2), all_bonds)),
                "delta": draw(_lists(gaps, all_bonds)),
                "mu": draw(_lists(_numbers(-3, 3), all_sites)),
                "trap": draw(_numbers(0, 0.3)),
            }
    return parameters


def probes() -> st.SearchStrategy[Probe]:
    """Boxes and rings, flat or trapped, with frozen atoms (J = 0) among them.

    Returns:
        A strategy that draws a `Probe`.
    """
    return st.builds(
        Probe,
        J=_numbers(0.05, 0.5) | _numbers(-0.5, 0.5),
        mu=_numbers(-0.5, 0.5),
        boundary=st.sampled_from(["box", "ring"]),
        trap=st.just(0.0) | _numbers(0, 0.1),
    )


def qubit_states() -> st.SearchStrategy[str | Bloch]:
    """The six named states of one wire, and any other point of the Bloch sphere.

    Returns:
        A strategy that draws a name such as "x+", or a `Bloch`.
    """
    named = st.sampled_from(["x+", "g-", "g+", "y+", "x-", "y-"])
    return named | st.builds(Bloch, theta=_numbers(0.1, 3), phi=_ANGLES)


@st.composite
def pulses(draw: st.DrawFn, wire: Wire) -> Pulse:  # noqa: D417
    """Pulses of any region, phase and envelope, and now and then a wait.

    Args:
        wire: The wires that each pulse must fit.

    Returns:
        A strategy that draws a `Pulse`, which lasts 3 units of time at most.
    """
    duration = draw(_numbers(0.5, 3))
    if draw(_one_in(8)):
        return Pulse.wait(draw(st.sampled_from([duration, 0.0])))
    weights = st.builds(cmath.rect, _numbers(0.1, 1), st.just(0.0) | _ANGLES)
    envelope = draw(st.sampled_from(list(ENVELOPES)))
    ramps = st.none() | _numbers(0, 0.5).map(lambda share: share * duration)
    lit = st.lists(st.integers(1, wire.count), min_size=1, unique=True)
    return Pulse(
        rabi=draw(_numbers(0.2, 1)),
        omega=draw(_numbers(-2, 2)),
        duration=duration,
        region=draw(st.sampled_from(["all", "left", "right"]) | _lists(weights, wire.sites)),
        wires=draw(st.none() | lit),
        phase=draw(_ANGLES),
        envelope=envelope,
        ramp=draw(ramps) if ENVELOPES[envelope].takes_ramp else None,
    )


@st.composite
def devices(  # noqa: D417
    draw: st.DrawFn,
    *,
    max_sites: int = 6,
    max_wires: int = 1,
    max_pulses: int = 0,
    topological: bool = False,
    real: bool = False,
    interacting: bool = False,
    arrays: bool = False,
) -> Device:
    """Devices with a probe and a start state, and now and then with disorder.

    Args:
        max_sites: The most sites in all the wires together.
        max_wires: The most wires.
        max_pulses: Each device has from 1 to so many pulses, or none if this is 0.
        topological: Whether to keep |μ| < 2|J| and Δ ≠ 0, before any disorder.
        real: Whether to keep Δ real.
        interacting: Whether V ≠ 0. Otherwise V = 0.
        arrays: Whether some devices lay their wires side by side, and couple them weakly.

    Returns:
        A strategy that draws a `Device`.

    Raises:
        InputError: On drawing, if a number is not a whole one from 1 (from 0, for `max_pulses`).
    """
    max_pulses = check_integer("max_pulses", max_pulses, least=0)
    max_wires = check_integer("max_wires", max_wires, least=1)
    max_sites = check_integer("max_sites", max_sites, least=1)
    count = draw(st.integers(1, min(max_wires, max_sites)))
    wire = draw(
        wires(
            max_sites=max_sites // count,
            count=count,
            topological=topological,
            real=real,
            interacting=interacting,
        )
    )
    coupling = _numbers(-0.15, 0.15)
    array = st.builds(
        Array,
        J=coupling,
        V=coupling if interacting else st.just(0.0),
        rows=st.sampled_from([rows for rows in range(1, count + 1) if count % rows == 0]),
    )
    disorder = st.builds(Disorder, seed=st.integers(0, 99), mu=_numbers(0, 0.05))
    train = st.lists(pulses(wire), min_size=min(1, max_pulses), max_size=max(1, max_pulses))
    return Device(
        wire=wire,
        array=draw(array | st.none()) if arrays and count > 1 else None,
        disorder=draw(disorder) if draw(_one_in(5)) else None,
        probe=draw(probes()),
        start=Start(state=draw(_lists(qubit_states(), count))),
        pulses=draw(train) if max_pulses else (),
    )


def pulse_sequences(wire_count: int, *, max_pulses: int = 4) -> st.SearchStrategy[str]:
    """Expressions of the pulse language, like "pulse(L[1]) then pulse(2*L[1] - R[2])".

    Each pulse is a combination of up to three Majoranas with small whole amplitudes.

    Args:
        wire_count: The number of wires whose Majoranas may appear.
        max_pulses: The most pulses in a sequence.

    Returns:
        A strategy that draws the text of an expression.

    Raises:
        InputError: If a number is not a whole one from 1.
    """
    wire_count = check_integer("wire_count", wire_count, least=1)
    max_pulses = check_integer("max_pulses", max_pulses, least=1)
    majoranas = st.sampled_from([f"{end}[{w}]" for w in range(1, wire_count + 1) for end in "LR"])
    amplitudes = st.sampled_from(["+ ", "- ", "+ 2*", "- 2*", "+ 3*"])
    sums = st.dictionaries(majoranas, amplitudes, min_size=1, max_size=3).map(
        lambda terms: " ".join(amplitude + name for name, amplitude in terms.items())
    )
    one_pulse = sums.map(lambda text: f"pulse({text.removeprefix('+ ')})")
    return st.lists(one_pulse, min_size=1, max_size=max_pulses).map(" then ".join)
