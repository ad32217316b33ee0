"""What one more entry in a table does: an engine, an envelope, or a kind of bond."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

import meanfield
from fockcheck import InputError, calibrate_protocol, parse_program, simulate
from fockcheck.calibration.claims import read_claims
from fockcheck.calibration.preparation import solve_device
from fockcheck.cli.main import main
from fockcheck.engines.solvers import freeze_mean_field, solve_in_mean_field
from fockcheck.engines.table import ENGINES, Engine
from fockcheck.simulation.robustness import scan_errors
from meanfield import Device, Probe, Pulse, Wire
from meanfield.device.envelopes import ENVELOPES, EnvelopeKind
from meanfield.device.shapes import ChebyshevSeries
from tests.meanfield.helpers import add_bonds

DEVICE = Device(wire=Wire(sites=3, J=1, delta=1, mu=0), probe=Probe(J=0.3))
INTERACTING = replace(DEVICE, wire=replace(DEVICE.wire, V=0.1))
PROGRAM = parse_program('wires 1\nclaim "R": pulse(R[1]) == R[1]')
QUICK = {"infidelity": 0.01, "envelope": "square"}
SURVIVAL = 0.999


class LossyRunner:
    """Loses the qubits with a fixed chance, whatever the pulses."""

    def __init__(self, runner):
        self.runner = runner

    def run(self, pulses, inputs):
        channel = self.runner.run(pulses, inputs)
        return replace(channel, choi=SURVIVAL * channel.choi)


@pytest.fixture
def lossy_engine(monkeypatch):
    def solve(device, tolerance):
        solved = solve_in_mean_field(device, tolerance)
        return replace(solved, runner=LossyRunner(solved.runner), notes=("qubits are lost.",))

    engine = Engine(summary="mean field with loss", evolve=meanfield.evolve, solve=solve)
    monkeypatch.setitem(ENGINES, "lossy", engine)


def rerun_without_loss(device):
    return solve_device(device, engine="meanfield", infidelity=0.01).runner.run(
        device.pulses, np.eye(2)
    )


def test_a_new_engine_is_used_by_simulate(lossy_engine):
    result = simulate(PROGRAM, DEVICE, engine="lossy", **QUICK)
    [gate] = result.claims
    assert (result.engine, result.notes, result.is_met) == ("lossy", ("qubits are lost.",), True)
    pauli_y = np.array([[0, -1j], [1j, 0]])
    lossless = rerun_without_loss(gate.device).measure_fidelity(pauli_y)
    assert gate.fidelity == pytest.approx(SURVIVAL * lossless, abs=1e-12)


def test_a_new_engine_is_used_by_calibrate_protocol(lossy_engine):
    protocol = calibrate_protocol(DEVICE, engine="lossy", **QUICK)
    assert (protocol.engine, protocol.notes) == ("lossy", ("qubits are lost.",))
    lossless = 1 - rerun_without_loss(protocol.device).measure_loss(np.array([[0], [1]]))
    assert protocol.initialization.mean_fidelity == pytest.approx(SURVIVAL * lossless, abs=1e-12)


def test_the_commands_offer_a_new_engine_and_a_new_envelope(lossy_engine, monkeypatch, tmp_path):
    parabola = ChebyshevSeries.fit(lambda t: 4 * t * (1 - t))
    monkeypatch.setitem(ENVELOPES, "parabola", EnvelopeKind.from_shape(parabola))
    meanfield.save_device(DEVICE, tmp_path / "a.toml")
    options = ["--engine", "lossy", "--envelope", "parabola", "--infidelity", "0.05", "--json"]
    files = [str(tmp_path / "a.toml"), "--plot", str(tmp_path / "a.svg")]
    report = json.loads(CliRunner().invoke(main, ["protocol", *files, *options]).stdout)
    assert (report["engine"], report["met"]) == ("lossy", True)
    assert report["initialization"]["schedule"][0]["envelope"] == "parabola"
    help_text = CliRunner().invoke(main, ["simulate", "--help"]).stdout
    assert "|lossy]" in help_text
    assert "|parabola]" in help_text


def test_the_tables_are_not_loaded_for_the_list_of_commands():
    script = (
        "import sys; from fockcheck.cli.main import main;"
        "main(['--help'], standalone_mode=False); assert 'numpy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


@pytest.mark.parametrize("engine", ["meanfield", "exact"])
@pytest.mark.parametrize("term", ["J", "delta", "V"])
def test_a_bond_between_wires_is_refused_by_name(monkeypatch, engine, term):
    add_bonds(monkeypatch, [(2, 3)], **{term: 0.1})
    device = replace(DEVICE, wire=replace(DEVICE.wire, count=2))
    flip = parse_program('wires 2\nclaim "X": pulse(R[1]) then pulse(L[2]) ~ X[1]')
    message = "separate chains .* joins site 3 of wire 1 to site 1 of wire 2"
    with pytest.raises(InputError, match=message):
        simulate(flip, device, engine=engine)
    with pytest.raises(InputError, match=message):
        calibrate_protocol(device, engine=engine)


@pytest.mark.parametrize(
    ("ends", "message"),
    [
        ((0, 2), "a bond joins site 1 of wire 1 to site 3 of wire 1"),
        ((2, 1), "a second joins sites 2 and 3 of wire 1"),
    ],
)
def test_a_mean_field_that_no_wire_can_hold_is_refused(monkeypatch, ends, message):
    add_bonds(monkeypatch, [ends], J=0.1)
    with pytest.raises(InputError, match=f"held fixed, but {message}"):
        freeze_mean_field(INTERACTING)


def test_a_bond_that_vanishes_changes_nothing(monkeypatch):
    expected, _ = freeze_mean_field(INTERACTING)
    add_bonds(monkeypatch, [(0, 2)])
    frozen, _ = freeze_mean_field(INTERACTING)
    assert frozen.wire.delta == pytest.approx(expected.wire.delta)


def test_a_second_bond_along_a_chain_adds_to_the_first(monkeypatch):
    [whole] = simulate(PROGRAM, DEVICE, **QUICK).claims
    add_bonds(monkeypatch, [(1, 2)], J=0.25)
    rest = replace(DEVICE, wire=replace(DEVICE.wire, J=[1, 0.75]))
    [split] = simulate(PROGRAM, rest, **QUICK).claims
    assert split.fidelity == pytest.approx(whole.fidelity, abs=1e-9)


def test_disorder_is_scanned_only_on_separate_chains(monkeypatch):
    solved = solve_device(DEVICE, engine="meanfield", infidelity=0.01)
    [task] = read_claims(PROGRAM, (), {}).tasks
    add_bonds(monkeypatch, [(0, 2)], J=0.1)
    with pytest.raises(InputError, match="under disorder, but a bond joins site 1"):
        scan_errors(solved, task, [Pulse.wait(1)], solve=None, progress=None)
