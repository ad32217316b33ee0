"""`calibrate_protocol`: the pulses that set the wires before a computation, and read them after.

Light on both halves of a wire, in the right ratio, couples a probe level to g alone. A π pulse then
takes g+ to g− and one probe atom, and leaves g− dark. That sets the wire, and the atom reads it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from fockcheck.algebra.encodings import find_encoding
from fockcheck.calibration.dense import build_code
from fockcheck.calibration.envelopes import Envelope, list_envelopes
from fockcheck.calibration.preparation import check_infidelity, fit_wire_count, solve_device
from fockcheck.calibration.schedule import build_schedule
from fockcheck.calibration.search import PulseSearch
from fockcheck.calibration.sequence import DEEPEST_CUT, MARGIN
from fockcheck.calibration.tuning import Tuning
from fockcheck.engines.channel import MAX_WIRES, list_occupations, name_ground_state
from fockcheck.engines.solved import SolvedDevice
from fockcheck.engines.table import DEFAULT_ENGINE
from fockcheck.simulation.protocol_result import Initialization, Protocol, Readout
from meanfield.device import Device, load_device
from meanfield.spectroscopy.readout import merge_levels
from meanfield.support.checks import check_choice, check_wire, is_list, refuse
from meanfield.support.files import FilePath

_MOST_ATTEMPTS = 4  # Empirical.
# Mirror lines tie. Their merits are compared to this many decimals, so rounding does not decide.
_MERIT_DECIMALS = 12
# Keeps a line that neither state absorbs from dividing by zero.
_SMALLEST_WEIGHT = 1e-30

_Stage = TypeVar("_Stage", Initialization, Readout)


def calibrate_protocol(
    device: Device | FilePath,
    *,
    state: str | Sequence[str] = "g-",
    wire: int | None = None,
    encoding: str = "parity",
    infidelity: float = 1e-3,
    engine: str = DEFAULT_ENGINE,
    envelope: str = "auto",
    progress: Callable[[float], None] | None = None,
) -> Protocol:
    """Find the microwaves that set the wires to a state, and those that read each wire.

    Args:
        device: The wires and their probe, or the path of a device file. Its own pulses are left
            out. A single wire is laid end to end as often as the state needs.
        state: "g+" or "g-" for every wire, a list with one of them per wire, or logical bits such
            as "01".
        wire: The only wire to set and read, counted from 1. By default, all.
        encoding: What logical bits mean: "parity" or "tetron".
        infidelity: The largest 1 − F allowed to the initialization, from its worst start state.
            It is from 1e-10 to below 1. Each read-out aims at a contrast of 1 − `infidelity`.
        engine: "meanfield", or "exact" for the whole Fock space of a small device.
        envelope: The name of the pulses' envelope, or "auto" for whichever is shortest.
        progress: Called now and then with the share of the work that is done, from 0 to 1.

    Returns:
        The schedules, and what they do on the full device. If the infidelity is out of reach, it
        holds the best found, and `is_met` is False.

    Raises:
        InputError: If an argument or the file is invalid, or the device cannot be calibrated: it
            needs a probe, and separate topological wires, and must fit in memory.

    Examples:
        >>> from fockcheck import Device, Probe, Wire
        >>> device = Device(wire=Wire(sites=4, J=1, delta=1, mu=0), probe=Probe(J=0.2))
        >>> protocol = calibrate_protocol(device, state="g+")
        >>> protocol.initialization.fidelity > 0.999, round(protocol.readouts[0].contrast, 2)
        (True, 1.0)
    """
    infidelity = check_infidelity(infidelity)
    envelopes = list_envelopes(envelope)
    device = device if isinstance(device, Device) else load_device(device)
    states = _read_state(state, encoding, device.wire.count)
    device, notes = fit_wire_count(device, len(states), "the state")
    targets = dict(enumerate(states, start=1))
    if wire is not None:
        wire = check_wire(wire, len(states))
        targets = {wire: targets[wire]}

    solved = solve_device(device, engine=engine, infidelity=infidelity)
    calibrator = _ProtocolCalibrator(solved, envelopes, infidelity)
    initialization = calibrator.initialize(targets)
    readouts: list[Readout] = []
    for number in targets:
        if progress:
            # The initialization counts as the first half of the work.
            progress((1 + len(readouts) / len(targets)) / 2)
        readouts.append(calibrator.read_out(number))
    return Protocol(
        engine=engine,
        infidelity=infidelity,
        initialization=initialization,
        readouts=tuple(readouts),
        device=replace(solved.device, pulses=[entry.pulse for entry in initialization.schedule]),
        notes=(*notes, *solved.notes),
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
        return name_ground_state(int(np.argmax(abs(column))), count)
    states = list(state) if is_list(state) else [str(state)] * count
    if not all(name in ("g+", "g-") for name in states):
        remedy = "Light sets only a definite parity. Reach other states with gates after it."
        raise refuse("state", "g+ or g-, one of them per wire, or bits such as 01", state, remedy)
    return states


@dataclass(frozen=True)
class _ProtocolCalibrator:
    solved: SolvedDevice
    envelopes: Sequence[Envelope]
    infidelity: float

    def initialize(self, targets: Mapping[int, str]) -> Initialization:
        return self._tighten(
            lambda allowed: self._try_initialization(targets, allowed),
            measure_error=lambda initialization: 1 - initialization.fidelity,
            allowed=MARGIN * self.infidelity / len(targets),
        )

    def read_out(self, wire: int) -> Readout:
        # Every atom is counted, so a stray one in any level lowers the contrast.
        search = self._start_search(wire, "g-", guarded=range(len(self.solved.probe.energies)))
        return self._tighten(
            lambda allowed: self._score_readout(wire, search.find_shortest(allowed)),
            measure_error=lambda readout: max(1 - readout.contrast, 1 - readout.atoms_g_plus),
            # A stray atom lowers the contrast by twice its probability.
            allowed=MARGIN * self.infidelity / 2,
        )

    def _tighten(
        self,
        attempt: Callable[[float], _Stage],
        *,
        measure_error: Callable[[_Stage], float],
        allowed: float,
    ) -> _Stage:
        """Cut the error allowed to a pulse in the model, until the full device meets the target."""
        tried = [attempt(allowed)]
        while (error := measure_error(tried[-1])) > self.infidelity and len(tried) < _MOST_ATTEMPTS:
            # In proportion to the miss, and further with each attempt.
            allowed *= max(MARGIN**2 * self.infidelity / error / len(tried), DEEPEST_CUT)
            tried.append(attempt(allowed))
        return min(tried, key=measure_error)

    def _start_search(
        self, wire: int, state: str, *, taken: Collection[int] = (), guarded: Collection[int]
    ) -> PulseSearch:
        """The pulse couples to g = (L − iR)/2 to reach g−, and to its adjoint to reach g+."""
        coupling = np.zeros((self.solved.wires, 2), complex)
        coupling[wire - 1] = (0.5, 0.5j) if state == "g+" else (0.5, -0.5j)
        return PulseSearch(
            self.solved,
            coupling.ravel(),
            envelopes=self.envelopes,
            infidelity=self.infidelity,
            taken=taken,
            guarded=guarded,
        )

    def _try_initialization(self, targets: Mapping[int, str], allowed: float) -> Initialization:
        """Set one wire after another.

        An atom left in a later wire's level would undo that wire's pulse. So the last pulse is
        chosen first, and the earlier ones keep out of the levels of those after them.
        """
        tunings: list[Tuning] = []
        for wire, state in reversed(list(targets.items())):
            later_levels = [level for tuning in tunings for level in tuning.line.levels]
            search = self._start_search(wire, state, taken=later_levels, guarded=later_levels)
            tunings.insert(0, search.find_shortest(allowed))
        names = [f"wire {wire} to {state}" for wire, state in targets.items()]
        schedule = build_schedule(self.solved, tunings, names)
        every_state = np.eye(2**self.solved.wires)
        channel = self.solved.runner.run([entry.pulse for entry in schedule], every_state)

        # With P the projector on the targets, a start ψ succeeds with the chance <ψ|Σ_c K†PK|ψ>.
        occupations = list_occupations(self.solved.wires)[:, [wire - 1 for wire in targets]]
        is_target = (occupations == [state == "g+" for state in targets.values()]).all(axis=1)
        success = np.einsum("akal,a->kl", channel.choi, is_target)
        chances = np.linalg.eigvalsh(success).clip(0, 1)
        worst = float(chances.min())
        mean = float(chances.mean())
        limit = None
        if 1 - worst > self.infidelity:
            is_mostly_bulk = channel.measure_loss() > (1 - mean) / 2
            limit = "gap" if is_mostly_bulk else "level_spacing"
        return Initialization(
            targets=dict(targets),
            fidelity=worst,
            mean_fidelity=mean,
            error=channel.bound_error(worst),
            limit=limit,
            schedule=schedule,
        )

    def _score_readout(self, wire: int, tuning: Tuning) -> Readout:
        """Count the atoms from g+ and from g−, with every other wire in g−."""
        wires = self.solved.wires
        all_empty = 2**wires - 1
        only_this_full = all_empty - 2 ** (wires - wire)
        starts = np.eye(2**wires)[:, [only_this_full, all_empty]]
        [entry] = build_schedule(self.solved, [tuning], [f"read wire {wire}"])
        from_plus, from_minus = self.solved.runner.run([entry.pulse], starts).atoms.tolist()
        uniform_omega, uniform_contrast = _find_uniform_line(self.solved, wire)
        return Readout(
            wire=wire,
            pulse=entry,
            atoms_g_plus=from_plus,
            atoms_g_minus=from_minus,
            uniform_omega=uniform_omega,
            uniform_contrast=uniform_contrast,
        )


def _find_uniform_line(solved: SolvedDevice, wire: int) -> tuple[float, float]:
    """The frequency and contrast of the best line of the wire's spectrum, by Fermi's golden rule.

    g+ absorbs through the part g of each a_j, at ω = ε_k − ε, and g− through g†, at ω = ε_k + ε.
    """
    on_left, on_right = solved.edge.elements[:, 2 * wire - 2 : 2 * wire].T
    probe = solved.probe
    levels, plus = merge_levels(probe.energies, abs(probe.waves @ (on_left + 1j * on_right)) ** 2)
    _, minus = merge_levels(probe.energies, abs(probe.waves @ (on_left - 1j * on_right)) ** 2)
    # Against shot noise, the best line has the largest (w₊ − w₋)²/(w₊ + w₋).
    merits = (plus - minus) ** 2 / (plus + minus).clip(min=_SMALLEST_WEIGHT)
    best = int(np.argmax(merits.round(_MERIT_DECIMALS)))
    contrast = float((plus[best] - minus[best]) / (plus[best] + minus[best]))
    omega = float(levels[best] - np.sign(contrast) * solved.edge.splittings[wire - 1])
    return omega, contrast
