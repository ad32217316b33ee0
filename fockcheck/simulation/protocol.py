"""`calibrate_protocol`: the pulses that set the wires before a computation, and read them after.

Light on both halves of a wire, in the right ratio, couples a probe level to g alone. A π pulse then
takes g+ to g− and one probe atom, and leaves g− dark. That sets the wire, and the atom reads it.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fockcheck.algebra.encodings import find_encoding
from fockcheck.calibration.claims import build_code
from fockcheck.calibration.envelopes import list_envelopes
from fockcheck.calibration.hardware import (
    Hardware,
    build_hardware,
    check_infidelity,
    fit_wire_count,
)
from fockcheck.calibration.schedule import build_schedule
from fockcheck.calibration.search import PulseSearch
from fockcheck.calibration.sequence import MARGIN
from fockcheck.calibration.tuning import Tuning
from fockcheck.engines.channel import MAX_WIRES, list_occupations
from fockcheck.simulation.protocol_result import Initialization, Protocol, Readout
from meanfield.device import Device, load_device
from meanfield.spectroscopy.readout import merge_levels
from meanfield.support.arrays import Complexes
from meanfield.support.checks import check_choice, check_wire, is_list, refuse
from meanfield.support.files import FilePath

_MOST_ATTEMPTS = 4
_STRONGEST_CUT = 16

T = TypeVar("T")
Search = Callable[..., PulseSearch]


def calibrate_protocol(
    device: Device | FilePath,
    *,
    state: str | Sequence[str] = "g-",
    wire: int | None = None,
    encoding: str = "parity",
    infidelity: float = 1e-3,
    engine: str = "meanfield",
    envelope: str = "auto",
    progress: Callable[[float], None] | None = None,
) -> Protocol:
    """Calibrate the initialization to `state`, and the read-out, of one `wire` or of all.

    `state` is "g+" or "g-", a list with one of them per wire, or logical bits such as "01" in the
    `encoding`. The initialization meets the `infidelity` from its worst start state, and the
    read-out is aimed at a contrast of 1 − `infidelity`.

    >>> from meanfield import Probe, Wire
    >>> device = Device(wire=Wire(sites=4, J=1, delta=1, mu=0), probe=Probe(J=0.2))
    >>> protocol = calibrate_protocol(device, state="g+")
    >>> protocol.initialization.fidelity > 0.999, round(protocol.readouts[0].contrast, 2)
    (True, 1.0)
    """
    infidelity, envelopes = check_infidelity(infidelity), list_envelopes(envelope)
    device = device if isinstance(device, Device) else load_device(device)
    states = _read_state(state, encoding, device.wire.count)
    device, notes = fit_wire_count(device, len(states), "the state")
    wire = None if wire is None else check_wire(wire, len(states))
    targets = {w: name for w, name in enumerate(states, start=1) if wire in (None, w)}
    hardware = build_hardware(device, engine=engine, infidelity=infidelity)
    search = functools.partial(PulseSearch, hardware, envelopes=envelopes, infidelity=infidelity)
    initialization = _initialize(hardware, search, targets, infidelity)
    readouts: list[Readout] = []
    for number in targets:
        if progress:
            progress((1 + len(readouts) / len(targets)) / 2)
        readouts.append(_read_out(hardware, search, number, infidelity))
    return Protocol(
        engine=engine,
        infidelity=infidelity,
        initialization=initialization,
        readouts=tuple(readouts),
        device=replace(hardware.device, pulses=[e.pulse for e in initialization.schedule]),
        notes=(*notes, *hardware.notes),
    )


def _read_state(state: str | Sequence[str], encoding: str, count: int) -> list[str]:
    """The state of each wire."""
    check_choice("encoding", encoding, ("parity", "tetron"))
    is_logical = isinstance(state, str) and bool(re.fullmatch("[01]+", state))
    if is_logical:
        count = len(state) + 1 if encoding == "parity" else 2 * len(state)
    elif is_list(state):
        count = len(state)
    if not 1 <= count <= MAX_WIRES:
        raise refuse("the number of wires", f"from 1 to {MAX_WIRES}", count, "Use fewer wires.")
    if is_logical:
        column = build_code(find_encoding(encoding, count))[:, int(str(state), 2)]
        return ["g+" if n else "g-" for n in list_occupations(count)[np.argmax(abs(column))]]
    states = list(state) if is_list(state) else [str(state)] * count
    if not all(name in ("g+", "g-") for name in states):
        remedy = "Light sets only a definite parity. Reach other states with gates after it."
        raise refuse("state", "g+ or g-, one of them per wire, or bits such as 01", state, remedy)
    return states


def _build_coupling(hardware: Hardware, wire: int, state: str) -> Complexes:
    """g = (L − iR)/2 to reach g−, and its adjoint to reach g+."""
    coupling = np.zeros(2 * hardware.wires, complex)
    coupling[2 * wire - 2 : 2 * wire] = 0.5, 0.5j if state == "g+" else -0.5j
    return coupling


def _tighten(attempt: Callable[[float], tuple[float, T]], share: float, infidelity: float) -> T:
    """Cut the error allowed in the model until the full device's is within `infidelity`."""
    tried = [attempt(share)]
    while tried[-1][0] > infidelity and len(tried) < _MOST_ATTEMPTS:
        share *= max(MARGIN**2 * infidelity / tried[-1][0] / len(tried), 1 / _STRONGEST_CUT)
        tried.append(attempt(share))
    return min(tried, key=lambda pair: pair[0])[1]


def _initialize(
    hardware: Hardware, search: Search, targets: Mapping[int, str], infidelity: float
) -> Initialization:
    """One wire after another. An atom left in a later wire's level would undo that wire's pulse,
    so the last pulse is chosen first, and the earlier ones keep out of its level.
    """
    occupations = list_occupations(hardware.wires)[:, [wire - 1 for wire in targets]]
    is_target = (occupations == [name == "g+" for name in targets.values()]).all(axis=1)
    names = [f"wire {wire} to {name}" for wire, name in targets.items()]

    def attempt(share: float) -> tuple[float, Initialization]:
        tunings: list[Tuning] = []
        for wire, name in reversed([*targets.items()]):
            later = [level for tuning in tunings for level in tuning.line.levels]
            found = search(_build_coupling(hardware, wire, name), taken=later, guarded=later)
            tunings.insert(0, found.find_shortest(share))
        schedule = build_schedule(hardware, tunings, names)
        channel = hardware.engine.run([entry.pulse for entry in schedule], np.eye(len(is_target)))
        chances = np.linalg.eigvalsh(np.einsum("akal,a->kl", channel.choi, is_target)).clip(0, 1)
        worst, mean = float(chances[0]), float(chances.mean())
        limit = "gap" if channel.measure_loss() > (1 - mean) / 2 else "level_spacing"
        return 1 - worst, Initialization(
            targets=dict(targets),
            fidelity=worst,
            mean_fidelity=mean,
            error=channel.bound_error(worst),
            limit=None if 1 - worst <= infidelity else limit,
            schedule=schedule,
        )

    return _tighten(attempt, MARGIN * infidelity / len(targets), infidelity)


def _read_out(hardware: Hardware, search: Search, wire: int, infidelity: float) -> Readout:
    """Every atom is counted, so a stray one in any level lowers the contrast."""
    found = search(_build_coupling(hardware, wire, "g-"), guarded=range(len(hardware.levels)))
    states = np.eye(2**hardware.wires)[:, [-1 - 2 ** (hardware.wires - wire), -1]]
    omega, contrast = _find_uniform_line(hardware, wire)

    def attempt(share: float) -> tuple[float, Readout]:
        [entry] = build_schedule(hardware, [found.find_shortest(share)], [f"read wire {wire}"])
        plus, minus = hardware.engine.run([entry.pulse], states).atoms.tolist()
        readout = Readout(
            wire=wire,
            pulse=entry,
            atoms_g_plus=plus,
            atoms_g_minus=minus,
            uniform_omega=omega,
            uniform_contrast=contrast,
        )
        return max(1 - readout.contrast, 1 - plus), readout

    return _tighten(attempt, MARGIN * infidelity / 2, infidelity)


def _find_uniform_line(hardware: Hardware, wire: int) -> tuple[float, float]:
    """The frequency and contrast of the best line of the wire's golden-rule spectrum."""
    left, right = hardware.edge[:, 2 * wire - 2 : 2 * wire].T
    amplitudes = (hardware.waves @ (left + sign * right) for sign in (1j, -1j))
    (levels, up), (_, down) = (merge_levels(hardware.levels, abs(a) ** 2) for a in amplitudes)
    # Against shot noise, the best line has the largest (w₊ − w₋)²/(w₊ + w₋).
    best = int(np.argmax(((up - down) ** 2 / (up + down).clip(1e-30)).round(12)))
    contrast = float((up[best] - down[best]) / (up[best] + down[best]))
    return float(levels[best] - np.sign(contrast) * hardware.energies[wire - 1]), contrast
