"""Each job's columns, against closed forms and reference values."""

import inspect
import math
import warnings

import numpy as np
import pytest

import meanfield
from fockcheck import compare_engines, exact, simulate
from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.run import run_sweep
from meanfield import Bloch, Disorder, InputError, Probe, Pulse
from tests.sweeps.helpers import FLIP, make

pytestmark = pytest.mark.usefixtures("in_process")


@pytest.mark.parametrize(
    ("job", "function"),
    [
        ("levels", exact.find_levels),
        ("compare", compare_engines),
        ("evolve", meanfield.evolve),
        ("simulate", simulate),
    ],
)
def test_a_job_has_the_defaults_of_its_function(job, function):
    parameters = inspect.signature(function).parameters
    shared = JOBS[job].options.keys() & parameters.keys()
    assert JOBS[job].options.keys() - shared <= {"engine"}
    for name in shared:
        # None, () and {} all mean that nothing is given.
        assert (JOBS[job].defaults[name] or None) == (parameters[name].default or None)


@pytest.mark.parametrize("edge_only", [False, True])
def test_modes_at_the_sweet_spot_and_of_one_site(edge_only):
    device, options = make(J=2, delta=2, mu=0, count=2), {"edge_only": edge_only}
    table = run_sweep("modes", device, vary={"sites": [5]}, options=options).to_columns()
    assert (table["wire"], table["invariant"], table["mean_delta"]) == ([1, 2], [-1, -1], [2, 2])
    assert table["bulk_gap"] == pytest.approx([4, 4])
    assert table["splitting"] + table["overlap"] == pytest.approx([0] * 4, abs=1e-14)
    assert table["even_energy"][0] == (None if edge_only else pytest.approx(-16))

    [row] = run_sweep("modes", make(1), vary={"mu": [3]}, options=options).points[0].rows
    assert (row["splitting"], row["bulk_gap"], row["mean_delta"]) == (pytest.approx(-3), None, None)


def test_seeds_are_those_of_the_device_file():
    sweep = run_sweep("modes", make(), vary={"disorder.mu": [0.5]}, seeds=[3, 8])
    samples = [make(disorder=Disorder(seed=seed, mu=0.5)) for seed in (3, 8)]
    expected = [meanfield.find_modes(sample).edge.splitting[0] for sample in samples]
    assert sweep.to_columns()["splitting"] == expected
    assert expected[0] != expected[1]


def test_levels():
    table = run_sweep("levels", make(8), vary={"V": [0, -1]}).to_columns()
    assert table["level"] == [1, 2, 1, 2]
    assert table["even"][2:] == pytest.approx([-9.721802036076, -8.859256776368], abs=1e-9)
    assert table["odd"][2:] == pytest.approx([-9.450973223731, -9.106416596854], abs=1e-9)
    assert table["splitting"][0] == pytest.approx(0.004323958589, abs=1e-9)


def test_levels_of_one_atom_number_leave_the_other_parity_empty():
    options = {"atoms": np.int64(1), "count": 1}
    [row] = run_sweep("levels", make(3, delta=0), vary={"mu": [0]}, options=options).points[0].rows
    assert (row["even"], row["odd"], row["splitting"]) == (None, pytest.approx(-(2**0.5)), None)


def test_a_tolerance_out_of_reach_is_recorded():
    sweep = run_sweep("levels", make(), vary={"V": [1]}, options={"tolerance": 1e-30})
    assert (sweep.points[0].status, len(sweep.points[0].rows)) == ("unconverged", 2)
    assert not sweep.is_ok


def test_compare_names_both_theories_even_with_no_interaction():
    free, bound = (
        {row["theory"]: row for row in point.rows if row["quantity"] == "even_energy"}
        for point in run_sweep("compare", make(8), vary={"V": [0, -1]}).points
    )
    for theory in ("pairing", "hfb"):
        assert free[theory]["meanfield"] == pytest.approx(-6.483747604358, abs=1e-9)
        row = bound[theory]
        assert row["exact"] == pytest.approx(-9.721802036076, abs=1e-9)
        assert row["largest_difference"] == pytest.approx(abs(row["meanfield"] - row["exact"]))
    assert (bound["pairing"]["parts"], bound["hfb"]["parts"]) == (True, False)


@pytest.mark.parametrize("engine", ["meanfield", "exact"])
def test_evolve_traces_a_rabi_oscillation(engine):
    pulse = Pulse(rabi=0.01, omega=0, duration=1, region="left", wires=2)
    device = make(2, delta=1, mu=0, count=2, probe=Probe(J=0), pulses=[pulse])
    angles = np.array([1, 2, math.pi])
    options = {"engine": engine, "target": ["g-", Bloch(theta=0)]}
    sweep = run_sweep("evolve", device, vary={"pulse.duration": 100 * angles}, options=options)
    table, flipped = sweep.to_columns(), np.sin(angles / 2) ** 2
    for column in ("occupation", "fidelity", "probe_atoms"):
        assert table[column][1::2] == pytest.approx(flipped, abs=5e-3)
    assert table["fidelity"][::2] == pytest.approx([1, 1, 1])
    assert sweep.is_ok


@pytest.fixture
def program(tmp_path):
    path = tmp_path / "gates.pulse"
    turn = 'claim "turn": pulse(L[1]) then pulse(cos(a)*L[1] + sin(a)*R[1]) ~ RZ(2*a)[1]\n'
    path.write_text(f'{FLIP}symbol a\n{turn}claim "false": pulse(R[1]) then pulse(L[2]) ~ Z[1]\n')
    return path


def test_simulate_recalibrates_each_point(program):
    device = make(2, delta=1, mu=0, probe=Probe(J=0.2))
    options = {"claims": ["false", "X"], "envelope": "sin2"}
    sweep = run_sweep("simulate", device, program=program, vary={"probe.J": [0.1]}, options=options)
    [point] = sweep.points
    flip, false = point.rows
    [alone, _] = simulate(program, make(2, delta=1, mu=0, probe=Probe(J=0.1)), **options).claims
    assert (flip["claim"], flip["met"], flip["duration"]) == ("X", True, alone.duration)
    assert 0 < flip["infidelity"] == 1 - alone.fidelity <= 1e-3
    assert (false["met"], point.status) == (False, "missed")
    assert false["fidelity"] < 1e-3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"claims": "trun"}, "Did you mean 'turn'"),
        ({"claims": "turn"}, "needs a value for a"),
        ({"values": {"b": 1}}, "no symbol 'b'"),
        ({"infidelity": 2}, "infidelity must be"),
    ],
)
def test_simulate_checks_its_program_first(program, options, message, in_process):
    with pytest.raises(InputError, match=message):
        run_sweep("simulate", make(), program=program, vary={"probe.J": [1]}, options=options)
    assert in_process == []


def test_a_point_that_raises_or_warns_is_recorded_and_the_rest_go_on(monkeypatch):
    find_modes = meanfield.find_modes

    def misbehave(device):
        if device.wire.mu == 1:
            raise np.linalg.LinAlgError("no convergence")
        if device.wire.mu == 0.5:
            warnings.warn("overflow", RuntimeWarning, stacklevel=1)
        return find_modes(device)

    monkeypatch.setattr(meanfield, "find_modes", misbehave)
    sweep = run_sweep("modes", make(20), vary={"mu": [1, 0.5, 0]})
    assert [(point.status, point.notes) for point in sweep.points] == [
        ("failed", ("LinAlgError: no convergence",)),
        ("ok", ("overflow",)),
        ("ok", ()),
    ]
    assert "FAILED at wire.mu = 1: LinAlgError: no convergence" in str(sweep)
